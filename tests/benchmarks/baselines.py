"""The paper's two algorithms beside the default method, each on one core, under a time limit.

python -m tests.benchmarks.baselines [CASE ...] [--time-limit 120]
"""

from argparse import ArgumentParser

from rgd_desktop.cli.options import add_solve_options, solve_options
from rgd_desktop.cli.study.output import UpdateLines, table_text
from rgd_desktop.cli.terminal import stop_on_interrupt
from rgd_desktop.files.case import read_case
from rgd_desktop.locations import case_path
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.methods import FIGURES, compare_methods
from rgd_desktop.studies.report import Item, Table
from solver.solve import METHODS

SAMPLES = ("ieee39_paper", "ieee118_day", "ieee118_farms18")


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=SAMPLES, metavar="CASE")
    add_solve_options(parser)
    parser.set_defaults(time_limit=120.0)
    arguments = parser.parse_args()
    rows, findings = [], []
    with stop_on_interrupt() as stop:
        context = Context(options=solve_options(arguments), update=UpdateLines(), stop=stop)
        for path in map(case_path, arguments.cases):
            report = compare_methods(read_case(path), METHODS, context)
            rows += [{**row, "case": path.stem} for row in report.tables[0].rows]
            findings += [f"{path.stem}: {line}" for line in (*report.findings, *report.warnings)]
    items = (Item("case", "Case"), Item("method", "Method"), *FIGURES)
    print(table_text(Table("Baselines", items, tuple(rows))), "", *findings, sep="\n")


if __name__ == "__main__":
    main()
