import threading
import time

import pytest
from PySide6.QtCore import QObject
from shiboken6 import delete

from rgd_desktop.turns import right_of_way
from rgd_desktop.worker import Worker, finish_all_work
from solver.control import Clock


@pytest.fixture
def worker(qtbot):
    worker = Worker()
    worker.heard = []
    worker.progressed.connect(lambda value: worker.heard.append(("progress", value)))
    worker.succeeded.connect(lambda value: worker.heard.append(("result", value)))
    worker.failed.connect(lambda error: worker.heard.append(("error", str(error))))
    worker.stopped.connect(lambda: worker.heard.append(("stop", None)))
    return worker


def until_stopped(job):
    while not job.should_stop():
        time.sleep(0.002)
    job.report("late")
    return "best so far"


def test_progress_then_result_arrive_on_the_gui_thread(qtbot, worker):
    threads = []
    worker.progressed.connect(lambda _: threads.append(threading.get_ident()))

    def work(job):
        job.report({"ran on": threading.get_ident()})
        return (1, 2)

    worker.start(work)
    qtbot.waitUntil(lambda: not worker.busy)
    assert worker.heard[0][1]["ran on"] != threading.get_ident()
    assert worker.heard[1:] == [("result", (1, 2))]
    assert threads == [threading.get_ident()]


def test_an_error_ends_the_job(qtbot, worker):
    worker.start(lambda job: 1 / 0)
    qtbot.waitUntil(lambda: not worker.busy)
    assert worker.heard == [("error", "division by zero")]


def test_a_stopped_job_still_gives_what_it_has(qtbot, worker):
    worker.start(until_stopped)
    worker.stop()
    qtbot.waitUntil(lambda: not worker.busy)
    assert worker.heard[-1] == ("result", "best so far")


def test_an_interrupted_job_ends_as_a_stop(qtbot, worker):
    worker.start(lambda job: (until_stopped(job), Clock(stop=job.should_stop).check()))
    worker.stop()
    qtbot.waitUntil(lambda: not worker.busy)
    assert worker.heard[-1] == ("stop", None)


def test_a_late_answer_is_dropped(qtbot, worker):
    worker.start(until_stopped)
    worker.start(lambda job: "second")
    assert finish_all_work(5)
    qtbot.waitUntil(lambda: not worker.busy)
    qtbot.wait(20)
    assert worker.heard == [("result", "second")]


def test_a_job_gives_way_to_drawing_but_is_never_held_for_good(qtbot, worker):
    rounds = []

    def count(job):
        while not job.should_stop():
            rounds.append(time.monotonic())

    with right_of_way():
        worker.start(count)
        qtbot.waitUntil(lambda: len(rounds) >= 2)
        worker.stop()
    assert rounds[1] - rounds[0] > 0.02


def test_deleting_the_owner_stops_its_job(qtbot):
    owner, ended = QObject(), threading.Event()
    Worker(owner).start(lambda job: (until_stopped(job), ended.set()))
    delete(owner)
    qtbot.waitUntil(ended.is_set)
