"""Set Lower, Upper and both budgets from past forecasts and actuals, and test them on other days.

examples:
  rgd bands case.xlsx forecasts.csv actuals.csv --coverage 90% -o banded.xlsx
  rgd bands case.xlsx forecasts.csv actuals.csv --coverage 80% --of days --farm W1=North
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict
from typing import Any

from rgd_desktop.cli.options import add_path, number_or_nan
from rgd_desktop.cli.sources import add_case_argument, load_in_terminal, source_paths
from rgd_desktop.cli.terminal import add_json_flag, exporting, print_answer, tell
from rgd_desktop.cli.text_table import text_table
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import write_case
from rgd_desktop.files.edits import with_bands
from rgd_desktop.files.past import fit_history, match_columns, read_history_file
from solver.bands import COVERAGE_RANGE, BandFit, Target


def add_arguments(parser: ArgumentParser) -> None:
    add_case_argument(parser)
    add = parser.add_argument
    for name in ("forecasts", "actuals"):
        add_path(parser, name, name.upper(), f"past {name} in MW, by farm and time")
        meaning = f"the sheet of {name.upper()}, if it has several"
        add(f"--{name}-sheet", metavar="NAME", help=meaning)
    add("--coverage", type=_share, default=0.9, help="the share to cover (default: 90%%)")
    targets = [target.value for target in Target]
    meaning = "farm-periods inside the band, or whole days inside the set (default: %(default)s)"
    add("--of", choices=targets, default=Target.FARM_PERIODS.value, help=meaning)
    meaning = "the column of a renewable that the files name otherwise; repeat it for each"
    add("--farm", type=_pair, action="append", default=[], metavar="RENEWABLE=COLUMN", help=meaning)
    add_path(parser, "-o", "NEW.xlsx", "write the case with the new band")
    add_json_flag(parser, "result")


def run(arguments: Namespace) -> int:
    tables, case = load_in_terminal(arguments)
    sources = [*source_paths(arguments.case, arguments), arguments.forecasts, arguments.actuals]
    if arguments.output:
        check_target(arguments.output, [".xlsx"], sources)
    forecasts = read_history_file(arguments.forecasts, case, arguments.forecasts_sheet)
    actuals = read_history_file(arguments.actuals, case, arguments.actuals_sheet)
    columns = match_columns(case, forecasts, actuals) | dict(arguments.farm)
    fit = fit_history(case, forecasts, actuals, columns, arguments.coverage, Target(arguments.of))
    for note in fit.notes:
        tell(note)
    answer = _fit_object(fit)
    if arguments.output:
        with exporting(answer):
            write_case(with_bands(tables, fit), arguments.output, keep=sources)
            tell(f"Wrote {arguments.output}")
    table = text_table(fit.comparison(case), ("", "New", "Present"))
    return print_answer(arguments, answer, f"{fit.basis}\n\n{table}")


def _fit_object(fit: BandFit) -> dict[str, Any]:
    farms = fit.case.renewables
    return {
        "spatial_budget": fit.case.spatial_budget,
        "temporal_budget": fit.case.temporal_budget,
        "lower": dict(zip(farms.names, farms.lower, strict=True)),
        "upper": dict(zip(farms.names, farms.upper, strict=True)),
        "fitted_days": fit.fitted_days,
        "held_out_days": fit.held_out_days,
        "held_out": asdict(fit.held_out),
        "present": asdict(fit.present),
        "notes": fit.notes,
    }


def _share(text: str) -> float:
    least, most = COVERAGE_RANGE
    number = number_or_nan(text.removesuffix("%"))
    share = number / 100 if text.endswith("%") or number > 1 else number
    if not least <= share <= most + 1e-12:
        raise ArgumentTypeError(f"{text} is not a coverage. Give {least:.0%} to {most:.1%}")
    return share


def _pair(text: str) -> tuple[str, str]:
    farm, _, column = (part.strip() for part in text.rpartition("="))
    if not (farm and column):
        raise ArgumentTypeError(f"{text} is not a pair. Give RENEWABLE=COLUMN, such as W1=North")
    return farm, column
