"""The first page after a solve: status, key figures, the curtailment chart and short rankings."""

from functools import partial

from rgd_desktop.reporting import overview, words
from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.day_charts import renewables, system, units
from rgd_desktop.reporting.figures import cautions
from rgd_desktop.reporting.grouping import Choice
from rgd_desktop.reporting.why import limits
from rgd_desktop.views.chart.link import DayLink
from rgd_desktop.views.page import View
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.banner import Banner
from rgd_desktop.views.widgets.cards import FigureCard, ListCard
from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from rgd_desktop.views.widgets.messages import show_message
from rgd_desktop.views.widgets.pieces import scrolling
from rgd_desktop.views.widgets.slices import Steps
from solver.data.case import Case
from solver.data.schedule import Schedule

_FIGURES, _RANKED = 6, 5
_PROOF_LINES = 24
"""Enough for a case with every device: what is not proven must never be cut off."""


class OverviewView(View):
    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._link = DayLink(state, self)
        self.banner, self.cautions = Banner(detail_beside=True), Banner(detail_beside=True)
        self.figures = [FigureCard() for _ in range(_FIGURES)]
        self.frame = self._link.new_frame()
        self.costs = ListCard()
        self.farms, self.reserves, self.lines = cards = [
            ListCard(page, partial(state.view_requested.emit, page.lower()))
            for page in ("Charts", "Charts", "Why")
        ]
        self._lists = panel(hbox(*((card, 1) for card in cards), margins=0, spacing=8))
        self._arrange()
        self.figures[-1].clicked.connect(self._show_proof)
        for card in cards:
            card.chosen.connect(state.find_on_network)

    def draw(self, case: Case) -> Steps:
        result, schedule = self.state.result, self.state.schedule
        self.banner.say(*words.headline(result, self.state.solving, self.state.stale))
        warnings = [] if result is None else [*cautions(result, case), *self.state.doubts]
        self.cautions.say("warning", "Before you use it", "\n".join(warnings))
        self.cautions.setVisible(bool(warnings))
        if result is None or schedule is None:
            figures, chart = overview.case_figures(case), system.outlook_chart(case)
        else:
            figures = overview.result_figures(case, result, schedule)
            make = (
                renewables.expected_curtailment_chart if case.renewables else units.dispatch_chart
            )
            chart = make(case, schedule, Choice.usual(case))
        for card, figure in zip(self.figures, figures, strict=True):
            card.show_figure(figure)
        self.figures[-1].set_clickable(schedule is not None)
        yield
        self._link.show(self.frame, chart)
        yield
        if schedule is not None:
            yield from self._draw_lists(case, schedule, chart)
        for part in (self._lists, self.costs):
            part.setVisible(schedule is not None)

    def _draw_lists(self, case: Case, schedule: Schedule, chart: Chart) -> Steps:
        self.costs.show_listing(overview.cost_listing(schedule.costs))
        yield
        self.farms.show_listing(overview.curtailed_farms(case, schedule, _RANKED, chart))
        yield
        self.reserves.show_listing(overview.reserve_holders(case, schedule, _RANKED))
        yield
        reasons = self.reasons()
        waiting = overview.Listing("Binding flows", [], "Working them out…")
        self.lines.show_listing(
            limits.binding_flows(case, reasons.limits, _RANKED) if reasons else waiting
        )
        yield

    def _show_proof(self) -> None:
        if (result := self.state.result) is not None and result.schedule is not None:
            parts = overview.what_was_proven(result.audit).items()
            text = "\n\n".join("\n• ".join([f"{title}:", *lines]) for title, lines in parts)
            show_message(self, "The audit", text, _PROOF_LINES)

    def _arrange(self) -> None:
        figures = hbox(*((card, 1) for card in self.figures))
        # The costs have twice the rows of the other lists, and would squeeze the chart above them.
        body = hbox((vbox((self.frame, 1), self._lists), 7), (self.costs, 2))
        page = panel(vbox(self.banner, self.cautions, figures, (body, 1), spacing=8))
        self._lists.hide()
        self.costs.hide()
        self.set_content(scrolling(page))
