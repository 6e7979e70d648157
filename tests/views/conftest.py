import pytest

from rgd_desktop.views.view_state import ViewState
from solver.solve import solve
from tests.views.examples import congested_case


@pytest.fixture(scope="session")
def congested():
    case = congested_case()
    return case, solve(case)


@pytest.fixture
def settle(qtbot):
    return lambda view: qtbot.waitUntil(lambda: view.settled, timeout=60_000)


@pytest.fixture
def open_view(qtbot, settle):
    """`open_view(ChartsView, case, result)` shows a view and waits until it has drawn."""

    views = []

    def open_view(kind, case, result=None, **flags):
        state = ViewState()
        state.show(case, result, **flags)
        view = kind(state)
        qtbot.addWidget(view)
        views.append(view)  # qtbot holds a widget only weakly.
        view.resize(1200, 640)
        view.show()
        settle(view)
        return view

    return open_view
