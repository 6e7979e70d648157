"""Lossless DC lines, which are scheduled a day ahead and stay fixed in real time."""

import numpy as np

from solver.model.statement import Resource, Statement


def add_links(model: Statement) -> None:
    case, links = model.case, Resource(model, "links")
    if not len(case.links):
        return
    least, most = (np.where(links["in_service"], links[end], 0) for end in ("minimum", "maximum"))
    # The rows below hold the limits. Wider bounds leave them the whole of their prices.
    flow = links.decision("link_flows", least - links["in_service"], most + links["in_service"])
    model.injections.append(("link_flows", case.links.from_bus, -1.0))
    model.injections.append(("link_flows", case.links.to_bus, 1.0))
    links.at_most("link_maximum", flow, most)
    links.at_most("link_minimum", -1 * flow, -least)
    links.cost("links", links["cost"] * (2 * links.positive_part("forward_flow", flow) - flow))
