"""The figures that Chen and Wei print, under the keys of our own rows and in our rows' order.

From "Robust Generation Dispatch with Strategic Renewable Power Curtailment and Decision-Dependent
Uncertainty", section IV. They are only shown beside ours; nothing is computed from them.
"""

from rgd_desktop.studies.report import Row


def _rows(keys: str, *records: tuple[object, ...]) -> tuple[Row, ...]:
    return tuple(dict(zip(keys.split(), record, strict=True)) for record in records)


METHODS_39 = _rows(
    "method total_cost iterations seconds",
    ("printed", 9685.671, 4, 2.61),
    ("nested", 9685.671, 20, 41.79),
)
CAPS = _rows(
    "reserve_factor use_caps generation_cost reserve_cost planned_curtailment_cost "
    "regulation_cost realtime_curtailment realtime_curtailment_cost total_cost",
    (1.0, True, 8129.3, 442.2, 787.5, 183.9, 4.76, 142.7, 9685.6),
    (1.0, False, 8129.3, 461.9, 0.0, 177.9, 39.91, 1146.0, 9915.1),
    (0.5, True, 8143.0, 450.8, 787.5, 179.3, 9.91, 148.7, 9709.3),
    (0.5, False, 8149.6, 468.1, 0.0, 180.0, 39.91, 1146.0, 9943.7),
    (0.3, True, 8215.7, 465.6, 787.5, 187.5, 9.91, 148.7, 9805.0),
    (0.3, False, 8215.7, 465.6, 0.0, 187.5, 39.91, 1146.0, 10014.8),
)
OUT_OF_SAMPLE = _rows(
    "outcomes use_caps days infeasible_days expected_cost largest_curtailment",
    ("σ 30 MW", True, 500, 22, 106.74, 9.91),
    ("σ 30 MW", False, 500, 25, 107.12, 173.59),
    ("σ 40 MW", True, 500, 42, 111.10, 9.91),
    ("σ 40 MW", False, 500, 46, 116.28, 308.30),
    ("σ 50 MW", True, 500, 55, 120.17, 9.91),
    ("σ 50 MW", False, 500, 68, 127.46, 371.61),
)
METHODS_118 = _rows(
    "method total_cost iterations seconds",
    ("printed", 954675.6, 6, 35.17),
    ("nested", 954675.6, 13, 418.22),
)
RAMPS = _rows(
    "value planned_curtailment realtime_curtailment reserve_cost total_cost seconds",
    (1.0, 5610.4, 160.0, 32668.5, 954675.6, 35.17),
    (1.3, 5543.3, 170.0, 31195.9, 936187.3, 46.74),
    (1.5, 5533.3, 214.0, 30483.7, 930556.1, 39.60),
    (2.0, 5533.9, 210.0, 28626.8, 924994.1, 18.57),
    (2.5, 5533.9, 210.0, 27961.5, 924266.8, 22.04),
    (3.0, 5533.9, 210.0, 27961.5, 924266.8, 29.47),
)
BANDS = _rows(
    "value method planned_curtailment realtime_curtailment iterations seconds",
    (20.0, "printed", 5610.4, 160.0, 6, 35.17),
    (20.0, "nested", 5610.4, 160.0, 13, 418.22),
    (15.0, "printed", 2646.3, 93.2, 5, 46.19),
    (15.0, "nested", 2646.3, 93.2, 27, 861.09),
    (10.0, "printed", 885.6, 23.7, 7, 82.00),
    (10.0, "nested", 885.6, 23.7, 17, 240.46),
    (5.0, "printed", 142.7, 84.3, 3, 16.53),
    (5.0, "nested", 142.7, 84.3, 3, 23.18),
    (0.0, "printed", 0.0, 0.0, 1, 2.01),
    (0.0, "nested", 0.0, 0.0, 1, 3.49),
)
BUDGETS = _rows(
    "value total_cost iterations seconds",
    (16.0, 170416392, 6, 1075.1),
    (18.0, 170660423, 6, 911.0),
    (20.0, 170864676, 5, 591.8),
    (22.0, 171019459, 5, 154.1),
    (24.0, 171134996, 3, 43.2),
)
