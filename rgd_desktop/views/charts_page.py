"""Every chart of the day in one column, on one time axis, with filters for farms and units."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabBar, QVBoxLayout

from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.day_charts import sections
from rgd_desktop.reporting.day_charts.system import convergence_chart
from rgd_desktop.reporting.grouping import Choice, groupings
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.chart.link import DayLink
from rgd_desktop.views.page import View
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.chooser import Chooser
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import ChoiceBox, scrolling
from rgd_desktop.views.widgets.slices import Slices, Steps
from solver.data.case import Case

SECTIONS = (*sections.SECTIONS, "Convergence")
_PLOT_HEIGHT, _FARM_PLOT_HEIGHT = 225, 150


class ChartsView(View):
    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._link, self._live = DayLink(state, self), Slices(self)
        self._frames: dict[str, list[ChartFrame]] = {section: [] for section in SECTIONS}
        self._boxes = {section: QVBoxLayout() for section in SECTIONS}
        self.farms, self.units, self.sections = Chooser("farm"), Chooser("unit"), QTabBar()
        self.grouping = ChoiceBox("Group the charts", snug=True)
        self._offered: object = None
        charts = vbox(*self._boxes.values(), STRETCH, margins=(9, 0, 9, 9), spacing=8)
        self.scroller = scrolling(panel(charts))
        self._arrange()
        self.farms.changed.connect(self.refresh)
        self.units.changed.connect(self.refresh)
        self.grouping.currentIndexChanged.connect(self.refresh)
        self.sections.currentChanged.connect(self._scroll_to)
        self.sections.tabBarClicked.connect(self._scroll_to)
        self.scroller.verticalScrollBar().valueChanged.connect(self._follow_scrolling)
        state.iterations_changed.connect(self._follow_solve)

    @property
    def settled(self) -> bool:
        return super().settled and not self._live.busy

    def frames(self, section: str) -> list[ChartFrame]:
        """The frames that a section shows at present."""
        return [frame for frame in self._frames[section] if not frame.isHidden()]

    def draw(self, case: Case) -> Steps:
        self._live.cancel()
        self.farms.set_names(case.renewables.names)
        self.units.set_names(case.units.names)
        self.units.setEnabled(self.state.schedule is not None)
        self._offer_groupings(case)
        choice = Choice(self.farms.chosen, self.units.chosen, self.grouping.currentData())
        for section in sections.SECTIONS:
            charts = sections.section_charts(section, case, self.state.schedule, choice)
            yield from self._draw_section(section, charts)
        yield from self._draw_convergence()
        self._follow_scrolling()

    def _offer_groupings(self, case: Case) -> None:
        """The user's choice is kept for as long as the same groupings are on offer."""
        offered, usual = groupings(case), Choice.usual(case).grouping
        if (offered, usual) != self._offered:
            self._offered = offered, usual
            with QSignalBlocker(self.grouping):
                self.grouping.offer({by: f"By {by or 'name'}" for by in ("", *offered)}, usual)
            self.grouping.setEnabled(bool(offered))

    def _draw_convergence(self) -> Steps:
        iterations = self.state.iterations
        charts = [convergence_chart(iterations)] if iterations else []
        yield from self._draw_section("Convergence", charts)

    def _draw_section(self, section: str, charts: list[Chart]) -> Steps:
        frames = self._frames[section]
        for frame in frames[len(charts) :]:
            frame.hide()
        with QSignalBlocker(self.sections):
            self.sections.setTabVisible(SECTIONS.index(section), bool(charts))
        for place, chart in enumerate(charts):
            yield
            if place == len(frames):
                frames.append(self._link.new_frame())
                frames[place].hide()
                self._boxes[section].addWidget(frames[place])
                yield
            height = _PLOT_HEIGHT if len(charts) <= 2 else _FARM_PLOT_HEIGHT
            frames[place].plot.setMinimumHeight(height if chart.series else 0)
            self._link.show(frames[place], chart)

    def _follow_solve(self) -> None:
        if self.isVisible():
            self._live.start(self._draw_convergence())
        else:
            self.refresh()

    def _scroll_to(self, place: int) -> None:
        if place >= 0 and (frames := self.frames(SECTIONS[place])):
            self.scroller.verticalScrollBar().setValue(frames[0].y())
            self._mark_section(place)

    def _follow_scrolling(self) -> None:
        reading = self.scroller.verticalScrollBar().value() + _FARM_PLOT_HEIGHT / 2
        tops = [
            (k, shown[0].y()) for k, name in enumerate(SECTIONS) if (shown := self.frames(name))
        ]
        if tops:
            passed = [place for place, top in tops if 0 < top <= reading]
            self._mark_section(max(passed, default=tops[0][0]))

    def _mark_section(self, place: int) -> None:
        with QSignalBlocker(self.sections):
            self.sections.setCurrentIndex(place)

    def _arrange(self) -> None:
        for section in SECTIONS:
            self.sections.addTab(section)
        self.sections.setExpanding(False)
        self.grouping.setToolTip("Add units and farms together by their Technology, Zone or Owner")
        bar = hbox((self.sections, 1), self.grouping, self.farms, self.units, margins=(9, 6, 9, 0))
        self.set_content(panel(vbox(bar, self.scroller, margins=0)))
