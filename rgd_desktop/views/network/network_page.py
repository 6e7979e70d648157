"""The network page: the drawing, its controls and key, and the panel beside it."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QFrame

from rgd_desktop.log import log_unexpected
from rgd_desktop.reporting import explanations
from rgd_desktop.reporting.element_reference import Element, Kind
from rgd_desktop.reporting.network.moment import OVER, Moment
from rgd_desktop.reporting.network.positions import branch_ends, bus_positions
from rgd_desktop.reporting.network.scene import Scene, build_scene
from rgd_desktop.views.network.canvas import Canvas
from rgd_desktop.views.network.key import Key
from rgd_desktop.views.network.search_box import SearchBox
from rgd_desktop.views.network.side_panel import Panel
from rgd_desktop.views.page import View
from rgd_desktop.views.theme import set_role
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.layouts import add, hbox, panel, vbox
from rgd_desktop.views.widgets.period_slider import PeriodSlider
from rgd_desktop.views.widgets.pieces import (
    Card,
    ChoiceBox,
    ElidedLabel,
    link_button,
    scrolling,
    tool_button,
    tooltip,
)
from rgd_desktop.views.widgets.slices import Steps
from rgd_desktop.worker import Job, Worker
from solver.control import Clock
from solver.data.case import Case

_PANEL_WIDTH = 330
_WHICH_DAY = (
    "As scheduled: the day-ahead flows.\n"
    "Worst case: the flows on the costliest day found, after re-dispatch."
)


class NetworkView(View):
    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._scene: Scene | None = None
        self._awaited: Case | None = None
        self._to_reveal: Element | None = None
        self._worker = Worker(self, succeeded=self._take_scene, failed=self._show_layout_failure)
        self.canvas, self.panel, self.search = Canvas(), Panel(state), SearchBox()
        self._key = Key()
        self.period, self.prices = PeriodSlider(state), QCheckBox("Prices")
        self.day = ChoiceBox("Flows shown", ["As scheduled", "Worst case"])
        self._trip_bar, self.trip_note = QFrame(), ElidedLabel()
        self.restore_button = link_button("Back to the intact grid", lambda: state.lose_line(None))
        self._arrange()
        state.worst_day_wanted.connect(lambda worst: self.day.setCurrentIndex(int(worst)))
        state.lost_line_changed.connect(self.refresh)
        self.canvas.clicked.connect(self._select_in_place)
        self.canvas.opened.connect(state.data_requested)
        self.search.found.connect(state.select)
        self.day.currentIndexChanged.connect(self.refresh)
        self.prices.toggled.connect(self.refresh)
        state.period_changed.connect(self.refresh)
        state.selected.connect(self._follow_selection)
        state.changed.connect(self._drop_highlight)

    @property
    def settled(self) -> bool:
        return super().settled and not self._worker.busy and self.canvas.settled

    def draw(self, case: Case) -> Steps:
        schedule = self.state.schedule
        worst, priced = self.day.currentIndex() == 1, self.prices.isChecked()
        lost, chosen = self.state.lost_line, self.state.selection
        farm = chosen.index if chosen is not None and chosen.kind is Kind.FARM else None
        reasons = None if lost is None and farm is None else self.reasons()
        moment = Moment(case, schedule, self.state.period, worst, priced, lost, reasons)
        self.trip_note.setText(moment.trip_sentence)
        self._trip_bar.setVisible(moment.lost_line is not None)
        set_role(self._trip_bar, "warning" if OVER in moment.levels else "info")
        self.search.case = case
        self.day.setEnabled(schedule is not None)
        self.prices.setEnabled(schedule is not None and schedule.prices is not None)
        self._key.show_moment(moment)
        if self._scene is not None and self._scene.case is case:
            self.canvas.show_grid(self._scene, moment)
            self.canvas.set_selected(self.state.selection)
            if self._to_reveal is not None and self.state.selection is not None:
                self.canvas.reveal(self.state.selection)
            self._to_reveal = None
        elif self._awaited is not case:
            self._lay_out(case)
        yield
        reason = reasons.cap_sentence(farm, moment.period) if reasons and farm is not None else ""
        yield from self.panel.draw(moment, reason)

    def _lay_out(self, case: Case) -> None:
        known, self._awaited = self._scene, case
        if known is not None and not _same_grid(known.case, case):
            known = self._scene = None
        if known is None:
            self.canvas.show_notice("Laying out the network…")

        def work(job: Job) -> Scene:
            clock = Clock(stop=job.should_stop)
            return build_scene(case, known.positions if known else bus_positions(case, clock))

        self._worker.start(work)

    def _take_scene(self, scene: Scene) -> None:
        self._scene, self._awaited = scene, None
        self.refresh()

    def _show_layout_failure(self, error: Exception) -> None:
        self.canvas.show_notice(f"The network could not be drawn.\n{log_unexpected(error)}")

    def _follow_selection(self, element: Element | None) -> None:
        self._to_reveal = element
        self.refresh()

    def _select_in_place(self, element: Element | None) -> None:
        self.state.select(element)
        self._to_reveal = None

    def _drop_highlight(self) -> None:
        # The selection's position in another case is known only once that case is drawn.
        self.canvas.set_selected(None)

    def _arrange(self) -> None:
        self.day.setToolTip(tooltip(_WHICH_DAY))
        self.prices.setToolTip(tooltip(f"Shade each bus by its price.\n{explanations.PRICE}"))
        self._key.setFixedHeight(self.fontMetrics().height() + 4)
        bar = hbox(
            (self.search, 2),
            tool_button("zoom-in", "Zoom in (+)", self.canvas.zoom_in),
            tool_button("zoom-out", "Zoom out (−)", self.canvas.zoom_out),
            tool_button("fit", "Show the whole network (0)", self.canvas.fit),
        )
        bar.addSpacing(12)
        add(bar, (self.period, 4), self.day, self.prices)
        hbox((self.trip_note, 1), self.restore_button, on=self._trip_bar, margins=(10, 4, 6, 4))
        card, side = Card(self._trip_bar, (self.canvas, 1), self._key), scrolling(self.panel)
        card.column.setContentsMargins(6, 6, 6, 6)
        side.setFixedWidth(_PANEL_WIDTH)
        self.set_content(panel(vbox(bar, (hbox((card, 1), side, spacing=8), 1))))


def _same_grid(one: Case, other: Case) -> bool:
    """Whether a layout made for one case suits the other."""
    places = [
        np.zeros(0) if c.buses.coordinates is None else c.buses.coordinates for c in (one, other)
    ]
    return (
        one.buses.names == other.buses.names
        and np.array_equal(branch_ends(one), branch_ends(other))
        and np.array_equal(places[0], places[1], equal_nan=True)
    )
