"""PyPSA's standard types of lines and transformers, which its folders name but do not hold.

The figures are those of PyPSA 1.4 (MIT licence), which credits pandapower and its sources.
"""

from math import sqrt

from rgd_desktop.files.networks.pypsa_tables import Component
from rgd_desktop.files.problems import CaseError, refusal

# fmt: off
_REACTANCE_A_KM = {
    "149-AL1/24-ST1A 10.0": 0.315, "149-AL1/24-ST1A 110.0": 0.41, "149-AL1/24-ST1A 20.0": 0.337,
    "15-AL1/3-ST1A 0.4": 0.35, "184-AL1/30-ST1A 110.0": 0.4, "184-AL1/30-ST1A 20.0": 0.33,
    "24-AL1/4-ST1A 0.4": 0.335, "243-AL1/39-ST1A 110.0": 0.39, "243-AL1/39-ST1A 20.0": 0.32,
    "305-AL1/39-ST1A 110.0": 0.38, "34-AL1/6-ST1A 10.0": 0.36, "34-AL1/6-ST1A 20.0": 0.382,
    "48-AL1/8-ST1A 0.4": 0.3, "48-AL1/8-ST1A 10.0": 0.35, "48-AL1/8-ST1A 20.0": 0.372,
    "48-AL1/8-ST1A 110.0": 0.46, "70-AL1/11-ST1A 10.0": 0.339, "70-AL1/11-ST1A 20.0": 0.36,
    "70-AL1/11-ST1A 110.0": 0.45, "94-AL1/15-ST1A 0.4": 0.29, "94-AL1/15-ST1A 10.0": 0.33,
    "94-AL1/15-ST1A 20.0": 0.35, "94-AL1/15-ST1A 110.0": 0.44, "122-AL1/20-ST1A 10.0": 0.323,
    "122-AL1/20-ST1A 20.0": 0.344, "122-AL1/20-ST1A 110.0": 0.43, "490-AL1/64-ST1A 220.0": 0.285,
    "490-AL1/64-ST1A 380.0": 0.253, "490-AL1/64-ST1A 110.0": 0.37, "679-AL1/86-ST1A 110.0": 0.36,
    "679-AL1/86-ST1A 220.0": 0.275, "679-AL1/86-ST1A 380.0": 0.25,
    "N2XS(FL)2Y 1x120 RM/35 64/110 kV": 0.166, "N2XS(FL)2Y 1x185 RM/35 64/110 kV": 0.156,
    "N2XS(FL)2Y 1x240 RM/35 64/110 kV": 0.149, "N2XS(FL)2Y 1x300 RM/35 64/110 kV": 0.144,
    "NA2XS2Y 1x95 RM/25 6/10 kV": 0.123, "NA2XS2Y 1x185 RM/25 6/10 kV": 0.11,
    "NA2XS2Y 1x240 RM/25 6/10 kV": 0.105, "NA2XS2Y 1x150 RM/25 12/20 kV": 0.116,
    "NA2XS2Y 1x185 RM/25 12/20 kV": 0.117, "NA2XS2Y 1x240 RM/25 12/20 kV": 0.112,
    "NA2XS2Y 1x120 RM/25 12/20 kV": 0.119, "NA2XS2Y 1x70 RM/25 12/20 kV": 0.132,
    "NA2XS2Y 1x95 RM/25 12/20 kV": 0.132, "NA2XS2Y 1x150 RM/25 6/10 kV": 0.11,
    "NA2XS2Y 1x120 RM/25 6/10 kV": 0.113, "NA2XS2Y 1x70 RM/25 6/10 kV": 0.123,
    "NAYY 4x120 SE": 0.08, "NAYY 4x150 SE": 0.08, "NAYY 4x50 SE": 0.083,
    "Al/St 240/40 2-bundle 220.0": 0.301, "Al/St 240/40 3-bundle 300.0": 0.265,
    "Al/St 240/40 4-bundle 380.0": 0.246, "Al/St 490/64 4-bundle 380.0": 0.16,
    "HTLS 4-bundle 380.0": 0.26, "Al/St 560/50 4-bundle 750.0": 0.276,
}
_DC_RESISTANCE_A_KM = {
    "HVDC XLPE 1000": 0.0022, "HVDC Oil filled 1400": 0.00264,
}
_TRANSFORMER_ATTRIBUTES = ("s_nom", "vsc", "vscr", "phase_shift", "tap_step")
_TRANSFORMERS = {
    "0.25 MVA 10/0.4 kV": (0.25, 4.0, 1.2, 150.0, 2.5),
    "0.25 MVA 20/0.4 kV": (0.25, 6.0, 1.44, 150.0, 2.5),
    "0.4 MVA 10/0.4 kV": (0.4, 4.0, 1.325, 150.0, 2.5),
    "0.4 MVA 20/0.4 kV": (0.4, 6.0, 1.425, 150.0, 2.5),
    "0.63 MVA 10/0.4 kV": (0.63, 4.0, 1.0794, 150.0, 2.5),
    "0.63 MVA 20/0.4 kV": (0.63, 6.0, 1.206, 150.0, 2.5),
    "100 MVA 220/110 kV": (100.0, 12.0, 0.26, 0.0, 1.5),
    "160 MVA 380/110 kV": (160.0, 12.2, 0.25, 0.0, 1.5),
    "25 MVA 110/10 kV": (25.0, 10.04, 0.276, 150.0, 1.5),
    "25 MVA 110/20 kV": (25.0, 11.2, 0.282, 150.0, 1.5),
    "40 MVA 110/10 kV": (40.0, 10.04, 0.295, 150.0, 1.5),
    "40 MVA 110/20 kV": (40.0, 11.2, 0.302, 150.0, 1.5),
    "63 MVA 110/10 kV": (63.0, 10.04, 0.31, 150.0, 1.5),
    "63 MVA 110/20 kV": (63.0, 11.2, 0.322, 150.0, 1.5),
}
# fmt: on


