"""Lossless DC links, which are scheduled a day ahead and do not move in real time."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit.devices.resource import Resource
from solver.audit.findings import Rule
from solver.data.schedule import WorstDay


class Links(Resource):
    part = "links"
    promise = "Each link keeps its limits."

    def power(self, day: WorstDay | None) -> tuple[Ints, Floats]:
        flows = self.plan.link_flows
        return np.r_[self.elements.to_bus, self.elements.from_bus], np.vstack([flows, -flows])

    def rules(self) -> Iterator[Rule]:
        flows, live = self.plan.link_flows, self.column("in_service")
        least, most = (np.where(live, self.column(end), 0.0) for end in ("minimum", "maximum"))
        yield self.rule("link_maximum", "link {} is {} above its maximum", flows - most)
        yield self.rule("link_minimum", "link {} is {} below its minimum", least - flows)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        yield "links", self.column("cost") * np.abs(self.plan.link_flows)
