"""Beside the drawing: the selected element's figures and chart, or else the most loaded lines."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from rgd_desktop.reporting.element_reference import Kind
from rgd_desktop.reporting.network import details
from rgd_desktop.reporting.network.moment import Moment
from rgd_desktop.views.chart.link import DayLink
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.cards import ListCard
from rgd_desktop.views.widgets.layouts import STRETCH, add, hbox, vbox
from rgd_desktop.views.widgets.pieces import label, push_button
from rgd_desktop.views.widgets.slices import Steps

_MOST_LOADED = 14


class Panel(QWidget):
    def __init__(self, state: ViewState) -> None:
        super().__init__()
        self._state, self._link = state, DayLink(state, self)
        self._charted: object = None
        self.facts = ListCard("Close", lambda: state.select(None))
        self.frame = self._link.new_frame(legend_below=True)
        self.data_button, self.trip_button, self.pin_button = (
            push_button("Show its data", self._request_data, help="Go to it in the case's tables"),
            push_button("Show its loss", self._trip, help="Show the flows just after it trips"),
            push_button("Pin…", self._pin, help="Fix its cap, or its output, at your own value"),
        )
        self.reason = label(wrap=True)
        buttons = hbox(self.data_button, self.trip_button, self.pin_button, STRETCH)
        add(self.facts.column, self.reason, buttons)
        vbox(self.facts, (self.frame, 1), on=self, margins=0, spacing=8)
        self.facts.chosen.connect(state.select)

    def draw(self, moment: Moment, reason: str) -> Steps:
        element = self._state.selection
        for part in (self.facts.link, self.data_button, self.frame):
            part.setVisible(element is not None)
        kind = element.kind if element and moment.schedule else None
        self.trip_button.setVisible(kind is Kind.LINE)
        self.pin_button.setVisible(kind in (Kind.FARM, Kind.UNIT))
        self.reason.setText(reason)
        self.reason.setVisible(bool(reason))
        if element is None:
            self.facts.show_listing(details.most_loaded(moment, _MOST_LOADED))
            return
        self.facts.show_listing(details.element_listing(moment, element))
        yield
        if self._charted != (subject := (moment.case, moment.schedule, element, moment.tripped)):
            chart = details.element_chart(moment.case, moment.schedule, element)
            if moment.tripped and element.kind in (Kind.LINE, Kind.INTERFACE):
                chart = replace(chart, note="This chart is of the intact grid.")
            self._link.show(self.frame, chart)
            self._charted = subject
        self.frame.set_cursor(moment.period if moment.case.periods > 1 else 0)

    def _trip(self) -> None:
        if (line := self._state.selection) is not None:
            self._state.lose_line(line.index)
            # With no selection, the panel lists the lines that are then most loaded.
            self._state.select(None)

    def _pin(self) -> None:
        self._state.pin_requested.emit(self._state.selection, self._state.period)

    def _request_data(self) -> None:
        self._state.data_requested.emit(self._state.selection)
