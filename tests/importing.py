"""Importing as someone does who confirms every suggestion."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import read_case
from rgd_desktop.files.networks.converting import convert
from rgd_desktop.files.networks.formats import network_format
from solver.data.result import Options
from solver.solve import solve

MISREAD = Path(__file__).parent / "cases" / "misread"
GRID_MODELS = MISREAD.parent / "grid_models"
CURTAILMENT = {"Planned curtailment cost ($/MW2h)": 0.1, "Real-time curtailment cost ($/MW2h)": 1}


def rgd(*words):
    return main([str(word) for word in words])


def accepted(source, folder, *flags, **values):
    """The case that `rgd convert` writes from its own proposal, with `values` added."""
    mapping, target = folder / "proposed.json", folder / "accepted.xlsx"
    assert rgd("convert", source, "--propose", mapping, *flags) == 0
    record = json.loads(
        mapping.read_text("utf-8"),
        object_hook=lambda part: {key: part[key] for key in part if key != "question"},
    )
    record["values"] = {"Renewables": CURTAILMENT, "Settings": {"Band (%)": 0}} | values
    mapping.write_text(json.dumps(record))
    assert rgd("convert", source, target, "--mapping", mapping, *flags) == 0
    return read_case(target)


def cost(case):
    return solve(case, Options(gap=1e-7, threads=1)).total_cost


def read_model(path, day=None):
    """A grid model's tables, read in this process, which is quicker."""
    with TemporaryDirectory() as scratch:
        return convert(path, network_format(path), day, Path(scratch))
