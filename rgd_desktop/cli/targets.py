"""Checking, before long work, that the case which it changes can be written."""

from collections.abc import Sequence
from pathlib import Path

from rgd_desktop.errors import UserError
from rgd_desktop.files.atomic import check_writable


def check_case_target(target: Path, sources: Sequence[Path]) -> None:
    if target.suffix.lower() != ".xlsx":
        raise UserError(f"A case is written as .xlsx. Name it {target.stem or 'case'}.xlsx.")
    check_writable(target, keep=sources)
