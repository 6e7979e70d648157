"""A stand-in for the worker processes, for tests of what a study does with its runs."""

import pytest

from solver.studies import runner
from solver.studies.pool import solve_alone


@pytest.fixture
def solved_inline(monkeypatch):
    """Solves in the calling thread, one job at a time. Lists the cases that were solved."""
    solved = []

    class Inline:
        def __init__(self, _):
            self._events = []

        def has_room(self):
            return not self._events

        def submit(self, number, case, options):
            solved.append(case)
            self._events.append((number, solve_alone(case, options, lambda: False)))

        def events(self, _):
            events, self._events = self._events, []
            return events

        def stop(self):
            pass

        close = stop

    monkeypatch.setattr(runner, "Processes", Inline)
    return solved
