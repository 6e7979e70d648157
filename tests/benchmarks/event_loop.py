"""How long the window goes without answering while a large case loads, solves and exports.

    python -m tests.benchmarks.event_loop [CASE]

It starts the window as `rgd` does, on the present display, and asks for a timer tick every 2 ms.
A stall is the time between two ticks. The exit code is 1 if one is over the limit.
"""

import argparse
import itertools
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

LAUNCHED = time.perf_counter()
LIMIT_SECONDS = 0.1
SECONDS_ON_A_TAB = 0.7


class Stall(NamedTuple):
    seconds: float
    cpu: float
    """What all our threads computed meanwhile. On a busy machine this says more than `seconds`."""
    tab: str


class Benchmark:
    """Runs `_script` one step at each tick, and goes round the tabs all the while."""

    def __init__(self, window, folder):
        self.window, self.folder = window, folder
        self.stalls, self.durations = {}, {}
        self._phase, self._tab = "load", "overview"
        self._tabs = itertools.cycle(window.workspace.pages)
        self._steps = self._script()
        self._last = time.perf_counter(), time.process_time()
        self._next_tab = 0.0

    def tick(self):
        """False once the script has ended."""
        now = time.perf_counter(), time.process_time()
        stall = Stall(now[0] - self._last[0], now[1] - self._last[1], self._tab)
        self.stalls.setdefault(self._phase, []).append(stall)
        self._last = now
        if self.window.session.document is not None and now[0] > self._next_tab:
            self._tab, self._next_tab = next(self._tabs), now[0] + SECONDS_ON_A_TAB
            self.window.workspace.show_tab(self._tab)
        return next(self._steps, False)

    def _script(self):
        window, do = self.window, self.window.do
        yield from self._run("load", lambda: None, lambda: do.opening.activity)
        window.workspace.editor.go_to("Demand")
        yield from self._run("solve", window.commands.solve.trigger, lambda: do.solving.busy)
        yield from self._run("keep the run", lambda: None, lambda: do.tasks.activity)
        if do.exporting.run is None:
            sys.exit("The solve gave no schedule to export.")
        for phase, action, name in (
            ("export workbook", window.commands.export, "schedule.xlsx"),
            ("export report", window.commands.export_report, "report.pdf"),
        ):
            with mock.patch("rgd_desktop.window.file_menu.exporting.choose_target") as choose:
                choose.return_value = self.folder / name
                yield from self._run(phase, action.trigger, lambda: do.tasks.activity)
        end = time.perf_counter() + SECONDS_ON_A_TAB * (len(window.workspace.pages) + 1)
        yield from self._run("browse", lambda: None, lambda: time.perf_counter() < end)

    def _run(self, phase, start, busy):
        self._phase, started = phase, time.perf_counter()
        start()
        yield True
        while busy():
            yield True
        self.durations[phase] = time.perf_counter() - started


def measure(case, folder):
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from rgd_desktop.locations import case_path
    from rgd_desktop.window.app import start_window
    from rgd_desktop.worker import finish_all_work

    application = QApplication([])
    window = start_window(application, case_path(case))
    sys.excepthook = sys.__excepthook__
    QTest.qWaitForWindowExposed(window)
    application.processEvents()
    appeared = time.perf_counter() - LAUNCHED
    print(f"Appeared after {appeared:.2f} s ({time.process_time():.2f} s of CPU).")
    benchmark = Benchmark(window, folder)
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: benchmark.tick() or application.quit())
    timer.start()
    application.exec()
    finish_all_work(10)
    return benchmark


def report(benchmark):
    print(f"{'phase':16}{'lasted':>9}{'99% under':>11}{'longest':>10}{'most CPU':>10}  longest on")
    for phase, seconds in benchmark.durations.items():
        stalls = sorted(benchmark.stalls[phase])
        usual, worst = stalls[int(0.99 * len(stalls))], stalls[-1]
        cpu = max(stall.cpu for stall in stalls)
        print(
            f"{phase:16}{seconds:7.1f} s{1000 * usual.seconds:8.0f} ms"
            f"{1000 * worst.seconds:7.0f} ms{1000 * cpu:7.0f} ms  {worst.tab}"
        )
    return max(max(stalls) for stalls in benchmark.stalls.values()).seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", default="grid2000")
    case = parser.parse_args().case
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RGD_HOME"] = folder
        return int(report(measure(case, Path(folder))) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
