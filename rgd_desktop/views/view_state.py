"""What all views show and share: the case, its result, the period and the selection."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from rgd_desktop.reporting.element_reference import Element, element_of, names_of
from solver.data.case import Case
from solver.data.result import Iteration, Result
from solver.data.schedule import Schedule

if TYPE_CHECKING:
    # It needs libraries that load only after the window has appeared.
    from rgd_desktop.reporting.why.reasons import Reasons


class ViewState(QObject):
    """The window tells this object what to show; the views listen, and ask through it."""

    changed = Signal()
    iterations_changed = Signal()
    lost_line_changed = Signal()
    worst_day_wanted = Signal(bool)
    period_changed = Signal(int)
    selected = Signal(object)
    """An `Element` to find on the network, or None."""
    data_requested = Signal(object)
    """An `Element` whose row of the case the user wants to see."""
    pin_requested = Signal(object, int)
    """The `Element` and the period that the user wants to pin."""
    view_requested = Signal(str)
    """`charts`, `network` or `why`."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.case: Case | None = None
        self.result: Result | None = None
        self.solving = False
        self.stale = False
        self.doubts: tuple[str, ...] = ()
        """What is doubtful in the inputs of the result."""
        self.iterations: tuple[Iteration, ...] = ()
        self.period = 0
        self.selection: Element | None = None
        self.lost_line: int | None = None
        """The line whose loss the network shows."""
        self.reasons: Reasons | None = None

    @property
    def schedule(self) -> Schedule | None:
        return None if self.result is None else self.result.schedule

    def show(
        self,
        case: Case | None,
        result: Result | None = None,
        *,
        solving: bool = False,
        stale: bool = False,
        doubts: tuple[str, ...] = (),
    ) -> None:
        """Show a case, with a result that was solved for this very case."""
        same = case is self.case and result is self.result
        if same and (solving, stale) == (self.solving, self.stale):
            return
        # While one solve goes on, its live iterations run ahead of its latest result.
        if not (solving and self.solving):
            self.iterations = () if result is None or solving else result.iterations
        if case is None or self.case is None or case.buses.names != self.case.buses.names:
            self.selection = None
        if case is not self.case or result is None or result.schedule is None:
            self.lost_line = None
        self.case, self.result, self.solving, self.stale = case, result, solving, stale
        self.doubts = doubts
        self.period = 0 if case is None else min(self.period, case.periods - 1)
        self.selection = self._found_again(self.selection)
        self.changed.emit()

    def add_iteration(self, iteration: Iteration) -> None:
        self.iterations += (iteration,)
        self.iterations_changed.emit()

    def set_period(self, period: int) -> None:
        if self.case is not None and period != self.period and 0 <= period < self.case.periods:
            self.period = period
            self.period_changed.emit(period)

    def select(self, element: Element | None) -> None:
        self.selection = self._found_again(element)
        self.selected.emit(self.selection)

    def lose_line(self, line: int | None) -> None:
        self.lost_line = line
        self.lost_line_changed.emit()

    def find_on_network(self, element: Element, lost_line: int | None = None) -> None:
        self.lost_line = lost_line
        self.select(element)
        self.view_requested.emit("network")

    def _found_again(self, element: Element | None) -> Element | None:
        if element is None or self.case is None:
            return None
        names = names_of(self.case, element.kind)
        if element.name not in names:
            return None
        return element_of(self.case, element.kind, names.index(element.name))
