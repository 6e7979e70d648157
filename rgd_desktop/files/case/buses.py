"""Which buses a case has, and which of the labels that refer to them are unknown."""

from collections import Counter

import numpy as np

from rgd_desktop.files.case.readers import Elements, Parts, Place, Reader
from rgd_desktop.files.case.series import Series
from solver.arrays import Ints
from solver.data.case import Buses


def _named_by(devices: list[Elements], *keys: str) -> list[str]:
    columns = (each.labels(key) for each in devices for key in keys if key in each.fields)
    return [bus for column in columns for bus in column if bus]


class BusRegister:
    """The Buses sheet names the buses. Without it, the lines do."""

    def __init__(self, parts: Parts, demand: Series) -> None:
        self._listed, lines = parts["buses"], parts["lines"]
        devices = [each for each in parts.values() if each is not lines]
        self.names = list(self._listed.labels("names"))
        supplied, linked = _named_by(devices, "bus"), _named_by(devices, "from_bus", "to_bus")
        self.lacks_lines = False
        if not self.names:
            self.names = self._from_lines(lines)
            # A link's end that nothing else names is more likely a slip than a bus.
            uses = Counter([*linked, *supplied, *demand.columns])
            self.names = list(dict.fromkeys([*self.names, *(b for b in linked if uses[b] > 1)]))
            self._add_lone_buses(lines, supplied, demand)
            self._warn_of_lookalikes(lines)
        self._positions = {name: k for k, name in reversed(list(enumerate(self.names)))}

    def positions(self, elements: Elements, key: str) -> Ints:
        column = elements.position(key)
        labelled = zip(elements.rows, elements.labels(key), strict=True)
        found = [self.position(name, elements, (row, column)) for row, name in labelled]
        return np.array(found, np.intp)

    def position(self, name: str, reader: Reader, place: Place) -> int:
        """An unknown bus is reported, and stands in as the first so that checking can go on."""
        if name in self._positions:
            return self._positions[name]
        source = "is not on the Buses sheet" if self._listed.rows else "is on no line"
        remedy = "add it to Buses" if self._listed.rows else "connect it with a line"
        reader.error(f"Unknown bus: {name} {source}.", f"Correct the label, or {remedy}.", place)
        return 0

    def buses(self) -> Buses:
        if not self._listed.rows:
            return Buses(names=tuple(self.names) or ("",))
        titles = self._listed.labels("titles")
        points = np.column_stack([self._listed.numbers("x"), self._listed.numbers("y")])
        points[~np.isfinite(points).all(axis=1)] = np.nan
        return Buses(
            names=tuple(self.names),
            titles=titles if any(titles) else (),
            coordinates=None if np.isnan(points).all() else points,
        )

    def _from_lines(self, lines: Elements) -> list[str]:
        ends = zip(lines.labels("from_bus"), lines.labels("to_bus"), strict=True)
        names = [bus for pair in ends for bus in pair]
        names += lines.idle_labels("from_bus") + lines.idle_labels("to_bus")
        return [name for name in dict.fromkeys(names) if name]

    def _warn_of_lookalikes(self, lines: Elements) -> None:
        """A slip in a line's end makes a new bus, and only its spelling can give it away."""
        spellings: dict[str, str] = {}
        for name in self.names:
            first = spellings.setdefault(name.casefold().replace(" ", "").lstrip("0"), name)
            if first != name:
                cause = f'The buses "{first}" and "{name}" are taken as two.'
                lines.warn(cause, "If they are one, spell it one way.")

    def _add_lone_buses(self, lines: Elements, supplied: list[str], demand: Series) -> None:
        """A bus on no line is believed where both a supplier and the demand name it."""
        used = list(dict.fromkeys([*supplied, *demand.columns]))
        if not self.names and len(used) <= 1:
            self.names = used
        elif not self.names and set(demand.columns) != set(supplied):
            cause = f"The Lines sheet is missing or empty, but the case has {len(used)} buses."
            lines.error(cause, "Add the lines, or put everything on one bus.")
            self.names, self.lacks_lines = used, True
        known = set(self.names)
        for name in dict.fromkeys(supplied):
            if name in demand.columns and name not in known:
                self.names.append(name)
                cause = f"Bus {name} is on no line, so it must balance by itself."
                demand.warn(cause, "If that is wrong, add its lines.", (None, demand.columns[name]))
