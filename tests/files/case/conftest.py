import pytest

from tests.workbooks import save_rows


@pytest.fixture
def saved(tmp_path):
    """`saved(sheets)` is the path of a workbook that holds these rows."""
    return lambda sheets, name="case.xlsx": save_rows(tmp_path / name, sheets)
