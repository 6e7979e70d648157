"""Paints one shot of the grid, a little at a time, with as much detail as there is room for."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from rgd_desktop.reporting.network.moment import (
    CUT,
    DC_LINK,
    FULL,
    LEVELS,
    OPEN_LINE,
    Level,
    Moment,
)
from rgd_desktop.reporting.network.price_shading import shade_colour
from rgd_desktop.reporting.network.scene import ROOMY, Shot
from rgd_desktop.reporting.palette import STORE, UNIT_SYMBOL, Colours, farm_colour, unit_colours
from rgd_desktop.views.chart.style import tinted
from rgd_desktop.views.network.names import write_names
from rgd_desktop.views.network.symbols import Symbol, sprite
from rgd_desktop.views.widgets.slices import Steps
from solver.arrays import Floats

_BATCH = 300  # Strokes or symbols between two chances to pause.
_DENSE = 5.0
"""Pixels between buses below which single buses and loads are left out."""


def blank_image(shot: Shot, theme: Colours, ratio: float) -> QImage:
    width, height = np.ceil(shot.size * ratio).astype(int).tolist()
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(theme.surface))
    return image


def draw_grid(image: QImage, shot: Shot, moment: Moment, theme: Colours) -> Steps:
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        drawing = _Drawing(painter, shot, moment, theme, image.devicePixelRatio())
        yield from drawing.prices()
        yield from drawing.lines()
        yield from drawing.open_lines()
        yield from drawing.links_and_interfaces()
        yield from drawing.symbols()
        yield from write_names(painter, shot, theme)


class _Drawing:
    def __init__(
        self, painter: QPainter, shot: Shot, moment: Moment, theme: Colours, ratio: float
    ) -> None:
        self._painter, self._shot, self._moment = painter, shot, moment
        self._theme, self._ratio = theme, ratio
        self._roomy = shot.spacing >= ROOMY

    def prices(self) -> Steps:
        if (shading := self._moment.shading) is None:
            return
        size = round(np.clip(1.35 * self._shot.spacing, 6, 70))
        for step in sorted(set(shading.steps.tolist()) - {0}, key=abs):
            buses = self._shot.buses[shading.steps == step]
            yield from self._stamp(buses, Symbol.SHADE, size, shade_colour(step, self._theme))

    def lines(self) -> Steps:
        ends, size, levels = self._shot.lines, self._shot.size, self._moment.levels
        low, high = np.minimum(ends[:, :2], ends[:, 2:]), np.maximum(ends[:, :2], ends[:, 2:])
        seen = ((high > 0) & (low < size)).all(axis=1)
        for place, level in enumerate(LEVELS):
            these = np.flatnonzero(seen & self._moment.closed & (levels == place))
            width = level.width * (1 if self._roomy or place >= FULL else 0.7)
            colour = tinted(level.colour, 1 if place or self._roomy else 0.8)
            if place >= FULL:
                yield from self._stroke(ends[these], tinted(level.colour, 0.22), 14)
            yield from self._stroke(ends[these], colour, width)
            if (flows := self._moment.flows) is not None:
                shortest = 34 if place < 2 else 12
                arrows = flow_arrows(ends[these], flows[these], 3.6 + 0.9 * width, shortest)
                yield from self._stroke(arrows, colour, min(width, 2.2))

    def open_lines(self) -> Steps:
        """Broken, with a cross where the arrow would be."""
        shot, serving = self._shot, self._moment.value("links", "in_service").astype(bool)
        ends = np.vstack([shot.lines[~self._moment.closed], shot.links[~serving]])
        yield from self._stroke_as(ends, OPEN_LINE)
        middles = np.tile((ends[:, :2] + ends[:, 2:]) / 2, 2)
        arms = np.array([[-1, -1, 1, 1], [-1, 1, 1, -1]]) * 4.5
        crosses = np.vstack([middles + arm for arm in arms])
        yield from self._stroke(crosses, QColor(self._theme.text), 2.2)

    def links_and_interfaces(self) -> Steps:
        moment, serving = self._moment, self._moment.value("links", "in_service").astype(bool)
        ends = self._shot.links[serving]
        yield from self._stroke_as(ends, DC_LINK)
        if moment.schedule is not None:
            flows = moment.schedule.plan.link_flows[serving, moment.period]
            yield from self._stroke_as(flow_arrows(ends, flows, 9, 12), DC_LINK)
        yield from self._stroke_as(self._shot.cuts, CUT)

    def symbols(self) -> Steps:
        shot, theme, size = self._shot, self._theme, round(self._shot.symbol_size * 2) / 2
        farms, units, stores, loads = shot.symbols
        if self._roomy:
            stems = np.hstack([shot.buses[shot.scene.hosts], np.vstack(shot.symbols)])
            yield from self._stroke(stems[shot.in_sight(stems[:, :2])], QColor(theme.muted), 1)
        if shot.spacing >= _DENSE:
            yield from self._stamp(shot.buses, Symbol.BUS, size, theme.text)
            yield from self._stamp(loads, Symbol.LOAD, size + (not self._roomy), theme.muted)
        running, hues = self._moment.running, unit_colours(self._moment.case.units)
        for symbol, these in ((Symbol.IDLE_UNIT, ~running), (Symbol.UNIT, running)):
            if not self._roomy:
                yield from self._stamp(units[these], symbol, size + 1.5, UNIT_SYMBOL)
                continue
            for unit in np.intersect1d(np.flatnonzero(these), shot.in_sight(units)).tolist():
                yield from self._stamp(units[[unit]], symbol, size, hues[unit])
        yield from self._stamp(stores, Symbol.STORE, max(size + 1, 11), STORE)
        for farm in shot.in_sight(farms).tolist():
            own = max(size + 3, 13) if shot.scene.landmarks[farm] else size + 1
            yield from self._stamp(farms[[farm]], Symbol.FARM, own, farm_colour(farm))

    def _stroke_as(self, ends: Floats, level: Level) -> Steps:
        yield from self._stroke(ends, QColor(level.colour), level.width, level.dashed)

    def _stroke(self, ends: Floats, colour: QColor, width: float, dashed: bool = False) -> Steps:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        cap = Qt.PenCapStyle.RoundCap if width > 2 else Qt.PenCapStyle.FlatCap
        pen = QPen(colour, width, style, cap)
        for batch in _batches(ends):
            self._painter.setPen(pen)
            self._painter.drawLines([QLineF(*line) for line in batch])
            yield

    def _stamp(self, points: Floats, symbol: Symbol, size: float, colour: str) -> Steps:
        image = sprite(symbol, size, colour, self._theme, self._ratio)
        corners = points[self._shot.in_sight(points)] - image.width() / self._ratio / 2
        for batch in _batches(corners):
            for x, y in batch:
                self._painter.drawImage(QPointF(x, y), image)
            yield


def flow_arrows(ends: Floats, flows: Floats, size: float, shortest: float) -> Floats:
    """The two strokes of a chevron, from its tip, on each line that is long enough for one."""
    along = (ends[:, 2:] - ends[:, :2]) * np.sign(flows)[:, None]
    length = np.hypot(*along.T)
    shown = (length >= shortest) & (np.abs(flows) >= 0.05)
    ahead = along[shown] / length[shown, None] * size
    tip = (ends[shown, :2] + ends[shown, 2:] + ahead) / 2
    aside = ahead[:, ::-1] * [0.7, -0.7]
    return np.vstack([np.hstack([tip, tip - ahead + side]) for side in (aside, -aside)])


def _batches(rows: Floats) -> Iterator[list[list[float]]]:
    for start in range(0, len(rows), _BATCH):
        yield rows[start : start + _BATCH].tolist()
