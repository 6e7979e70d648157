from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication, QImage

from rgd_desktop.reporting import geometry as shapes
from rgd_desktop.reporting.chart import CategoryAxis, Chart, DayAxis, Mark, NumberAxis, Series
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.chart.picture import chart_image
from rgd_desktop.views.theme import colours
from tests.views.examples import cells

CHART = Chart(
    title="Cut <b>here</b> & now",
    x=DayAxis(2, 12.0),
    series=(Series("=1+1", [12_000.25, np.inf], Mark.STACK, "#123456"),),
)


@pytest.fixture
def frame(qtbot):
    frame = ChartFrame()
    qtbot.addWidget(frame)
    frame.resize(800, 400)
    frame.show_chart(CHART)
    frame.show()
    qtbot.waitExposed(frame)
    return frame


def test_the_axis_is_in_megawatts_and_the_legend_is_clear_of_the_plot(frame):
    axis = frame.plot.axes["left"]
    assert axis.label.toPlainText().strip() == "MW"
    assert axis.autoSIPrefixScale == 1
    assert not frame.legend.geometry().intersects(frame.plot.geometry())


def test_the_cursor_is_drawn_where_it_reads(frame, qtbot):
    def shaded(period):
        at = frame.plot.mapFromScene(frame.plot.box.mapViewToScene(QPointF(period + 0.05, 500)))
        return frame.plot.grab().toImage().pixelColor(at).name() != colours().surface

    assert [shaded(0), shaded(1)] == [True, False]
    qtbot.keyClick(frame.plot, Qt.Key.Key_Right)
    assert [shaded(0), shaded(1)] == [False, True]


def test_the_read_out_shows_a_missing_value_as_a_dash():
    assert [CHART.readout(CHART.series[0], period) for period in (0, 1)] == ["12,000.2", "–"]


def test_copy_gives_a_picture_or_full_numbers_and_never_a_formula(frame):
    frame.copy_button.click()
    image = QGuiApplication.clipboard().image()
    assert image.pixelColor(image.width() // 4, image.height() // 2).name() == "#123456"
    frame.table_button.click()
    frame.copy_button.click()
    text = QGuiApplication.clipboard().text()
    assert text == "Period\tFrom\t'=1+1 (MW)\n1\t00:00\t12000.25\n2\t12:00\t\n"
    assert cells(frame.table) == [["1", "00:00", "12,000.2"], ["2", "12:00", "–"]]


def test_saves_as_png_and_svg_with_text_as_typed(frame, qtbot, pick_path, tmp_path):
    paths = (tmp_path / "chart.png", tmp_path / "chart.svg")
    for action, path in zip(frame.save_button.menu().actions(), paths, strict=True):
        pick_path(path.with_suffix(""))
        action.trigger()
        qtbot.waitUntil(path.exists)
    assert QImage(str(paths[0])).width() == 2200
    texts = [element.text for element in ElementTree.parse(paths[1]).findall(".//{*}text")]
    assert {CHART.title, "=1+1", "10,000", "MW"} <= set(texts)


def test_a_chart_with_no_series_cannot_be_copied(frame):
    frame.show_chart(Chart(title="Empty", x=DayAxis(2)))
    assert not frame.copy_button.isEnabled() and not frame.plot.isVisible()


def test_only_a_whole_day_is_labelled_by_the_clock():
    assert DayAxis(96, 0.25).ticks(4) == [(t, f"{t // 4:02d}:00") for t in range(0, 97, 24)]
    assert DayAxis(96, 0.25).name(5) == "Period 6 · 01:15–01:30"
    assert DayAxis(25).name(3) == "Period 4"


NUMBERS = st.one_of(st.floats(-1e9, 1e9), st.sampled_from([0.0, 1e-12, np.nan, np.inf]))


@st.composite
def charts(draw):
    count = draw(st.integers(1, 4))
    run = st.lists(NUMBERS, min_size=count, max_size=count)
    places = np.array(draw(st.lists(st.integers(-50, 50), min_size=count, max_size=count))) / 4
    axes = [DayAxis(count), CategoryAxis("c", tuple("abcd"[:count])), NumberAxis("n", places)]
    series = [
        Series("s", draw(run), mark, low=draw(run) if mark in (Mark.BAND, Mark.MIRROR) else None)
        for mark in draw(st.lists(st.sampled_from(Mark), min_size=1, max_size=3))
    ]
    unit = draw(st.sampled_from(["MW", "$", "%"]))
    return Chart(title="t", unit=unit, x=draw(st.sampled_from(axes)), series=tuple(series))


def test_any_chart_is_drawn_wholly_within_its_axes(frame):
    @settings(max_examples=60)
    @given(charts())
    def check(chart):
        frame.show_chart(chart)
        frame.grab()
        chart_image(chart)
        (left, right), (low, high) = frame.plot.box.viewRange()
        for shape in shapes.shapes_of(chart):
            assert left <= shape.x.min() and shape.x.max() <= right
            assert low - 1e-4 <= np.nanmin(shape.y) and np.nanmax(shape.y) <= high

    check()
