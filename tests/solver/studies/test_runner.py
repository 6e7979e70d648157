"""Runs in real processes, and on a real Dask scheduler with workers on the loopback address."""

import multiprocessing
import socket
import sys

import pytest

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from solver.data.result import Options
from solver.errors import UserError
from solver.studies import cluster
from solver.studies.pool import Solve
from solver.studies.runner import run_jobs
from solver.studies.runs import Job
from tests.builders import make_case, make_units


def job(demand):
    return Job.of(f"{demand} MW", make_case(make_units([100], [10]), [[demand]]), Options())


def long_job():
    return Job.of("long", read_case(sample_path("ieee118_farms18")), Options(gap=0))


def unreadable():
    raise UserError("The file is damaged.")


MIXED = [job(10), Job("bad", unreadable, Options()), Job("odd", dict, Options()), job(500), job(30)]
MIXED_STATUSES = ["optimal", "invalid", "failed", "infeasible", "optimal"]


def test_a_process_that_dies_loses_only_its_own_run():
    others = set(multiprocessing.active_children())

    def kill_the_first(news):
        if news.number == 0 and not news.done:
            (process,) = set(multiprocessing.active_children()) - others
            process.kill()

    runs = run_jobs([job(20), *MIXED], processes=1, progress=kill_the_first)
    assert [run.status for run in runs] == ["failed", *MIXED_STATUSES]
    assert [runs[k].figures.total_cost for k in (1, 5)] == pytest.approx([100, 300])
    assert runs[2].message == "The file is damaged."
    assert set(multiprocessing.active_children()) == others


def test_stop_keeps_what_has_ended_and_leaves_no_process():
    heard, others = [], set(multiprocessing.active_children())
    runs = run_jobs(
        [job(10), long_job(), long_job(), long_job()],
        processes=2,
        progress=heard.append,
        stop=lambda: any(news.done for news in heard),
    )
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
    runs = run_jobs(MIXED, scheduler=dask_cluster.scheduler_address)
    assert [run.status for run in runs] == MIXED_STATUSES
    assert [runs[k].figures.total_cost for k in (0, 4)] == pytest.approx([100, 300])
    assert sum(worker.state.executed_count for worker in dask_cluster.workers.values()) == 4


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
            run_jobs([job(10)], scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_a_cluster_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UserError, match='"dask" extra'):
        run_jobs([job(10)], scheduler="unused")
