"""The options of a solve: their dialog, and their memory between sessions."""

from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QWidget

from rgd_desktop.document.runs import METHOD_NAMES
from rgd_desktop.preferences import preferences
from rgd_desktop.views.widgets.messages import Question
from rgd_desktop.views.widgets.pieces import ChoiceBox, tooltip
from solver.data.result import Options

_GAP_HELP = (
    "The solve ends once its schedule is proven to cost no more than this share above the "
    "cheapest robust schedule. A wider gap ends sooner; the schedule is just as robust."
)
_SETTLE_HELP = (
    "Most of the cost is fuel that no cap affects, so the caps may be far from the best when the "
    "gap is met. This goes on until they stop moving, or says that they may still move."
)
_TIME_HELP = "After this long the solve ends with the best robust schedule so far, and says so."
_METHOD_HELP = (
    "Adaptive is the fast method for daily use. The other two are the paper's algorithms, "
    "for comparison on small cases."
)
_CAPS_HELP = (
    "Without caps, no curtailment is planned a day ahead, and all of it happens in real time. "
    "Solve both ways and compare the runs to see what the caps are worth."
)


def remembered_options() -> Options:
    """The accuracy and time limit last chosen. Method and caps are trials, and start afresh."""
    settings, options = preferences(), Options()
    try:
        gap = float(str(settings.value("solve/gap", options.gap)))
        time_limit = float(str(settings.value("solve/time_limit", options.time_limit)))
    except ValueError:
        return options
    usable = 0 <= gap < 1 and time_limit > 0
    # The first release stored only a gap. One that the user chose is given, as with --gap.
    settle = str(settings.value("solve/settle_caps", gap == options.gap)).lower() == "true"
    return Options(gap=gap, settle_caps=settle, time_limit=time_limit) if usable else options


def remember_options(options: Options) -> None:
    settings = preferences()
    settings.setValue("solve/gap", options.gap)
    settings.setValue("solve/settle_caps", options.settle_caps)
    settings.setValue("solve/time_limit", options.time_limit)


class SolveSettingsDialog(Question):
    def __init__(self, options: Options, parent: QWidget | None = None) -> None:
        super().__init__(parent, "Solve settings", "OK")
        self.gap = QDoubleSpinBox(decimals=4, minimum=0, maximum=50, singleStep=0.01, suffix=" %")
        self.time_limit = QDoubleSpinBox(decimals=0, minimum=1, maximum=86_400, suffix=" s")
        self.method = ChoiceBox(choices=METHOD_NAMES)
        self.settle_caps = QCheckBox("Then go on until the caps are &settled")
        self.use_caps = QCheckBox("Plan curtailment with day-ahead &caps")

        form = QFormLayout(self)
        for name, field, explanation in (
            ("Proven &gap", self.gap, _GAP_HELP),
            ("", self.settle_caps, _SETTLE_HELP),
            ("&Time limit", self.time_limit, _TIME_HELP),
            ("&Method", self.method, _METHOD_HELP),
            ("", self.use_caps, _CAPS_HELP),
        ):
            field.setToolTip(tooltip(explanation))
            form.addRow(name, field)
        restore = self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        restore.clicked.connect(lambda: self._show_options(Options()))
        form.addRow(self.buttons)
        self._show_options(options)

    def options(self) -> Options:
        return Options(
            gap=round(self.gap.value() / 100, 6),
            settle_caps=self.settle_caps.isChecked(),
            time_limit=self.time_limit.value(),
            method=self.method.currentData(),
            use_caps=self.use_caps.isChecked(),
        )

    def _show_options(self, options: Options) -> None:
        self.gap.setValue(100 * options.gap)
        self.settle_caps.setChecked(bool(options.settle_caps))
        self.time_limit.setValue(options.time_limit)
        self.method.choose(options.method)
        self.use_caps.setChecked(options.use_caps)
