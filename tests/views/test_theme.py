import pytest
from PySide6.QtGui import QColor

from rgd_desktop.locations import resource_path
from rgd_desktop.reporting.palette import DARK, LIGHT, farm_colour
from rgd_desktop.views.overview_page import OverviewView
from rgd_desktop.views.theme import apply_theme, colours, icon
from tests.views.examples import plotted, ring_case, unlike_numbers


def contrast(*pair):
    """The contrast ratio of WCAG 2."""

    def luminance(colour):
        parts = QColor(colour).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted(map(luminance, pair))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_text_is_legible_on_every_background(theme):
    for ink in (theme.text, theme.muted, theme.accent, theme.good, theme.warning, theme.bad):
        assert min(contrast(ink, theme.surface), contrast(ink, theme.window)) >= 4.5
    for fill in (theme.good_fill, theme.warning_fill, theme.bad_fill, theme.info_fill):
        assert contrast(theme.text, fill) >= 4.5


def test_twenty_one_farms_have_colours_of_their_own():
    assert len({farm_colour(farm) for farm in range(21)}) == 21


def test_every_icon_draws(qtbot):
    for path in resource_path("icons").glob("*.svg"):
        assert not icon(path.stem).pixmap(16).isNull()


def test_an_open_chart_follows_the_theme(open_view, qtbot, qapp, request):
    request.addfinalizer(lambda: qapp.setStyleSheet(""))
    case = ring_case()
    view = open_view(OverviewView, case, unlike_numbers(case))

    def ink():
        return plotted(view.frame)["Total"][0].opts["pen"].color().name()

    for name, theme in (("dark", DARK), ("light", LIGHT)):
        apply_theme(name)
        assert colours() is theme
        qtbot.waitUntil(lambda: ink() == colours().text)
