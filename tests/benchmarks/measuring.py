"""Run a piece of work in a fresh process, and report its peak memory."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil

from solver.data.result import Options
from solver.solve import solve


def in_fresh_process(work, *arguments):
    """`work` returns a dict, to which the process's peak memory in MB is added."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_memory, work, *arguments).result()


def _with_memory(work, *arguments):
    return work(*arguments) | {"memory": _peak_bytes() / 1e6}


def _peak_bytes():
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset
    if psutil.LINUX:  # Its ru_maxrss would include the parent's peak.
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def timed_solve(case, gap, time_limit, threads=None):
    """One solve, with its checks and audits, and the time at which each schedule came.

    With no gap, the caps are settled.
    """
    schedules, started, cpu = [], time.perf_counter(), time.process_time()
    result = solve(
        case,
        Options(**{} if gap is None else {"gap": gap}, time_limit=time_limit, threads=threads),
        on_schedule=lambda found: schedules.append((found.seconds, found.total_cost)),
    )
    return {
        "seconds": time.perf_counter() - started,
        "cpu": time.process_time() - cpu,
        "schedules": schedules,
        "status": str(result.status),
        "cost": result.total_cost,
        "gap": result.gap,
        "iterations": len(result.iterations),
    }


def median_run(repeats, work, *arguments):
    runs = [in_fresh_process(work, *arguments) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run["seconds"])[repeats // 2]


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print_row(*cells)
    print_row(*["---"] * len(cells))
