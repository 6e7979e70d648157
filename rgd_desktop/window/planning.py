"""The commands that start from a schedule: Next day, Re-plan and Pin."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rgd_desktop.document.open_case import Checked
from rgd_desktop.document.runs import Run
from rgd_desktop.files.cells import name_cell
from rgd_desktop.files.schema import COMMITMENT, PINS, choice
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.element_reference import Element, Kind, element_of
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.window.tools import Tools
from solver.data.case import PINNED_PARTS, Case
from solver.data.schedule import Plan
from solver.errors import UserError

if TYPE_CHECKING:
    from rgd_desktop.dialogs.new_series import NewSeriesDialog

_CARRIED = "Outputs, hours on or off, stored energy and outages that go on are carried over."
_REPLAN = (
    "Plan the rest of the day again. Each decision before the period below is pinned as it was "
    "scheduled, and the new series count only from that period on."
)
_DECISION_OF = {
    Kind.FARM: "caps",
    Kind.UNIT: "output",
    Kind.STORE: "storage_output",
    Kind.LINK: "link_flows",
}


class Planning(Controller):
    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__(session)
        self._tools = tools
        self.notice = Notice("info", {"Close": None})
        session.view_state.pin_requested.connect(self.pin)
        session.runs_changed.connect(self._tell_pin_cost)
        session.edited.connect(self.notice.hide)
        session.opened.connect(self.notice.hide)

    @property
    def run(self) -> Run | None:
        """The finished run on show, if it has a schedule."""
        run = self._session.shown
        return run if run and run.number and run.result.schedule else None

    def next_day(self) -> None:
        self._from_schedule(self._next_day, "move to the next day")

    def replan(self) -> None:
        self._from_schedule(self._replan, "re-plan")

    def pin(self, element: Element | None = None, period: int | None = None) -> None:
        """By default, the selected element in the period under the cursor."""
        state = self._session.view_state
        at = state.period if period is None else period
        self._from_schedule(partial(self._pin, element or state.selection, at), "pin a decision")

    def _next_day(self, tables: CaseTables, case: Case, plan: Plan) -> None:
        from rgd_desktop.dialogs.new_series import NewSeriesDialog
        from rgd_desktop.document.next_day import next_day, next_start
        from rgd_desktop.document.profile_files import remembered_files

        title = Timetable(1, 1, next_start(case), case.time_zone).title or "the next day"
        paths = remembered_files(tables, Timetable.of(case).day)
        dialog = NewSeriesDialog(self._window, "Next day", f"Plan {title}. {_CARRIED}", paths)
        dialog.commit.setChecked(bool(tables[COMMITMENT].rows))

        def leave_today() -> None:
            # Save must not put tomorrow over today's file, nor the charts show today's schedule.
            if (document := self._session.document) and document.source:
                document.source = replace(document.source, savable=False)
            self._session.show_run(None)

        if is_accepted(dialog):
            chosen = dialog.paths if dialog.is_changed else None
            self._make(dialog, tables, lambda: next_day(tables, case, plan, chosen), leave_today)

    def _replan(self, tables: CaseTables, case: Case, plan: Plan) -> None:
        from rgd_desktop.dialogs.new_series import NewSeriesDialog
        from rgd_desktop.document.pinning import replanned

        periods = list(map(Timetable.of(case).name, range(1, case.periods)))
        dialog = NewSeriesDialog(self._window, "Re-plan", _REPLAN, (), periods)
        dialog.period.setCurrentIndex(max(self._session.view_state.period - 1, 0))
        if is_accepted(dialog):
            first, paths = dialog.period.currentIndex() + 1, dialog.paths
            self._make(dialog, tables, lambda: replanned(tables, case, plan, first, paths))

    def _make(
        self,
        dialog: "NewSeriesDialog",
        tables: CaseTables,
        make: Callable[[], CaseTables],
        then: Callable[[], None] = lambda: None,
    ) -> None:
        """A warning on the new series stops at the Case tab, since it may be the wrong day's."""
        label, commit = dialog.windowTitle(), dialog.commit.isChecked()

        def take(made: CaseTables) -> None:
            doubts = (n for n in made.notes if n.severity == "warning" and n not in tables.notes)
            goes_on = not any(not commit or note.table != COMMITMENT.name for note in doubts)
            if self._tools.apply(label, tables, made, solve=goes_on and not commit):
                then()
                if goes_on and commit:
                    self._tools.commit_units()

        self._tasks.run(f"{label}…", make, take)

    def _pin(
        self, element: Element | None, period: int, tables: CaseTables, case: Case, plan: Plan
    ) -> None:
        from rgd_desktop.dialogs.span import SpanDialog

        if element is None or element.kind not in _DECISION_OF:
            element = element_of(case, Kind.FARM if len(case.renewables) else Kind.UNIT, 0)
        series = _DECISION_OF[element.kind]
        dialog = SpanDialog(self._window, tables, PINS, action="Pin and solve")
        dialog.compare_with(case, plan)
        value = getattr(plan, series)[element.index, period]
        what = choice(PINS.fields[0], series), name_cell(element.name)
        dialog.show_row((*what, *dialog.ends_of(period), round(float(value), 1)))
        if row := dialog.ask():
            pinned = tables.with_table(tables[PINS].with_rows([row]))
            self._tools.apply("Pin", tables, pinned, solve=True)

    def _tell_pin_cost(self) -> None:
        from rgd_desktop.document.pinning import added_pins, pin_cost

        if (run := self._session.shown) and run.case.pins:
            earlier = (each for each in reversed(self._session.runs) if each.result.schedule)
            for before in earlier:
                if count := added_pins(before.tables, run.tables):
                    cost = pin_cost(before.result, run.result, count)
                    self.notice.say(cost and f"{cost} This compares {run.name} with {before.name}.")
                    return

    def _from_schedule(self, use: Callable[[CaseTables, Case, Plan], None], purpose: str) -> None:
        """Edits since the solve count, such as a new outage, if the schedule still fits them."""

        def go_on(checked: Checked) -> None:
            case, run = checked.case, self.run
            if case is None:
                self._session.refuse(purpose)
            elif run is None or run.result.schedule is None or not _fits(run.case, case):
                cause = "The schedule on show is not for this day and these elements."
                self._session.failed.emit(UserError(f"{cause} Solve before you {purpose}."))
            else:
                use(checked.tables, case, run.result.schedule.plan)

        self._session.with_checked(go_on)


def _fits(solved: Case, case: Case) -> bool:
    parts = set(PINNED_PARTS.values())
    is_same_day = (solved.start, solved.periods) == (case.start, case.periods)
    return is_same_day and all(getattr(solved, p).names == getattr(case, p).names for p in parts)
