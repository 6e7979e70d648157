"""The printable PDF report."""

from rgd_desktop.views.report.contents import write_report

__all__ = ["write_report"]
