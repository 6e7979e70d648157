"""Why the schedule is as it is: binding limits, reasons for caps, prices, calls and outages."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox, QTabBar

from rgd_desktop.reporting import explanations
from rgd_desktop.reporting.columns import Place, TableData
from rgd_desktop.reporting.why import limits, prices
from rgd_desktop.reporting.why.topics import TOPICS, topic_table, topics_of
from rgd_desktop.views.chart.link import DayLink
from rgd_desktop.views.page import View
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from rgd_desktop.views.widgets.period_slider import PeriodSlider
from rgd_desktop.views.widgets.pieces import (
    Card,
    label,
    push_button,
    scrolling,
    tool_button,
    tooltip,
)
from rgd_desktop.views.widgets.slices import Steps
from rgd_desktop.views.widgets.table import Table
from solver.data.case import Case

_FIND = "Double-click a row to find it on the network."


class WhyView(View):
    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._link = DayLink(state, self)
        self._listed = TableData("", [], [])
        self._charted: object = None
        self.period, self.sentence = PeriodSlider(state), label(wrap=True)
        self.limit_frame, self.price_frame = self._link.new_frame(), self._link.new_frame()
        self.topics, self.table, self.note = QTabBar(), Table(), label(role="muted", wrap=True)
        self.whole_day = QCheckBox("All periods")
        self.pin_button = push_button(
            "Pin…", self._pin, help="Fix the chosen cap at your own value"
        )
        self._arrange()
        self.table.activated.connect(self._find)
        self.table.selectionModel().currentRowChanged.connect(self._describe)
        for signal in (self.whole_day.toggled, self.topics.currentChanged, state.period_changed):
            signal.connect(self.refresh)

    def obstacle(self) -> str:
        unsolved = "Once there is a schedule, this page shows the reasons for it, and the prices."
        return super().obstacle() or (unsolved if self.state.schedule is None else "")

    def draw(self, case: Case) -> Steps:
        schedule, period = self.state.schedule, self.state.period
        assert schedule is not None
        if (reasons := self.reasons()) is None:
            self._charted = None
            self._show(TableData("", [], [], empty="Working out the reasons…"))
            return
        if self._charted is not schedule:
            self._link.show(self.limit_frame, limits.binding_chart(case, reasons.limits))
            yield
            self._link.show(self.price_frame, prices.price_chart(case, schedule.prices))
            for place, topic in enumerate(TOPICS):
                self.topics.setTabVisible(place, topic in topics_of(case))
            self._charted = schedule
            yield
        binding = limits.period_sentence(reasons.limits, period)
        self.sentence.setText(f"{binding} {prices.price_sentence(schedule.prices, period)}")
        topic = TOPICS[self.topics.currentIndex()]
        self.whole_day.setVisible(topic in TOPICS[:3])
        self.pin_button.setVisible(topic == "Caps")
        data = topic_table(topic, reasons, period, self.whole_day.isChecked())
        yield
        self._show(data)

    def _show(self, data: TableData) -> None:
        if data.title != self._listed.title:
            by_bus = 0 if data.title == "Prices" else -1
            self.table.sortByColumn(by_bus, Qt.SortOrder.AscendingOrder)
        self._listed = data
        self.table.show_columns(data.columns if data.places else [])
        text_last = bool(data.places) and not data.columns[-1].numeric
        self.table.horizontalHeader().setStretchLastSection(text_last)
        self._describe(QModelIndex())

    def _describe(self, index: QModelIndex) -> None:
        """A chosen row's sentence stands above the table in full."""
        data, chosen = self._listed, index.isValid()
        text = f"{data.note} {_FIND}" if data.places else data.empty
        if chosen and data.title == "Caps":
            text = str(data.columns[-1].cells[self.table.source_row(index)])
        self.note.setText(text)
        self.pin_button.setEnabled(chosen)

    def _place(self, index: QModelIndex) -> Place | None:
        valid = self.settled and index.isValid()
        return self._listed.places[self.table.source_row(index)] if valid else None

    def _find(self, index: QModelIndex) -> None:
        if (place := self._place(index)) is not None and place.element is not None:
            self.state.set_period(place.period)
            self.state.worst_day_wanted.emit(place.worst_day)
            self.state.find_on_network(place.element, place.lost_line)

    def _pin(self) -> None:
        if (place := self._place(self.table.currentIndex())) is not None:
            self.state.pin_requested.emit(place.element, place.period)

    def _arrange(self) -> None:
        for topic in TOPICS:
            self.topics.addTab(topic)
        self.topics.setExpanding(False)
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.setMinimumHeight(120)
        self.price_frame.legend.setToolTip(tooltip(explanations.PRICE))
        self.limit_frame.legend.setToolTip(tooltip(explanations.BINDING))
        copy = tool_button("copy", "Copy the table", self.table.copy_all)
        header = hbox((self.topics, 1), self.pin_button, self.whole_day, copy)
        card = Card(header, self.note, (self.table, 1), spacing=5)
        # Room for two lines keeps the page still while the slider moves.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        top = hbox((self.sentence, 1), (self.period, 1))
        charts = hbox((self.limit_frame, 1), (self.price_frame, 1))
        self.set_content(scrolling(panel(vbox(top, (charts, 2), (card, 3), spacing=8))))
