"""The out-of-sample test, with and without caps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from rgd_desktop.files.schedule import open_schedule
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.replay_report import Tested, replay_report
from rgd_desktop.studies.report import Report, model_name
from solver.arrays import Floats
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Result, ShouldStop, Status
from solver.errors import UserError
from solver.studies.jobs import Job, Run, summarise
from solver.studies.parameters import uncertain
from solver.studies.random_days import Deviation, Sampling, Scale, inside_set, random_days
from solver.studies.trial import try_out

MOST_DAYS = 100_000
MOST_READINGS = 20_000_000
"""Days × renewables × periods."""


@dataclass(frozen=True)
class Outcomes:
    """The days to replay: some sets of them, each with its name."""

    sets: dict[str, Callable[[], Floats]]
    notes: tuple[str, ...]


def random_outcomes(case: Case, deviations: Sequence[Deviation], sampling: Sampling) -> Outcomes:
    """With no deviation given, it takes one at which the band holds 95% of the outcomes."""
    banded = (case.renewables.upper > case.renewables.lower).any()
    usual = Deviation(50, Scale.BAND) if banded else Deviation(10, Scale.FORECAST)
    most = min(MOST_DAYS, MOST_READINGS // max(case.renewables.forecast.size, 1))
    if not 1 <= sampling.days <= most:
        raise UserError(f"This case can be replayed on 1 to {most:,} days. Give a number of those.")
    if sampling.seed < 0:
        raise UserError("The seed must be a whole number from 0.")
    if not (0 <= sampling.farm_correlation <= 1 and 0 <= sampling.period_correlation <= 1):
        raise UserError("A correlation must lie from 0 to 1.")
    notes = [
        f"Outcomes are normal round the forecast, within 0 and each farm's capacity: seed "
        f"{sampling.seed}, correlation {sampling.farm_correlation:g} between farms and "
        f"{sampling.period_correlation:g} between periods."
    ]
    if (~uncertain(case) & (case.renewables.forecast > 0)).any():
        notes.append("Where a band has no width, output keeps to the forecast.")
    sets = {
        f"σ {each}": partial(random_days, case, each, sampling) for each in deviations or [usual]
    }
    return Outcomes(dict(sets), tuple(notes))


def exported_schedule(path: Path, case: Case, stop: ShouldStop | None = None) -> Result:
    """The schedule in a workbook that was exported for this case, audited again."""
    saved = open_schedule(path, stop=stop)
    # A schedule may have chosen its own commitment, which its counterpart then shares.
    on = case.commitment
    same_shape = saved.case.commitment.shape == on.shape
    if not same_shape or case_hash(replace(saved.case, commitment=on)) != case_hash(case):
        raise UserError(f"{path.name} is the schedule of another case. Use it as the case too.")
    return saved.result


def out_of_sample(
    case: Case, outcomes: Outcomes, context: Context, schedule: Result | None = None
) -> Report:
    """`schedule` stands for its own model. Whatever else is needed is solved first."""
    if not len(case.renewables):
        raise UserError("The case has no renewables, so there is no outcome to replay.")
    if schedule is not None and schedule.schedule is not None:
        on = schedule.schedule.plan.commitment
        case = case if np.array_equal(on, case.commitment) else replace(case, commitment=on)
    results, runs = _schedules(case, context, schedule)
    plans = {model: each.schedule for model, each in results.items() if each.schedule is not None}
    tested: list[Tested] = []
    clock, total = Clock(stop=context.stop), len(outcomes.sets) * len(plans)
    try:
        for name, make_days in outcomes.sets.items():
            available = make_days() if plans else np.zeros((0, *case.renewables.forecast.shape))
            inside = inside_set(case, available)
            for use_caps, each in plans.items():
                news = f"{model_name(use_caps)}, {name}: replaying"
                context.update(Update(news, len(tested), total))
                trial = try_out(case, each.plan, available, capped=use_caps, clock=clock)
                tested.append(Tested(name, use_caps, each.costs, inside, trial))
    except Interrupted:
        pass
    report = replay_report(case, tested, outcomes.notes)
    return replace(report, runs=runs, stopped=context.stop())


def _schedules(
    case: Case, context: Context, given: Result | None
) -> tuple[dict[bool, Result], tuple[Run, ...]]:
    asked = {model: replace(context.options, use_caps=model) for model in (True, False)}
    results = {m: context.solved[case, o] for m, o in asked.items() if (case, o) in context.solved}
    if given is not None:
        results[given.options.use_caps] = given
    runs = {model: summarise(model_name(model), case, each) for model, each in results.items()}

    def take(_: Case, result: Result) -> None:
        results[model := result.options.use_caps] = result
        if result.status is Status.OPTIMAL:
            context.solved[case, asked[model]] = result

    missing = [model for model in asked if model not in results]
    jobs = [Job(model_name(m), lambda: case, asked[m], take=take) for m in missing]
    runs |= zip(missing, context.afresh().run(jobs) if jobs else (), strict=True)
    return {m: results[m] for m in asked if m in results}, tuple(runs[m] for m in asked)
