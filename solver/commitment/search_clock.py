"""A clock that ends branching early, so that the commitment which HiGHS holds can be proven."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.control import Clock
from solver.data.result import ShouldStop

_BRANCHING_SHARE = 0.9
"""Of the time limit."""
_PROOF_AFTER_STOP = 1.0
"""Seconds."""


class SearchClock(Clock):
    def __init__(
        self, time_limit: float, stop: ShouldStop | None, patience: float = float("inf")
    ) -> None:
        """After `patience` seconds there is no more branching to improve on a commitment."""
        super().__init__(time_limit, stop)
        self._branching_limit, self._patience = _BRANCHING_SHARE * time_limit, patience
        self._deadline = float("inf")
        self._proving = False
        self._stopped_at: float | None = None
        self.cut_short = self.out_of_patience = False
        """Whether a stop or the time ended the last branching, and whether it was the patience."""

    @property
    def asked_to_stop(self) -> bool:
        return self._stopped_at is not None

    @property
    def remaining(self) -> float:
        return min(super().remaining, max(self._deadline - self.elapsed, 0.0))

    @property
    def stopped(self) -> bool:
        if self._stopped_at is None and super().stopped:
            self._stopped_at = self.elapsed
        if self._stopped_at is None:
            return False
        return not self._proving or self.elapsed > self._stopped_at + _PROOF_AFTER_STOP

    @contextmanager
    def branching(self, improving: bool) -> Iterator[None]:
        self._deadline = min(self._branching_limit, self._patience if improving else float("inf"))
        try:
            yield
        finally:
            self.cut_short = self.expired()
            self.out_of_patience = improving and self.elapsed >= self._deadline == self._patience
            self._deadline = float("inf")

    @contextmanager
    def proving(self) -> Iterator[None]:
        self._proving = True
        try:
            yield
        finally:
            self._proving = False
