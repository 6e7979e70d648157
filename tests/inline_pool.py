"""A stand-in for the worker processes, for tests of what a study does with its runs."""

import pytest

from solver.studies import chains
from solver.studies.pool import perform


@pytest.fixture
def solved_inline(monkeypatch):
    """Solves in the calling thread, one job at a time. Lists the cases that were solved."""
    solved = []

    class Inline:
        def __init__(self, _):
            self._events = []

        def has_room(self):
            return not self._events

        def submit(self, number, task):
            solved.append(task.case)
            self._events.append((number, perform(task, lambda: False)))

        def events(self, _):
            events, self._events = self._events, []
            return events

        def stop(self):
            pass

        close = stop

    monkeypatch.setattr(chains, "Processes", Inline)
    return solved
