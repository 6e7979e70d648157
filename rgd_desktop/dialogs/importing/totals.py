"""The totals of what is about to be imported."""

from html import escape

from PySide6.QtWidgets import QTextBrowser


class TotalsPanel(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Totals")
        self.setTabChangesFocus(True)

    def show_totals(self, totals: list[tuple[str, str]]) -> None:
        rows = (
            f'<tr><th align="left" style="white-space: nowrap; padding-right: 12px">{name}</th>'
            f"<td>{escape(text)}</td></tr>"
            for name, text in totals
        )
        self.setHtml(f'<table cellspacing="3">{"".join(rows)}</table>')
