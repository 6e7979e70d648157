"""What the user sets for a backtest."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit

from rgd_desktop.dialogs.studies.fields import FRESH, Form, PathField, Work
from rgd_desktop.studies.backtest import report, request
from rgd_desktop.studies.backtest.reading import Sources, read_history
from rgd_desktop.studies.backtest.running import backtest
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.report import Report
from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file
from rgd_desktop.views.widgets.pieces import ChoiceBox
from solver.data.result import Options
from solver.errors import UserError


class BacktestForm(Form):
    title = short_title = report.TITLE
    purpose = "Plans past days robustly and by a reserve rule, and runs both on the real wind."

    def __init__(self) -> None:
        super().__init__()
        self.demand, self.forecasts, self.actuals = (
            PathField(
                "A file" if name == "demand" else "One or more files",
                partial(choose_file, title=f"Past {name}", filters=TABLE_FILES),
                several=name != "demand",
            )
            for name in ("demand", "forecasts", "actuals")
        )
        self.columns = QLineEdit(placeholderText="The buses, or one total")
        self.dates = QLineEdit(placeholderText="All but the first weeks")
        self.coverages = QLineEdit(request.USUAL_COVERAGES)
        self.rules = QLineEdit(request.USUAL_RULES)
        self.task = ChoiceBox(choices={task: f"A {task}" for task in request.TASKS})
        self.fresh = QCheckBox("Start afresh")
        self.gap = QDoubleSpinBox(suffix="%", maximum=50, value=100 * request.USUAL_GAP)
        sheet = "For one sheet of a workbook, add a colon and its name."
        more = f"Choose again to add another file. {sheet}"
        self.add("Demand", self.demand, f"Past demand in MW, with dates. {sheet}")
        self.add("Its columns", self.columns, "Those that add up to the demand, between commas.")
        self.add("Forecasts", self.forecasts, f"A column for each renewable. {more}")
        self.add("Actuals", self.actuals, f"What each farm could have produced. {more}")
        self.add("Dates", self.dates, "As in 2026-03-02:2026-03-08. Put commas between ranges.")
        self.add("Coverages", self.coverages, "A robust plan is made for a band of each.")
        self.add("Rules", self.rules, "3+5 holds 3% of the demand plus 5% of wind and sun.")
        self.add("Task", self.task, "The days in a row that one core runs.")
        self.add("Gap", self.gap, "To which each day's schedule is proven.")
        self.add("", self.fresh, FRESH)

    def options(self, of_solve: Options) -> Options:
        return replace(of_solve, gap=self.gap.value() / 100, settle_caps=False)

    def work(self) -> Work:
        case = self.open_case()
        demand, forecasts, actuals = (
            f.entries for f in (self.demand, self.forecasts, self.actuals)
        )
        if not (demand and forecasts and actuals):
            raise UserError("Choose the files of past demand, forecasts and actuals.")
        sources = Sources(
            demand=demand[0],
            forecasts=forecasts,
            actuals=actuals,
            demand_columns=request.parse_names(self.columns.text()),
        )
        asked = request.Request(
            coverages=request.parse_coverages(self.coverages.text()),
            rules=request.parse_rules(self.rules.text()),
            dates=request.parse_dates(self.dates.text()),
            task=self.task.currentData(),
        )

        def run(context: Context) -> Report:
            context.update(Update("Reading the history", 0, 0))
            return backtest(read_history(case, sources), asked, context)

        return Work(run, sources.paths, fresh=self.fresh.isChecked())
