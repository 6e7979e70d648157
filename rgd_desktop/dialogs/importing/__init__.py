"""The dialog in which someone says what their own file's sheets and columns mean."""

from rgd_desktop.dialogs.importing.dialog import ImportDialog

__all__ = ["ImportDialog"]
