"""Runs in real processes, and on a real Dask scheduler with workers on the loopback address."""

import math
import multiprocessing
import socket
import sys

import numpy as np
import pytest

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from rgd_desktop.studies.context import Context
from solver.commitment import CommitOptions
from solver.data.result import Options
from solver.errors import UserError
from solver.studies import cluster
from solver.studies.backtest.day import Day
from solver.studies.chains import run_chains
from solver.studies.jobs import Job
from solver.studies.pool import Solve
from tests.builders import make_case, make_units


def job(demand):
    return Job(f"{demand} MW", lambda: make_case(make_units([100], [10]), [[demand]]), Options())


def long_job():
    return Job("long", lambda: read_case(sample_path("ieee118_farms18")), Options(gap=0))


def unreadable():
    raise UserError("The file is damaged.")


MIXED = [job(10), Job("bad", unreadable, Options()), Job("odd", dict, Options()), job(500), job(30)]
MIXED_STATUSES = ["optimal", "invalid", "failed", "infeasible", "optimal"]


def test_a_process_that_dies_loses_only_its_own_run():
    others = set(multiprocessing.active_children())

    def kill_the_first(news):
        if news.text.startswith("20 MW") and not news.done:
            (process,) = set(multiprocessing.active_children()) - others
            process.kill()

    runs = Context(options=Options(threads=1), update=kill_the_first).run([job(20), *MIXED])
    assert [run.status for run in runs] == ["failed", *MIXED_STATUSES]
    assert [runs[k].figures["total_cost"] for k in (1, 5)] == pytest.approx([100, 300])
    assert runs[1].figures["cpu_seconds"] >= 0
    assert runs[2].message == "The file is damaged."
    assert set(multiprocessing.active_children()) == others


def test_stop_keeps_what_has_ended_and_leaves_no_process():
    heard, others = [], set(multiprocessing.active_children())
    runs = Context(
        options=Options(threads=2),
        update=heard.append,
        stop=lambda: any(news.done for news in heard),
    ).run([job(10), long_job(), long_job(), long_job()])
    assert runs[0].status == "optimal"
    assert runs[1].status in ("not_run", "no_schedule", "feasible")
    assert runs[3].status == "not_run"
    assert set(multiprocessing.active_children()) == others


@pytest.fixture(scope="module")
def dask_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as started:
        yield started


def test_a_cluster_gives_the_same_runs(dask_cluster):
    runs = Context(scheduler=dask_cluster.scheduler_address).run(MIXED)
    assert [run.status for run in runs] == MIXED_STATUSES
    assert [runs[k].figures["total_cost"] for k in (0, 4)] == pytest.approx([100, 300])
    assert sum(worker.state.executed_count for worker in dask_cluster.workers.values()) == 4


def test_a_cluster_claims_no_cpu_time_for_a_solve_or_a_backtest_s_day(dask_cluster):
    address, answers = dask_cluster.scheduler_address, []
    case, once = job(10).case(), CommitOptions(threads=1)
    day = Day(case=case, actual=np.zeros((0, 1)), rule=None, options=Options(), commit_options=once)

    def chain():
        answers.append((yield Solve(case, Options())))
        answers.append((yield day).figures)

    run_chains([chain()], None, address, lambda *_: None, lambda: False)
    assert [math.isnan(answer.cpu_seconds) for answer in answers] == [True, True]


def test_stop_reaches_a_solve_on_the_cluster(dask_cluster):
    def is_solving():
        return any(worker.state.executing for worker in dask_cluster.workers.values())

    pool = cluster.Cluster(dask_cluster.scheduler_address, lambda: False)
    try:
        pool.submit(7, Solve(long_job().case(), Options(gap=0)))
        while not is_solving():
            assert not pool.events(0.01)
        pool.stop()
        while not (events := pool.events(0.01)):
            pass
    finally:
        pool.close()
    ((number, solved),) = events
    assert number == 7
    assert solved.result.message.startswith("Stopped")


def test_an_address_with_no_scheduler_is_explained(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(UserError, match="No Dask scheduler answers"):
            Context(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}").run([job(10)])


def test_a_cluster_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UserError, match='"dask" extra'):
        Context(scheduler="unused").run([job(10)])
