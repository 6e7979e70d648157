"""The flags of every command that solves."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from solver.data.result import DEFAULT_GAP, Options
from solver.solve import METHODS


def add_solve_options(parser: ArgumentParser) -> None:
    defaults = Options()
    parser.add_argument(
        "--gap",
        type=parse_gap,
        help="the proven relative gap at which to stop, as 1e-4 or 0.01%% "
        f"(default: {defaults.gap:g}, and then on until the caps are settled)",
    )
    parser.add_argument(
        "--time-limit",
        type=parse_seconds,
        default=defaults.time_limit,
        metavar="SECONDS",
        help="stop after this long, with the best robust schedule so far (default: %(default)g)",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=defaults.method,
        help="printed and nested are the paper's algorithms as printed (default: %(default)s)",
    )
    parser.add_argument(
        "--no-caps", action="store_true", help="plan no curtailment: curtail in real time only"
    )
    parser.add_argument(
        "--threads", type=parse_count, metavar="N", help="use at most N cores (default: all)"
    )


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
