"""Settings for every test: seeded examples, no screen, and none of the user's own state."""

import os
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# The tests already fill every core, and idle BLAS threads would spin on them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = ["tests.inline_pool", "tests.qt_fixtures"]
collect_ignore = [] if find_spec("cvxpy") else ["solver/baselines"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_user_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("RGD_HOME", str(tmp_path_factory.mktemp("home")))
