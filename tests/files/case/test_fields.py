import pytest

from rgd_desktop.files.importers.headers import vocabulary
from rgd_desktop.files.schema import SETTINGS, SHEETS
from tests.case_manual import PAGE, current_page


def test_the_manual_is_in_step_with_the_field_table():
    assert PAGE.read_text("utf-8") == current_page(), "Run python -m tests.case_manual"


@pytest.mark.parametrize("fields", [SETTINGS, *(sheet.fields for sheet in SHEETS.values())])
def test_every_title_and_alias_leads_to_its_own_field(fields):
    for field in fields:
        for header in (field.title, *filter(None, field.aliases.split(","))):
            assert vocabulary(fields).match(header).field is field, header
