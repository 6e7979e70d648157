"""Why the schedule is as it is: the limits that bind in each period, and the nodal prices."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QWidget

from rgd_desktop.reporting import explanations, overview, why, words
from rgd_desktop.reporting.elements import Kind, element_of
from rgd_desktop.views.chart.link import DayLink
from rgd_desktop.views.page import View
from rgd_desktop.views.state import ViewState
from rgd_desktop.views.widgets.period_slider import PeriodSlider
from rgd_desktop.views.widgets.pieces import Card, ElidedLabel, scrolling, tool_button, tooltip
from rgd_desktop.views.widgets.slices import Steps
from rgd_desktop.views.widgets.table import Table
from solver.binding import Binding
from solver.data.case import Case

_FIND = "\nDouble-click a row to find it on the network."


class _TableCard(Card):
    def __init__(self, help: str) -> None:
        super().__init__()
        self.title, self.table, self.header = ElidedLabel("heading"), Table(), QHBoxLayout()
        self.title.setToolTip(tooltip(help + _FIND))
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.header.addWidget(self.title, 1)
        self.header.addWidget(tool_button("copy", "Copy the table", self.table.copy_all))
        self.column.addLayout(self.header)
        self.column.addWidget(self.table)


class WhyView(View):
    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._link = DayLink(state, self)
        self._listed: list[Binding] = []
        self._charted: object = None
        self.period, self.sentence = PeriodSlider(state), ElidedLabel()
        self.whole_day = QCheckBox("All periods")
        self.limit_frame = self._link.new_frame()
        self.price_frame = self._link.new_frame()
        self.limits, self.prices = _TableCard(explanations.BINDING), _TableCard(explanations.PRICE)
        self._arrange()
        self.limits.table.activated.connect(self._find_limit)
        self.prices.table.activated.connect(self._find_bus)
        self.whole_day.toggled.connect(self.refresh)
        state.period_changed.connect(self.refresh)

    def obstacle(self) -> str:
        unsolved = "Once there is a schedule, this page shows which limits bind, and the prices."
        return super().obstacle() or (unsolved if self.state.schedule is None else "")

    def draw(self, case: Case) -> Steps:
        schedule, period = self.state.schedule, self.state.period
        assert schedule is not None
        found, name = overview.bindings(case, schedule), words.period_name(case, period)
        yield
        if self._charted is not schedule:
            self._link.show(self.limit_frame, why.binding_chart(case, found))
            yield
            self._link.show(self.price_frame, why.price_chart(case, schedule.prices))
            self._charted = schedule
            yield
        self.sentence.setText(why.period_sentence(found, schedule.prices, period))
        everything = self.whole_day.isChecked()
        self._listed = [each for each in found if everything or each.period == period]
        self.limits.title.setText(f"What binds: {'the whole day' if everything else name}")
        self.limits.table.show_columns(why.binding_columns(case, self._listed))
        yield
        self.prices.title.setText(f"Prices: {name}")
        priced = [] if schedule.prices is None else why.price_columns(case, schedule.prices, period)
        self.prices.table.show_columns(priced)

    def _find_limit(self, index: QModelIndex) -> None:
        if self.state.case is not None and self.settled:
            binding = self._listed[self.limits.table.source_row(index)]
            self.state.set_period(binding.period)
            self.state.find_on_network(why.bound_element(self.state.case, binding))

    def _find_bus(self, index: QModelIndex) -> None:
        if self.state.case is not None and self.settled:
            bus = self.prices.table.source_row(index)
            self.state.find_on_network(element_of(self.state.case, Kind.BUS, bus))

    def _arrange(self) -> None:
        self.prices.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.limits.header.insertWidget(1, self.whole_day)
        self.price_frame.legend.setToolTip(tooltip(explanations.PRICE))
        self.limit_frame.legend.setToolTip(tooltip(explanations.BINDING))
        page = QWidget()
        grid = QGridLayout(page)
        grid.setSpacing(8)
        grid.addWidget(self.period, 0, 0, 1, 2)
        grid.addWidget(self.sentence, 1, 0, 1, 2)
        for row, (frame, card) in enumerate(
            ((self.limit_frame, self.limits), (self.price_frame, self.prices)), 2
        ):
            grid.addWidget(frame, row, 0)
            grid.addWidget(card, row, 1)
            grid.setRowStretch(row, 1)
        grid.setColumnStretch(0, 5)
        grid.setColumnStretch(1, 3)
        self.set_content(scrolling(page))