def line_ohms(line: Component, own_types: dict[str, Component], is_dc: bool) -> float:
    """What shares the flow among lines: reactance, or in a DC grid resistance."""
    attribute, standard = ("r", _DC_RESISTANCE_A_KM) if is_dc else ("x", _REACTANCE_A_KM)
    if not (kind := line.text("type")):
        return line.value(attribute)
    if kind not in own_types and kind not in standard:
        raise _unknown(line, f"its {attribute}")
    a_km = own_types[kind].value(f"{attribute}_per_length") if kind in own_types else standard[kind]
    return a_km * line.value("length") / (line.value("num_parallel", 1) or 1)


def transformer_data(transformer: Component, own_types: dict[str, Component]) -> tuple[float, ...]:
    """Its reactance, the MVA on which that is per unit, its tap and its shift."""
    if not (kind := transformer.text("type")):
        size, tap = _base(transformer), transformer.value("tap_ratio", 1)
        return transformer.value("x"), size, tap, transformer.value("phase_shift")
    position = transformer.value("tap_position")
    if kind in own_types:
        size = _base(own_types[kind])
        drop, resistive, shift, step = map(own_types[kind].value, _TRANSFORMER_ATTRIBUTES[1:])
        position -= own_types[kind].value("tap_neutral")
    elif kind in _TRANSFORMERS:
        size, drop, resistive, shift, step = _TRANSFORMERS[kind]
    else:
        raise _unknown(transformer, "its x and s_nom")
    x = sqrt(drop**2 - resistive**2) / 100 / (transformer.value("num_parallel", 1) or 1)
    return x, size, 1 + position * step / 100, shift


def _base(component: Component) -> float:
    if (size := component.value("s_nom")) <= 0:
        cause = f"The s_nom of {component.name} is {size:g}, so its reactance cannot be told."
        raise refusal(cause, "Give its s_nom.", f"{component.table}.csv")
    return size


def _unknown(branch: Component, needed: str) -> CaseError:
    cause = f'The type of {branch.name} is "{branch.text("type")}", which is not known.'
    return refusal(cause, f"Clear the type, and give {needed}.", f"{branch.table}.csv")
