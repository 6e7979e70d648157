"""Figures, wording, colours and chart data for the screen and the exports."""
