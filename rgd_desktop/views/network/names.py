"""Writes names on the network wherever they cover no symbol and no other name."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from rgd_desktop.reporting.element_reference import Kind, element_of, names_of
from rgd_desktop.reporting.network.scene import ROOMY, Shot
from rgd_desktop.reporting.palette import Colours
from rgd_desktop.views.chart.picture import use_font
from rgd_desktop.views.chart.style import tinted
from rgd_desktop.views.widgets.slices import Steps
from solver.arrays import Floats, Ints

_CELL = 2
"""Pixels: the grain at which the picture is known to be taken or free."""
_MOST_NAMES = 500  # Of one kind: a screen has no room for more.
_FEW = 8
"""So many stores, links or interfaces are named even from far away."""
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (0.8, -0.8), (-0.8, -0.8), (0.8, 0.8), (-0.8, 0.8))
_ON_A_LINE, _TAKEN = 1, 10_000


def write_names(painter: QPainter, shot: Shot, theme: Colours) -> Steps:
    case, (farms, units, *_), size = shot.scene.case, shot.symbols, shot.symbol_size
    writer = _Writer(painter, shot, theme)
    large = shot.scene.landmarks[:, None]
    writer.mark(farms[large[:, 0]], 7, _TAKEN)
    if shot.spacing >= ROOMY:
        yield from writer.mark_everything()
    use_font(painter, 12, theme.text, bold=True)
    yield from writer.write(case.renewables.names, np.where(large, farms, np.nan), 12, 22)
    use_font(painter, 11, theme.text, bold=True)
    for kind in (Kind.STORE, Kind.LINK, Kind.INTERFACE):
        names = names_of(case, kind)
        if len(names) <= _FEW or shot.spacing >= ROOMY:
            places = [shot.place_of(element_of(case, kind, k)) for k in range(len(names))]
            yield from writer.write(names, np.reshape(places, (-1, 2)), 12, 22)
    if shot.spacing >= ROOMY:
        use_font(painter, 10 if shot.spacing < 2 * ROOMY else 11, theme.text)
        yield from writer.write(case.buses.names, shot.buses, 6, 1.7 * size)
    if shot.spacing >= 1.4 * ROOMY * min(shot.scene.crowding, 3):
        use_font(painter, 10, theme.muted)
        yield from writer.write(case.renewables.names, np.where(large, np.nan, farms), size / 2 + 5)
        yield from writer.write(case.units.names, units, size / 2 + 4)


class _Writer:
    def __init__(self, painter: QPainter, shot: Shot, theme: Colours) -> None:
        self._painter, self._shot, self._backing = painter, shot, tinted(theme.surface, 0.7)
        self._used = np.zeros((shot.size / _CELL).astype(int), int)

    def mark_everything(self) -> Steps:
        shot = self._shot
        near = np.union1d(shot.in_sight(shot.lines[:, :2]), shot.in_sight(shot.lines[:, 2:]))
        start, end = shot.lines[near, None, :2], shot.lines[near, None, 2:]
        along = start + np.linspace(0, 1, 30)[:, None] * (end - start)
        self.mark(along.reshape(-1, 2), 0, _ON_A_LINE)
        yield
        self.mark(shot.buses, 2, _TAKEN)
        self.mark(np.vstack(shot.symbols), shot.symbol_size / 2, _TAKEN)
        yield

    def mark(self, points: Floats, radius: float, cost: int) -> None:
        steps = np.arange(-(radius // _CELL), radius // _CELL + 1)
        square = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        cells = points[self._shot.in_sight(points), None] // _CELL + square
        cells = cells[((cells >= 0) & (cells < self._used.shape)).all(axis=-1)].astype(int)
        self._used[cells[:, 0], cells[:, 1]] += cost

    def write(self, names: Sequence[str], points: Floats, *gaps: float) -> Steps:
        """Each name goes at the first of these distances at which there is room for it."""
        metrics = self._painter.fontMetrics()
        inside = ((points > 0) & (points < self._shot.size)).all(axis=1)
        for index in np.flatnonzero(inside)[:_MOST_NAMES].tolist():
            name = metrics.elidedText(names[index], Qt.TextElideMode.ElideMiddle, 120)
            x, y = points[index].tolist()
            for gap in gaps:
                if self._place(name, x, y, gap):
                    break
            yield

    def _place(self, name: str, x: float, y: float, gap: float) -> bool:
        metrics = self._painter.fontMetrics()
        width, height = metrics.horizontalAdvance(name), metrics.capHeight() + 2
        corners = [
            (x + dx * (gap + width / 2) - width / 2, y + dy * (gap + height / 2) - height / 2)
            for dx, dy in _SIDES
        ]
        spots = [self._cells(left, top, width, height) for left, top in corners]
        costs = [_TAKEN if spot is None else int(spot.sum()) for spot in spots]
        best = costs.index(min(costs))
        if costs[best] >= _TAKEN or (spot := spots[best]) is None:
            return False
        spot += _TAKEN
        left, top = corners[best]
        self._painter.fillRect(round(left), round(top), width, height, self._backing)
        self._painter.drawText(QPointF(left, top + height - 1), name)
        return True

    def _cells(self, left: float, top: float, width: float, height: float) -> Ints | None:
        """The part of the map under a rectangle, or None if that is not all in the picture."""
        right, bottom = round((left + width + 2) / _CELL), round((top + height) / _CELL)
        if min(left, top) < 0 or right > self._used.shape[0] or bottom > self._used.shape[1]:
            return None
        return self._used[int(left / _CELL) : right, int(top / _CELL) : bottom]
