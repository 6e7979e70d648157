"""Ties charts of the day together: one time axis, one cursor, and the views' shared period."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from rgd_desktop.reporting.chart import Chart, DayAxis
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.view_state import ViewState


class DayLink(QObject):
    """Pointing at a period moves every cursor for the moment; a click makes it the period."""

    def __init__(self, state: ViewState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._frames: list[ChartFrame] = []
        state.period_changed.connect(self._move_cursors)

    def new_frame(self, legend_below: bool = False) -> ChartFrame:
        frame = ChartFrame(legend_below=legend_below)
        self._frames.append(frame)

        def while_linked(act: Callable[..., None]) -> Callable[..., None]:
            return lambda *place: act(*place) if frame in self._linked() else None

        frame.plot.hovered.connect(while_linked(self._move_cursors))
        frame.plot.picked.connect(while_linked(self._state.set_period))
        frame.plot.zoomed.connect(while_linked(self._zoom))
        frame.plot.left.connect(self._rest_cursors)
        return frame

    def show(self, frame: ChartFrame, chart: Chart) -> None:
        others = [each for each in self._linked() if each is not frame]
        frame.show_chart(chart)
        frame.show()
        linked = self._linked()
        if frame not in linked:
            return
        frame.set_cursor(self._state.period)
        if others and others[0].chart is not None and others[0].chart.x == chart.x:
            frame.plot.set_span(*others[0].plot.span)
        # Legends of one width keep the same hour at the same place in every plot.
        width = max(each.legend.natural_width for each in linked)
        for each in linked:
            each.legend.setFixedWidth(width)

    def _linked(self) -> list[ChartFrame]:
        return [
            frame
            for frame in self._frames
            if frame.chart is not None
            and frame.chart.series
            and isinstance(frame.chart.x, DayAxis)
            and not frame.isHidden()
        ]

    def _zoom(self, low: float, high: float) -> None:
        for frame in self._linked():
            frame.plot.set_span(low, high)

    def _rest_cursors(self) -> None:
        self._move_cursors(self._state.period)

    def _move_cursors(self, period: int) -> None:
        for frame in self._linked():
            frame.set_cursor(period)
