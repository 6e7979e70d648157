"""What the user sets for each study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QSpinBox

from rgd_desktop.dialogs.studies.fields import FRESH, Form, PathField, Work
from rgd_desktop.studies import batch, methods, paper, replay, replay_report, worth_of_caps
from rgd_desktop.studies.actuals import read_actuals
from rgd_desktop.studies.backtest import report, request
from rgd_desktop.studies.backtest.reading import Sources, read_history
from rgd_desktop.studies.backtest.running import backtest
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.report import Report
from rgd_desktop.studies.sweep import sweep
from rgd_desktop.studies.values import parse_deviations, parse_values
from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file, choose_folder
from rgd_desktop.views.widgets.pieces import ChoiceBox, label
from solver.data.case import Case
from solver.data.result import Options
from solver.errors import UserError
from solver.solve import METHODS
from solver.studies.parameters import PARAMETERS
from solver.studies.random_days import Sampling


class CapsForm(Form):
    title, short_title = worth_of_caps.TITLE, "Worth of caps"
    purpose = "Solves the day with planned caps, and again with real-time curtailment only."

    def __init__(self) -> None:
        super().__init__()
        self.factors = QLineEdit("1")
        meaning = "Compare with the reserve limits multiplied by each of these, as in 1, 0.5, 0.3."
        self.add("Reserve limits (×)", self.factors, meaning)

    def work(self) -> Work:
        case, factors = self.open_case(), parse_values(self.factors.text())
        return Work(partial(worth_of_caps.compare_caps, case, factors))


class ReplayForm(Form):
    title, short_title = replay_report.TITLE, "Out of sample"
    purpose = "Replays the schedules with and without caps on random days, or on your actuals."

    def __init__(self) -> None:
        super().__init__()
        self.deviations = QLineEdit(placeholderText="From the bands")
        self.days = QSpinBox(minimum=1, maximum=replay.MOST_DAYS, value=Sampling.days)
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.farms, self.periods = (QDoubleSpinBox(maximum=1, singleStep=0.1) for _ in range(2))
        self.actuals = PathField("None", lambda at: choose_file(at, "Actual outputs", TABLE_FILES))
        self.sheet = QLineEdit(placeholderText="The only one")
        self.schedule = PathField(
            "Solve now", lambda at: choose_file(at, "Exported schedule", "Schedule (*.xlsx)")
        )
        sizes = "30 (MW), 10% (of the forecast) or 50%band (of half the band, as when blank)"
        self.add("Deviation", self.deviations, f"Standard deviations between commas, as {sizes}.")
        self.add("Days", self.days, "How many random days to replay.")
        self.add("Seed", self.seed, "The same seed gives the same days.")
        self.add("Farm correlation", self.farms, "Between the errors of any two farms.")
        self.add("Period correlation", self.periods, "Between a farm's errors in periods in a row.")
        self.add("Actuals", self.actuals, "What each farm could produce, in place of random days.")
        self.add("Sheet", self.sheet, "The sheet that holds the actuals, if there are several.")
        self.add("Schedule", self.schedule, "A schedule that was exported for this case.")
        self.actuals.changed.connect(self._show_relevant)
        self._show_relevant()

    def work(self) -> Work:
        case, actuals, path = self.open_case(), self.actuals.path, self.schedule.path
        text, sheet = self.deviations.text().strip(), self.sheet.text().strip() or None
        sampling = Sampling(
            days=self.days.value(),
            seed=self.seed.value(),
            farm_correlation=self.farms.value(),
            period_correlation=self.periods.value(),
        )

        def run(context: Context) -> Report:
            if actuals is not None:
                outcomes = read_actuals(actuals, case, sheet)
            else:
                deviations = parse_deviations(text) if text else ()
                outcomes = replay.random_outcomes(case, deviations, sampling)
            schedule = None if path is None else replay.exported_schedule(path, case, context.stop)
            return replay.out_of_sample(case, outcomes, context, schedule)

        return Work(run, [each for each in (actuals, path) if each is not None])

    def _show_relevant(self) -> None:
        is_random = self.actuals.path is None
        for widget in (self.deviations, self.days, self.seed, self.farms, self.periods):
            self.rows.setRowVisible(widget, is_random)
        self.rows.setRowVisible(self.sheet, not is_random)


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


class SweepForm(Form):
    title = short_title = "Sweep"
    purpose = "Solves the day for each value of one parameter."

    def __init__(self) -> None:
        super().__init__()
        titles = {name: each.title for name, each in PARAMETERS.items()}
        self.parameter, self.values = ChoiceBox(choices=titles), QLineEdit()
        self.compare, self.fresh = QCheckBox("With and without caps"), QCheckBox("Start afresh")
        self._meaning = label(role="muted", wrap=True)
        self.add("Vary", self.parameter, "What the sweep changes in the case.")
        self.add("Values", self.values, "As in 1, 1.5, 2, or a range FROM:TO:STEP as in 1:3:0.5.")
        self.rows.addRow(self._meaning)
        self.add("", self.compare, "Solve each value twice.")
        self.add("", self.fresh, FRESH)
        self.parameter.currentIndexChanged.connect(self._suggest)

    def set_case(self, case: Case | None) -> None:
        super().set_case(case)
        if not self.values.isModified():
            self._suggest()

    def work(self) -> Work:
        name, values = self.parameter.currentData(), parse_values(self.values.text())
        study = partial(sweep, self.open_case(), name, values, compare=self.compare.isChecked())
        return Work(study, fresh=self.fresh.isChecked())

    def _suggest(self) -> None:
        parameter = PARAMETERS[self.parameter.currentData()]
        values = () if self.case is None else parameter.usual_values(self.case)
        self.values.setText(", ".join(f"{value:g}" for value in values))
        self._meaning.setText(parameter.meaning)


class BatchForm(Form):
    title = short_title = batch.TITLE
    purpose = "Solves every case in a folder. If it is stopped, it resumes where it left off."
    needs_case = False

    def __init__(self) -> None:
        super().__init__()
        self.cases = PathField("A folder", lambda at: choose_folder(at, "Folder of cases"))
        self.schedules = PathField("Not kept", lambda at: choose_folder(at, "Write schedules in"))
        self.fresh = QCheckBox("Start afresh")
        self.add("Cases", self.cases, "A folder of cases, or a pattern such as june/*.xlsx.")
        self.add("Schedules", self.schedules, "The folder in which to write each case's schedule.")
        self.add("", self.fresh, FRESH)

    def work(self) -> Work:
        place, schedules = self.cases.path, self.schedules.path
        if place is None:
            raise UserError("Choose the folder that holds the cases.")

        def run(context: Context) -> Report:
            work.inputs.extend(batch.find_cases([place]))
            return batch.batch(work.inputs, context, schedules=schedules)

        work = Work(run, fresh=self.fresh.isChecked())
        return work


class _ChoiceForm(Form):
    def __init__(self, titles: Mapping[str, str]) -> None:
        super().__init__()
        self.boxes = {key: QCheckBox(title) for key, title in titles.items()}
        for box in self.boxes.values():
            box.setChecked(True)
            self.add("", box, "")

    def chosen(self) -> list[str]:
        if not (keys := [key for key, box in self.boxes.items() if box.isChecked()]):
            raise UserError("Tick at least one box.")
        return keys


class MethodsForm(_ChoiceForm):
    title, short_title = methods.TITLE, "Methods"
    purpose = "Solves the day with each method. The paper's two can take the whole time limit."

    def __init__(self) -> None:
        meanings = ("the default", "the paper's Algorithm 1", "nested C&&CG")
        super().__init__({m: f"{m}: {text}" for m, text in zip(METHODS, meanings, strict=True)})

    def work(self) -> Work:
        return Work(partial(methods.compare_methods, self.open_case(), self.chosen()))


class PaperForm(_ChoiceForm):
    title = short_title = paper.TITLE
    purpose = "Repeats the paper's experiments on the samples. Many take the whole time limit."
    needs_case = False

    def __init__(self) -> None:
        super().__init__({key: part.name for key, part in paper.PARTS.items()})

    def work(self) -> Work:
        return Work(partial(paper.paper_tables, self.chosen()))


FORMS: dict[str, Callable[[], Form]] = {
    "caps": CapsForm,
    "replay": ReplayForm,
    "backtest": BacktestForm,
    "sweep": SweepForm,
    "batch": BatchForm,
    "methods": MethodsForm,
    "paper": PaperForm,
}
