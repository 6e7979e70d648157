import threading
import time

import pytest

import solver.solve
from rgd_desktop.files.case import write_case
from tests.small_tables import two_bus_tables
from tests.window.operator import Operator


@pytest.fixture
def new_operator(qtbot, pick_path):
    """Makes a user at a fresh main window."""
    made = []

    def make():
        made.append(Operator(qtbot, pick_path))
        return made[-1]

    yield make
    for operator in made:
        operator.leave()


@pytest.fixture
def user(new_operator):
    return new_operator()


@pytest.fixture
def case_file(tmp_path):
    path = tmp_path / "two buses.xlsx"
    write_case(two_bus_tables(), path)
    return path


@pytest.fixture
def slow_solve(monkeypatch):
    """The real solve, held up after its first schedule until it is stopped.

    With `deaf` set it ignores the stop, as a library call can, until `deaf` is cleared.
    """
    real, deaf = solver.solve.solve, threading.Event()

    def solve(case, options, *, progress, on_schedule, stop):
        def hold(result):
            on_schedule(result)
            while deaf.is_set() or not stop():
                time.sleep(0.005)

        return real(case, options, progress=progress, on_schedule=hold, stop=stop)

    monkeypatch.setattr(solver.solve, "solve", solve)
    yield deaf
    deaf.clear()
