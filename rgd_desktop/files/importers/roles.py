"""What a sheet or a column can be taken for: the case's own fields, and some that only import."""

from dataclasses import replace

from rgd_desktop.files.schema import (
    BUS,
    BUSES,
    CHANGE_SERIES,
    DEMAND,
    IN_SERVICE,
    LOWER,
    PERIOD,
    SERIES,
    SHEETS,
    UNITS,
    UPPER,
    Field,
    Kind,
)

LOADS = "Loads"
UNIT_DATA = "More unit data"
NOT_MODELLED = "Cannot be modelled"
IGNORED = "Ignored"
ROLES = (*SHEETS, LOADS, UNIT_DATA, NOT_MODELLED, IGNORED, *CHANGE_SERIES)
TIMED = {name: SHEETS[name] for name in SERIES} | {
    name: replace(DEMAND, name=name, owner=sheet, kind=field.kind, required=False)
    for name, (sheet, field) in CHANGE_SERIES.items()
}
"""Every role that is a time series: the case's own, and those that become rows of Changes."""


def _pair(first: str, name: str, aliases: str) -> Field:
    """One column that gives both the upward field and its downward twin."""
    key = f"{first}+{first.replace('up', 'down')}"
    return replace(UNITS.field(first), key=key, name=name, aliases=aliases)


def _extra(key: str, name: str, unit: str, aliases: str, kind: Kind = Kind.LABEL) -> Field:
    return Field(key, name, unit, "", aliases, blank="none", kind=Kind.NUMBER if unit else kind)


# Laid out as the schema is.
# fmt: off
_PAIRS = (
    _pair("ramp_up", "Ramp, both ways",
          "ramp, ramp rate, ramp limit, ru rd, 爬坡率, 爬坡速率, 爬坡"),
    _pair("reserve_up_limit", "Reserve limit, both ways", "reserve limit, 备用上限"),
    _pair("reserve_up_cost", "Reserve cost, both ways", "reserve cost, reserve price, 备用成本"),
    _pair("regulation_up_cost", "Regulation cost, both ways", "regulation cost, 调节成本"),
    _pair("min_up", "Min up and down", "min up down, min up down time, 最小开停机时间"),
)
SHARE = _extra("share", "Share", "",
               "shares, load share, demand share, bus share, share of load, share of total, "
               "percent, percentage, fraction, weight, factor, participation, "
               "participation factor, load participation factor, distribution factor, "
               "比例, 占比, 负荷比例, 负荷占比", Kind.NUMBER)
HEAT_RATE_PIECES = range(1, 6)
_FUEL = (
    _extra("heat_rate", "Heat rate", "MMBtu/MWh", "average heat rate, hr avg 0, 热耗率"),
    _extra("fuel_price", "Fuel price", "$/MMBtu", "燃料价格"),
    _extra("running_cost", "Running cost", "$/MWh", "vom, variable om, vom cost, vom charge"),
    _extra("start_heat", "Start heat", "MMBtu",
           "start heat cold, start heat cold mbtu, start fuel"),
    *(_extra(f"heat_rate_{k}", f"Incremental heat rate {k}", "MMBtu/MWh", f"hr incr {k}")
      for k in HEAT_RATE_PIECES),
    *(_extra(f"output_share_{k}", f"Output share {k}", "", f"output pct {k}", Kind.NUMBER)
      for k in range(len(HEAT_RATE_PIECES))),
)
_STATIC = _extra("demand", "Demand", "MW", "load, mw load, pd, p set, real, 负荷, 有功负荷")
_VOLTAGE = _extra("voltage", "Voltage", "kV", "v nom, base kv, vn, kv, 电压等级")
_EITHER_WAY = _extra("either_way", "Limit, both ways", "MW",
                     "limit, rating, capacity, mw load, 限额")
_POWER = _extra("charge_limit+discharge_limit", "Power, both ways", "MW",
                "power, power rating, rated power, 额定功率")
_MEMBERS = _extra("lines", "Lines", "", "branches, members, 线路", Kind.TEXT)
BOTH_ENDS = _extra("first+last", "Period", "", "hour, 时段", Kind.MOMENT)

ELEMENT_SERIES = _extra("series", "One element's series", "MW", "")
TOTAL = _extra("total", "System total", "MW",
               "total, totals, sum, system, all, total load, total demand, system load, "
               "system demand, grand total, 合计, 总计, 总和, 总负荷, 系统负荷")
DATE = _extra("date", "Date", "", "delivery date, 日期")
DATE_PARTS = tuple(_extra(name.lower(), name, "", alias)
                   for name, alias in (("Year", "年"), ("Month", "月"), ("Day", "日")))
ELEMENT = _extra("element", "Element", "",
                 f"bus, {BUS.aliases}, renewable, farm, wind farm, plant, unit, generator, gen, "
                 "name, id, variable, series, site, station, resource, asset, "
                 "机组, 机组编号, 风电场, 场站, 名称")
VALUE = _extra("value", "Value", "MW",
               "mw, p, power, demand, load, forecast, output, commitment, status, on, "
               "值, 数值, 功率, 负荷, 预测")
# fmt: on
EDGES = tuple(_extra(edge.part, edge.name, "MW", edge.aliases) for edge in (LOWER, UPPER))
TIME_FIELDS = (PERIOD, DATE, *DATE_PARTS)

_ONLY_IMPORTED = {
    "Settings": (_extra("unit", "Unit", "", "units, 单位"),),
    "Units": (*_PAIRS, *_FUEL),
    "Buses": (SHARE, _STATIC, _VOLTAGE),
    "Demand": (SHARE,),
    "Forecast": EDGES,
    "Storage": (_POWER,),
    "Links": (_EITHER_WAY,),
    "Interfaces": (_EITHER_WAY, _MEMBERS),
    "Changes": (BOTH_ENDS,),
    "Pins": (BOTH_ENDS,),
}
FIELDS: dict[str, tuple[Field, ...]] = {name: sheet.fields for name, sheet in SHEETS.items()}
FIELDS |= dict.fromkeys(TIMED, (*TIME_FIELDS, ELEMENT_SERIES, TOTAL, ELEMENT, VALUE))
FIELDS |= {role: FIELDS[role] + fields for role, fields in _ONLY_IMPORTED.items()}
FIELDS[UNIT_DATA] = FIELDS[UNITS.name]
FIELDS[LOADS] = (
    _extra("names", "Load name", "", "name, id, load id, 名称"),
    BUS,
    SHARE,
    replace(_STATIC, aliases=f"{_STATIC.aliases}, p, mw, value"),
    BUSES.field("region"),
    IN_SERVICE,
)


def measure(role: str) -> Field:
    """What the values of such a series are, and so their unit."""
    return CHANGE_SERIES[role][1] if role in CHANGE_SERIES else VALUE


def targets(role: str) -> dict[str, Field]:
    return {field.title: field for field in FIELDS.get(role, ())}
