import pytest
from PySide6.QtCore import Qt

from rgd_desktop.dialogs.importing.dialog import ImportDialog
from rgd_desktop.files.case import build_case, read_tables, remembered_tables
from rgd_desktop.files.importers.mapping import load_mapping
from tests.small_day import day, foreign_day
from tests.workbooks import save_rows


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: not dialog.worker.busy, timeout=30_000)


@pytest.fixture
def opened(qtbot, settle):
    def open_dialog(path):
        dialog = ImportDialog(path)
        qtbot.addWidget(dialog)
        dialog.show()
        settle(dialog)
        return dialog

    return open_dialog


def choose(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def test_answers_lead_to_the_case_and_tomorrow_needs_none(opened, settle, pick_path, tmp_path):
    sheets = foreign_day()
    path = save_rows(tmp_path / "today.xlsx", sheets)
    assert remembered_tables(path) is None
    dialog = opened(path)
    assert dialog.status.text().startswith("3 questions")
    for field in (None, "Cost ($/MWh)", "Quadratic cost ($/MW2h)"):
        assert not dialog.import_button.isEnabled()
        if field:
            choose(dialog.sheets.column_choices.field, field)
            settle(dialog)
        dialog.sheets.confirm.click()
        settle(dialog)
    pick_path(tmp_path / "ours.json")
    dialog.save_button.click()
    dialog.import_button.click()
    assert build_case(dialog.tables)[0].units.cost.tolist() == [20.25, 35.5]

    sheets["Plant"][1][4] = 22
    tomorrow = save_rows(tmp_path / "tomorrow.xlsx", sheets)
    assert remembered_tables(tomorrow)["Units"].column("Cost ($/MWh)") == (22, 35.5)
    assert read_tables(tomorrow, load_mapping(tmp_path / "ours.json")) == remembered_tables(
        tomorrow
    )


def test_a_sheets_unit_and_a_missing_value_are_given(opened, settle, qtbot, tmp_path):
    sheets = day()
    sheets["Renewables"] = [row[:3] for row in sheets["Renewables"]]
    dialog = opened(save_rows(tmp_path / "case.xlsx", sheets))
    assert "Ready" in dialog.status.text()
    dialog.sheets.names.setCurrentRow(list(sheets).index("Demand"))
    assert dialog.sheets.model.index(1, 1).data() == "101.5"
    choose(dialog.sheets.sheet_choices.unit, "kW")
    settle(dialog)
    entry = dialog.values.entries["Renewables", "Real-time curtailment price ($/MWh)"]
    qtbot.keyClicks(entry, "2.5")
    qtbot.keyClick(entry, Qt.Key.Key_Return)
    settle(dialog)
    assert dialog.isVisible()
    dialog.import_button.click()
    case, _ = build_case(dialog.tables)
    assert case.demand[1, 1] == 0.1015
    assert case.renewables.realtime_curtailment_price.tolist() == [2.5, 2.5]


def test_a_damaged_file_cannot_be_imported(opened, tmp_path):
    (tmp_path / "case.xlsx").write_text("nonsense")
    dialog = opened(tmp_path / "case.xlsx")
    assert "cannot be read" in dialog.status.text()
    assert not dialog.import_button.isEnabled()
