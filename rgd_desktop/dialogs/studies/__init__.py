"""The studies window: a button for each study, with its chart, table, progress and export."""

from rgd_desktop.dialogs.studies.window import StudiesWindow

__all__ = ["StudiesWindow"]
