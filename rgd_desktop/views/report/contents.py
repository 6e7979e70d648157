"""What the report holds, section by section. It uses no widget, so a worker may write it."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.files.atomic import replacing
from rgd_desktop.reporting import explanations, overview, words
from rgd_desktop.reporting.columns import TableData
from rgd_desktop.reporting.day_charts import renewables, system
from rgd_desktop.reporting.day_charts.sections import SECTIONS, section_charts
from rgd_desktop.reporting.figures import cautions
from rgd_desktop.reporting.grouping import Choice
from rgd_desktop.reporting.network.moment import Moment
from rgd_desktop.reporting.network.positions import bus_positions
from rgd_desktop.reporting.network.scene import Shot, build_scene
from rgd_desktop.reporting.overview import Listing, Row
from rgd_desktop.reporting.palette import LIGHT
from rgd_desktop.reporting.report_tables import report_tables
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.reporting.why import limits
from rgd_desktop.reporting.why.prices import price_chart
from rgd_desktop.reporting.why.reasons import Reasons, reasons_for
from rgd_desktop.views.chart.picture import use_font
from rgd_desktop.views.network.drawing import blank_image, draw_grid
from rgd_desktop.views.network.key import paint_key
from rgd_desktop.views.report.pages import DOTS_PER_INCH, Pages
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import Result, ShouldStop
from solver.data.schedule import Schedule

_RANKED = 8
_KEPT_TOGETHER = 25
"""Rows: a table of one day's hours is not split between pages."""
_MOST_ROWS = 500
"""Eight pages of one table are more than anyone reads on paper."""


def write_report(
    path: Path,
    case: Case,
    result: Result,
    *,
    doubts: Iterable[str] = (),
    keep: Iterable[Path | None] = (),
    stop: ShouldStop | None = None,
) -> None:
    """Write a result as a PDF. `doubts` are about its inputs. No file in `keep` is replaced."""
    buffer, clock, name = QBuffer(), Clock(stop=stop), case.name or "Untitled case"
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(DOTS_PER_INCH)
    writer.setTitle(name)
    writer.setCreator(f"{PRODUCT} {VERSION}")
    day, written = Timetable.of(case).title, f"written {datetime.now():%Y-%m-%d %H:%M}"
    footer = " · ".join(filter(None, [name, day, f"{PRODUCT} {VERSION}", written]))
    with QPainter(writer) as painter:
        pages = Pages(writer, painter, footer, clock)
        pages.text(name, 20, LIGHT.text, bold=True)
        pages.text("Day-ahead robust dispatch" + (day and f" for {day}"), 12)
        pages.banner(words.headline(result))
        if warnings := [*cautions(result, case), *doubts]:
            pages.banner(words.Headline("warning", "Before you use it", "\n".join(warnings)))
        if result.schedule is not None:
            reasons = reasons_for(case, result.schedule)
            _overview(pages, result, reasons)
            _charts(pages, case, result, result.schedule)
            _network(pages, case, result.schedule, clock)
            for table in report_tables(reasons):
                _table(pages, table)
            for title, sentences in overview.what_was_proven(result.audit).items():
                pages.heading(title)
                pages.text("\n".join(f"• {sentence}" for sentence in sentences), 9)
        _notes(pages, case)
    with replacing(path, keep=keep) as temporary:
        temporary.write_bytes(buffer.data().data())


def _overview(pages: Pages, result: Result, reasons: Reasons) -> None:
    case, schedule = reasons.case, reasons.schedule
    pages.figures(overview.result_figures(case, result, schedule))
    chart = renewables.expected_curtailment_chart(case, schedule, Choice.usual(case))
    pages.chart(chart, 320)
    pages.listings(overview.cost_listing(schedule.costs), _settings(case, result))
    pages.listings(
        overview.curtailed_farms(case, schedule, _RANKED, chart),
        overview.reserve_holders(case, schedule, _RANKED),
        limits.binding_flows(case, reasons.limits, _RANKED),
    )


def _settings(case: Case, result: Result) -> Listing:
    bound = "not proven" if result.lower_bound is None else words.money(result.lower_bound)
    rows = [
        Row("Periods", f"{case.periods} of {case.period_hours:.4g} h"),
        *(
            Row(each.title, f"{each.value} {each.caption}")
            for each in overview.budget_figures(case)
        ),
        Row("Curtail below forecast", "yes" if case.curtail_below_forecast else "no"),
        Row("Method", result.options.method + ("" if result.options.use_caps else ", no caps")),
        Row("Gap asked for", words.percent(result.options.gap)),
        Row("Lower bound", bound),
    ]
    return Listing("Settings and proof", rows)


def _charts(pages: Pages, case: Case, result: Result, schedule: Schedule) -> None:
    choice = Choice.usual(case)
    charts = [chart for name in SECTIONS for chart in section_charts(name, case, schedule, choice)]
    # The first, of the expected curtailment, is on the first page.
    for chart in charts[bool(case.renewables) :]:
        pages.chart(chart, 226)
    if schedule.prices is not None:
        pages.chart(price_chart(case, schedule.prices), 226)
    if result.iterations:
        pages.chart(system.convergence_chart(result.iterations), 220)


def _network(pages: Pages, case: Case, schedule: Schedule, clock: Clock) -> None:
    if not len(case.lines):
        return
    moments = [Moment(case, schedule, period) for period in range(case.periods)]
    moment = max(moments, key=lambda each: float((each.loading**8).sum()))
    when = words.period_name(case, moment.period)
    pages.heading(f"Scheduled flows when the lines are fullest: {when}", 440)
    area = pages.take(400, 2)
    # Drawn larger and then shrunk, since paper shows finer detail than a screen.
    scene = build_scene(case, bus_positions(case, clock))
    shot = Shot.whole(scene, 1.5 * area.width(), 1.5 * area.height())
    image = blank_image(shot, LIGHT, 2)
    for _ in draw_grid(image, shot, moment, LIGHT):
        clock.check()
    pages.image(area, image)
    use_font(pages.painter, 9)
    paint_key(pages.painter, pages.take(28), moment, LIGHT)


def _table(pages: Pages, table: TableData) -> None:
    rows = len(table.columns[0].cells)
    pages.heading(table.title, 16 * (min(rows, _KEPT_TOGETHER) + 3))
    shortened = f" The first {_MOST_ROWS} of {rows:,} rows are shown." * (rows > _MOST_ROWS)
    pages.text(table.note + shortened, 9)
    pages.table(table.columns, _MOST_ROWS)


def _notes(pages: Pages, case: Case) -> None:
    pages.heading("Notes", 200)
    for term, meaning in (explanations.TERMS | {"Source of the case": case.source}).items():
        pages.text(f"{term}. {meaning}" if meaning else "", 9)
