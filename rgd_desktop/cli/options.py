"""The flags that several commands share."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from solver.data.result import DEFAULT_GAP, Options
from solver.solve import METHODS


def add_path(parser: ArgumentParser, flag: str, shown: str, meaning: str, **more: Any) -> None:
    flags = ("-o", "--output") if flag == "-o" else (flag,)
    parser.add_argument(*flags, type=Path, metavar=shown, help=meaning, **more)


def add_count(parser: ArgumentParser, flag: str, meaning: str, default: int | None = None) -> None:
    parser.add_argument(flag, type=parse_count, default=default, metavar="N", help=meaning)


def add_seconds(parser: ArgumentParser, flag: str, meaning: str, default: float | None) -> None:
    parser.add_argument(flag, type=parse_seconds, default=default, metavar="SECONDS", help=meaning)


def add_solve_options(parser: ArgumentParser) -> None:
    add, defaults = parser.add_argument, Options()
    meaning = "the proven relative gap at which to stop, as 1e-4 or 0.01%%"
    usual = f"{defaults.gap:g}, and then on until the caps are settled"
    add("--gap", type=parse_gap, help=f"{meaning} (default: {usual})")
    meaning = "stop after this long, with the best robust schedule so far (default: %(default)g)"
    add_seconds(parser, "--time-limit", meaning, defaults.time_limit)
    meaning = "printed and nested are the paper's algorithms as printed (default: %(default)s)"
    add("--method", choices=METHODS, default=defaults.method, help=meaning)
    add("--no-caps", action="store_true", help="plan no curtailment: curtail in real time only")
    add_count(parser, "--threads", "use at most N cores (default: all)")


def add_archive_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--run-name", default="", metavar="NAME", help="name the run, to find it by")
    add("--no-archive", action="store_true", help="do not keep the run")


def solve_options(arguments: Namespace) -> Options:
    return Options(
        gap=DEFAULT_GAP if arguments.gap is None else arguments.gap,
        settle_caps=arguments.gap is None,
        time_limit=arguments.time_limit,
        method=arguments.method,
        use_caps=not arguments.no_caps,
        threads=arguments.threads,
    )


def number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def parse_gap(text: str) -> float:
    gap = number_or_nan(text[:-1]) / 100 if text.endswith("%") else number_or_nan(text)
    if not 0 <= gap < 1:
        raise ArgumentTypeError(f"{text} is not a gap. Give 0 to below 1, such as 1e-4 or 0.01%")
    return gap


def parse_seconds(text: str) -> float:
    seconds = number_or_nan(text)
    if not seconds > 0:
        raise ArgumentTypeError(f"{text} is not a time. Give seconds above 0, such as 300")
    return seconds


def parse_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text} is not a count. Give a whole number from 1")
    return int(text)
