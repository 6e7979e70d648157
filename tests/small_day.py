"""One small day as plain rows, for tests that rewrite it the ways that people do."""

import csv
from dataclasses import replace

import pytest

from rgd_desktop.files.case import (
    build_case,
    read_case,
    read_tables,
    tables_from_case,
    tables_from_rows,
    valid_case,
)
from rgd_desktop.files.problems import CaseError


def day(periods=4):
    """Three buses in a ring, two units and two farms. No two values in a series are alike."""

    def series(names, firsts):
        return [["Period", *names]] + [
            [t + 1, *(first + 1.5 * t for first in firsts)] for t in range(periods)
        ]

    return {
        "Settings": [["Setting", "Value"], ["Format version", 1], ["Spatial budget", 1.5]],
        "Units": [
            ["Unit", "Bus", "Min (MW)", "Max (MW)", "Cost ($/MWh)", "Ramp up (MW/h)"],
            ["G1", 1, 10, 1200.5, 20.25, 120],
            ["G2", 4, 0, 150, 35.5, 90],
        ],
        "Lines": [
            ["Line", "From bus", "To bus", "Reactance (pu)", "Limit (MW)"],
            ["L1", 1, 2, 0.1, 200],
            ["L2", 2, 4, 0.25, 150],
            ["L3", 1, 4, 0.05, None],
        ],
        "Renewables": [
            [
                "Renewable",
                "Bus",
                "Planned curtailment cost ($/MW2h)",
                "Real-time curtailment cost ($/MW2h)",
            ],
            ["W1", 2, 0.1, 1],
            ["W2", 4, 0.2, 2],
        ],
        "Demand": series([2, 4], [100, 60]),
        "Forecast": series(["W1", "W2"], [40, 20]),
    }


def clean_case(sheets=None):
    """The case, built without the code that finds layouts."""
    return valid_case(tables_from_rows(sheets or day()))[0]


def assert_same(path, sheets=None):
    """But for the start, which clock times give and numbered periods do not."""
    case = replace(read_case(path), start=None, time_zone="")
    assert tables_from_case(case) == tables_from_case(clean_case(sheets))


def told(path):
    """Everything said about a file that can be opened."""
    return "\n".join(map(str, build_case(read_tables(path))[1]))


def errors(path):
    """The text of the errors, by place."""
    with pytest.raises(CaseError) as caught:
        read_case(path)
    return {p.place: p.text for p in caught.value.problems if p.severity == "error"}


def add_column(rows, title, *cells):
    for row, cell in zip(rows, [title, *cells], strict=True):
        row.append(cell)


def relabel(sheets, labels, names=("Demand", "Forecast")):
    for name in names:
        for row, text in zip(sheets[name][1:], labels, strict=True):
            row[0] = text


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def save_folder(folder, sheets, encoding="utf-8", prefix="", **dialect):
    folder.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        with (folder / f"{prefix}{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, **dialect).writerows(rows)
    return folder


def foreign_day():
    """`day()` in a layout that needs three answers: the sheet Plant and the columns a and b."""
    sheets = day()
    sheets["Plant"] = sheets.pop("Units")
    sheets["Plant"][0][4] = "a"
    add_column(sheets["Plant"], "b", 0, 0)
    return sheets
