"""RGD Desktop: robust day-ahead dispatch with planned renewable curtailment.

    import rgd_desktop as rgd

    case = rgd.read_case("ieee118_day")
    result = rgd.solve(case, rgd.Options(gap=1e-4))
    rgd.write_schedule("schedule.xlsx", case, result)

The names in `__all__` are the public interface, and none of them needs Qt or a display. Each is
imported when first used, so that the window and `rgd --help` start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rgd_desktop.about import VERSION as __version__
from solver.errors import UserError

if TYPE_CHECKING:
    from rgd_desktop.api import read_case, read_schedule, verify, write_schedule
    from solver.data.case import (
        Case,
        Change,
        InterfaceLines,
        Interfaces,
        Links,
        Pin,
        Requirements,
        Storage,
    )
    from solver.data.result import Options, Result, Status
    from solver.solve import solve

__all__ = [
    "Case",
    "Change",
    "InterfaceLines",
    "Interfaces",
    "Links",
    "Options",
    "Pin",
    "Requirements",
    "Result",
    "Status",
    "Storage",
    "UserError",
    "__version__",
    "read_case",
    "read_schedule",
    "solve",
    "verify",
    "write_schedule",
]

_ENGINE_MODULES = {
    **dict.fromkeys(("Case", "Change", "Pin", "Storage", "Links"), "solver.data.case"),
    **dict.fromkeys(("Interfaces", "InterfaceLines", "Requirements"), "solver.data.case"),
    **dict.fromkeys(("Options", "Result", "Status"), "solver.data.result"),
    "solve": "solver.solve",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_ENGINE_MODULES.get(name, "rgd_desktop.api")), name)


def __dir__() -> list[str]:
    return __all__
