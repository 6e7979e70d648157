"""An equation has one name: in docs/model.md, in the model, and in the audit's faults."""

import re
from dataclasses import fields
from pathlib import Path

import numpy as np

from solver.audit.devices import DEVICES
from solver.data.schedule import Costs, Plan
from solver.model.model import Model
from solver.model.shadow_prices import PRICED_EQUATIONS
from tests.random_cases import ELEMENTS, random_real_day, with_quick_start

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "model.md").read_text("utf-8")
NUMBERED = re.findall(r"^\| (\d+) \| `([^`]+)`", PAGE, re.MULTILINE)
IN_MANUAL = {name for _, name in NUMBERED} - {"pin_…"}
CASE = with_quick_start(1, random_real_day(1, always=ELEMENTS))
MODEL = Model(CASE)
PLAN = Plan(**{name: least for name, (_, least, _) in MODEL.series.items()})
OF_DEVICES = {rule.equation for device in DEVICES for rule in device(CASE, PLAN).rules()}


def test_the_equations_are_numbered_in_order():
    assert [int(number) for number, _ in NUMBERED] == list(range(1, len(IN_MANUAL) + 2))


def test_the_manual_has_exactly_the_audits_equations():
    # Most other rules speak only when they are broken, so their names are read from the source.
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("solver/audit/**/*.py"))
    written = re.findall(r'[Rr]ule\(\s*"(\w+)"|\[(\w+)\]\."(?!")', source)
    assert OF_DEVICES | set(np.ravel(written)) - {""} == IN_MANUAL


def test_the_model_and_the_audit_name_each_devices_limits_alike():
    # A row that only defines one of the model's own variables is named after that variable.
    own = set(MODEL.variables) - IN_MANUAL
    limits = {n for n in MODEL.families if n.split("_if_")[0] not in own and "pin_" not in n}
    # The model holds these two as bounds, with no rows.
    assert limits | {"commitment", "cap_range"} == OF_DEVICES
    assert limits >= set(PRICED_EQUATIONS)


def test_the_manual_names_every_decision_and_cost():
    assert [f.name for f in fields(Plan) + fields(Costs) if f"`{f.name}`" not in PAGE] == []
