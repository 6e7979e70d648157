"""The one description of a case's sheets, columns and settings.

A sheet's entry drives its reading, building, writing, editing, comparison and manual. The sheets
stand in the order in which the workbook and the editor show them.
"""

from dataclasses import replace
from functools import cache
from math import inf
from typing import Any

from rgd_desktop.files.schema_entries import Field, Kind, Sheet, by_spelling, spelling
from solver.data import case as records

FORMAT_VERSION = 2
SHEETS: dict[str, Sheet] = {}
TENTH = "a tenth of its Cost"


def _sheet(name: str, help: str, aliases: str, *fields: Field, **more: Any) -> Sheet:
    more.setdefault("part", name.lower().replace(" ", "_"))
    SHEETS[name] = Sheet(name, help, aliases, fields, **more)
    return SHEETS[name]


def _label(key: str, name: str, help: str, aliases: str, refers_to: str = "") -> Field:
    return Field(key, name, "", help, aliases, kind=Kind.LABEL, refers_to=refers_to)


def _new(*fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, since=2) for field in fields)


def _both_ways(field: Field) -> tuple[Field, ...]:
    """The up and the down field, from one in which {way} stands for either word."""
    return tuple(
        replace(
            field,
            **{
                part: getattr(field, part).format(way=way, w=way[0], zh=chinese, verb=verb)
                for part in ("key", "name", "help", "aliases")
            },
        )
        for way, chinese, verb in (("up", "上", "rise"), ("down", "下", "fall"))
    )


_NAMES = "name, id, no, number, index, idx, label, 编号, 名称, 序号"
_NO_PRICE = "0, or a default if the farm has no curtailment price or cost at all"
BUS = _label(
    "bus",
    "Bus",
    "The bus at which it is connected.",
    "node, bus name, bus id, bus no, bus number, bus i, gen bus, at bus, locate bus, node name, "
    "node id, node of connection, 节点, 节点号, 节点编号, 所在节点, 接入节点, 母线, 母线编号",
    "Buses",
)
IN_SERVICE = Field(
    "in_service",
    "In service",
    "",
    "No leaves the row out of the case, unless Changes puts it in service.",
    "status, stat, active, online, enabled, available, gen status, br status, "
    "状态, 投运, 是否投运, 运行状态, 投运状态",
    1,
    "yes",
    Kind.FLAG,
)
PERIOD = _label(
    "period",
    "Period",
    "The period's number, time or time stamp.",
    "t, time, hour, hours, hr, h, he, hour ending, hour beginning, interval, step, time step, "
    "time period, time stamp, date time, snapshot, slot, 时段, 时间, 时刻, 小时",
)

# fmt: off
SETTINGS = (
    Field("format_version", "Format version", "", "The version of this workbook's format.",
          "version, 格式版本", 1, "1"),
    Field("name", "Name", "", "The case's name, shown on charts and reports.",
          "case name, title, 名称", blank="none", kind=Kind.TEXT),
    Field("source", "Source", "", "Where the data came from, and its licence.",
          "来源, 数据来源", blank="none", kind=Kind.TEXT),
    Field("period_hours", "Period length", "h",
          "The length of one period. Costs and ramps scale with it.",
          "period, period duration, time step, interval, resolution, dt, 时段长度, 时间间隔",
          1, "the step of the periods' clock times, or else 1"),
    Field("spatial_budget", "Spatial budget", "",
          "How many renewables may sit at the edge of their bands in one period. "
          "A larger budget is safer and dearer. May be fractional.",
          "gamma s, Γ_S, space budget, 空间预算, 空间不确定预算", blank="the number of renewables"),
    Field("temporal_budget", "Temporal budget", "",
          "For how many periods of the day one renewable may sit at the edge of its band. "
          "May be fractional.",
          "gamma t, Γ_T, time budget, 时间预算, 时间不确定预算", blank="the number of periods"),
    Field("band", "Band", "%", "The band round the forecast, where Lower, Upper and the "
          "Band model give none.",
          "band width, forecast error, uncertainty, 波动范围, 预测误差", 20, "20"),
    Field("curtailment_step", "Curtailment step", "MW",
          "Real-time curtailment costs the chord of the parabola between multiples of this step.",
          "弃风步长, 弃电步长", 10, "10"),
    Field("curtail_below_forecast", "Curtail below forecast", "",
          "Yes lets a cap go down to 0, and the day-ahead balance count on less than the "
          "forecast. Use it when the grid cannot absorb the forecast.",
          "允许低于预测弃电", 0, "no", Kind.FLAG),
    Field("base_power", "Base power", "MVA", "The base of per-unit values.",
          "base MVA, base, s base, MVA base, system base, 基准容量, 基准功率", 100, "100"),
    *_new(
        Field("n1_security", "N-1 security", "",
              "Yes keeps every line within its Emergency limit after the loss of any one line.",
              "n-1, N-1 校核", 0, "no", Kind.FLAG),
        Field("start", "Start", "",
              "The date and time at which period 1 begins, such as 2026-03-01 00:00.",
              "start time, start date, delivery date, 开始时间",
              blank="taken from the periods' labels", kind=Kind.MOMENT),
        Field("time_zone", "Time zone", "",
              "Its IANA name, such as Europe/Berlin. It tells when the clocks change.", "tz, 时区",
              blank="the clocks do not change", kind=Kind.TEXT),
        Field("series_files", "Series files", "", "The files from which the series were last "
              "loaded, with | between them. Next day reads them again.", blank="none",
              kind=Kind.TEXT),
    ),
)

_RESERVES = (
    *_both_ways(Field("reserve_{way}_limit", "Reserve {way} limit", "MW",
          "The most {way}ward reserve that it may hold, R.",
          "reserve {way} max, max reserve {way}, {way} reserve limit, {zh}备用上限, {zh}备用容量, "
          "{zh}调备用上限", inf, "no limit")),
    *_both_ways(Field("reserve_{way}_cost", "Reserve {way} cost", "$/MWh",
          "The price of holding {way}ward reserve, β.",
          "{way} reserve cost, reserve {way} price, {zh}备用成本, {zh}调备用成本", blank=TENTH)),
    *_both_ways(Field("regulation_{way}_cost", "Regulation {way} cost", "$/MWh",
          "The price of deploying {way}ward reserve in real time, d.",
          "{way} regulation cost, reg {way} cost, regulation {way} price, {zh}调成本, {zh}调节成本",
          blank=TENTH)),
)
_GROUPS = _new(
    Field("zone", "Zone", "", "For reserve requirements, and for grouping the charts.",
          "reserve zone, 分区", blank="none", kind=Kind.TEXT),
    Field("technology", "Technology", "", "Such as Coal or Wind, for grouping the charts.",
          "carrier, category, unit type, fuel, 电源类型", blank="none", kind=Kind.TEXT),
    Field("owner", "Owner", "", "For grouping the charts. Each owner gets its own notice of caps.",
          "业主", blank="none", kind=Kind.TEXT),
)

SETTINGS_SHEET = _sheet(
    "Settings", "The budgets and other settings, one a row.",
    "setting, parameters, params, options, config, base MVA, 设置, 参数, 参数设置",
    _label("setting", "Setting", "The setting's name.", "parameter, name, key, item, 参数, 设置"),
    Field("value", "Value", "", "The setting's value.", "值, 数值, 取值", blank="its default",
          kind=Kind.TEXT),
)

UNITS = _sheet(
    "Units", "The dispatchable units, one a row.",
    "unit, generators, generator, gen, gens, thermal, thermal units, generating units, "
    "机组, 发电机, 火电机组, 发电机组",
    _label("names", "Unit", "The unit's name.",
           f"{_NAMES}, generator, gen, unit name, unit id, generator name, generator id, gen name, "
           "gen id, gen uid, 机组, 机组编号, 机组名称, 发电机"),
    BUS,
    Field("minimum", "Min", "MW", "The least output while the unit is on. May be negative.",
          "pmin, minimum, min output, minimum output, min power, min gen, pg min, pglb, "
          "min stable level, 最小出力, 出力下限, 最小技术出力, 最小功率"),
    Field("maximum", "Max", "MW", "The greatest output.",
          "pmax, maximum, max output, maximum output, max power, max gen, pg max, pgub, capacity, "
          "max capacity, p nom, 最大出力, 出力上限, 额定容量, 装机容量, 最大功率"),
    Field("cost", "Cost", "$/MWh", "The cost of energy, α.",
          "marginal cost, linear cost, energy cost, variable cost, generation cost, price, "
          "cost c1, 成本, 发电成本, 边际成本, 一次项系数, 报价"),
    *_both_ways(Field("ramp_{way}", "Ramp {way}", "MW/h",
          "How fast output may {verb} between periods, with reserves deployed.",
          "r{w}, {way} ramp, ramp {way} rate, ramp {way} limit, ramp rate {way}, max ramp {way}, "
          "{zh}爬坡, {zh}爬坡速率, {zh}爬坡率, 向{zh}爬坡速率", inf, "no limit")),
    *_RESERVES,
    Field("quadratic_cost", "Quadratic cost", "$/MW2h", "Multiplies the square of the output.",
          "quadratic, quad cost, cost c2, 二次成本, 二次项系数", 0, "0"),
    Field("initial_output", "Initial output", "MW",
          "The output before the first period, from which it ramps. 0 means that the unit was off.",
          "p0, initial power, p init, 初始出力", blank="unknown"),
    Field("no_load_cost", "No-load cost", "$/h", "The cost of being on, reported apart.",
          "cost c0, stand by cost, 空载成本, 常数项", 0, "0"),
    Field("start_cost", "Start cost", "$", "The cost of each start, reported apart.",
          "start up, start up cost, non fuel start cost, 启动成本, 启动费用, 开机成本", 0, "0"),
    Field("min_up", "Min up", "h", "When committing, a started unit stays on this long.",
          "min up time, minimum up time, mut, 最小开机时间, 最小运行时间", 0, "0"),
    Field("min_down", "Min down", "h", "When committing, a stopped unit stays off this long.",
          "min down time, minimum down time, mdt, 最小停机时间", 0, "0"),
    IN_SERVICE,
    *_new(
        Field("must_run", "Must run", "", "Yes keeps it on whenever it is in service, when "
              "committing.", "必开", 0, "no", Kind.FLAG),
        Field("initial_hours", "Initial hours", "h", "How long it had been on, or off, before the "
              "day. This counts towards Min up and Min down.", "初始持续时间", inf, "long enough"),
        Field("startup_limit", "Start-up limit", "MW",
              "The most that output plus up reserve may be in its first period on.",
              "启动出力上限", inf, "no limit"),
        Field("shutdown_limit", "Shut-down limit", "MW",
              "The most that output plus up reserve may be in its last period on.",
              "停机出力上限", inf, "no limit"),
        Field("quick_start", "Quick start", "", "Yes lets it hold up reserve while it is off, and "
              "be called in real time.", "fast start, 快速启动", 0, "no", Kind.FLAG),
        Field("call_cost", "Call cost", "$", "The cost of calling a quick-start unit for one "
              "period, besides its Regulation up cost.", "调用成本",
              blank="one period's No-load cost plus Start cost spread over Min up, and at least 0"),
    ),
    *_GROUPS,
    record=records.Units, prefix="G", required=True,
)

LINES = _sheet(
    "Lines", "The lines and transformers, one a row. A single bus needs none.",
    "line, branch, branches, transformer, transformers, transmission lines, 线路, 支路, "
    "网络, 变压器",
    _label("names", "Line", "The line's or transformer's name.",
           f"{_NAMES}, branch, line name, line id, branch name, branch id, uid, 线路, 支路, "
           "线路编号, 支路编号, 线路名称"),
    _label("from_bus", "From bus", "The end from which a positive flow leaves.",
           "from, fbus, bus from, from node, from bus name, from bus id, 首端节点, 起始节点, "
           "首节点, 首端, 起点, 起始母线", "Buses"),
    _label("to_bus", "To bus", "The end at which a positive flow arrives.",
           "to, tbus, bus to, to node, to bus name, to bus id, 末端节点, 终止节点, 末节点, 末端, "
           "终点, 终止母线", "Buses"),
    Field("reactance", "Reactance", "pu", "The series reactance. May be negative, but not 0.",
          "x, br x, 电抗, 支路电抗, 线路电抗"),
    Field("limit", "Limit", "MW", "The greatest flow in either direction.",
          "rate a, rating, rate, capacity, line limit, flow limit, thermal limit, max flow, max, "
          "fmax, pmax, plmax, s nom, continuous rating, cont rating, 容量, 限额, 传输容量, "
          "线路容量, 传输极限, 潮流上限", inf, "no limit"),
    Field("tap", "Tap", "", "A transformer's turns ratio, which multiplies the reactance.",
          "ratio, tap ratio, tr ratio, 变比", 1, "1"),
    Field("shift", "Shift", "deg", "A phase shifter's angle. A positive one lowers the flow.",
          "angle, phase shift, shift angle, 移相角", 0, "0"),
    IN_SERVICE,
    *_new(
        Field("emergency_limit", "Emergency limit", "MW",
              "The greatest flow after the loss of another line, with N-1 security.",
              "emergency rating, rate c, lte rating, 事故限额", blank="its Limit"),
        Field("contingency", "Contingency", "", "No leaves this line's loss out of N-1 security.",
              "", 1, "yes", Kind.FLAG),
    ),
    record=records.Lines, prefix="L", required=True,
)

RENEWABLES = _sheet(
    "Renewables", "The wind and solar farms, one a row. There may be none.",
    "renewable, wind, solar, farms, wind farms, res, 风电, 风电场, 光伏, 新能源, 可再生能源",
    _label("names", "Renewable", "The wind or solar farm's name.",
           f"{_NAMES}, farm, wind, wind farm, plant, unit, farm name, farm id, renewable name, "
           "风电场, 风场, 场站, 新能源, 风电场编号, 风电场名称"),
    BUS,
    Field("planned_curtailment_cost", "Planned curtailment cost", "$/MW2h",
          "Multiplies the square of the curtailment planned a day ahead (Upper less the cap), γ.",
          "day ahead curtailment cost, 计划弃风成本, 计划弃电成本, 日前弃风成本", 0, "0"),
    Field("realtime_curtailment_cost", "Real-time curtailment cost", "$/MW2h",
          "Multiplies the square of the curtailment ordered in real time, γ̂. Usually the dearer.",
          "rt curtailment cost, 实时弃风成本, 实时弃电成本", 0, "0"),
    Field("capacity", "Capacity", "MW", "The installed power. The Band setting stops at it.",
          "pmax, max, installed capacity, p nom, pgub, 装机容量, 容量, 额定容量", inf, "no limit"),
    IN_SERVICE,
    *_new(
        Field("curtailment_price", "Curtailment price", "$/MWh",
              "Paid on the energy that a cap is expected to cut.", "弃电价格", 0, _NO_PRICE),
        Field("realtime_curtailment_price", "Real-time curtailment price", "$/MWh",
              "Paid on each MWh that is curtailed in real time.", "实时弃电价格", 0, _NO_PRICE),
    ),
    *_GROUPS,
    record=records.Renewables, prefix="W", required=True,
)

BUSES = _sheet(
    "Buses", "Every bus, with its name and its place on the map.", "bus, nodes, node, 节点, 母线",
    replace(BUS, key="names", help="The bus's label.", refers_to="",
            aliases=f"{BUS.aliases}, id, no, number, index, idx, 编号"),
    Field("titles", "Name", "", "A name for people to read.", "title, 名称",
          blank="none", kind=Kind.TEXT),
    Field("x", "X", "", "The position on the map, eastward.", "longitude, lon, lng, 经度",
          blank="laid out automatically"),
    Field("y", "Y", "", "The position on the map, northward.", "latitude, lat, 纬度",
          blank="laid out automatically"),
    *_new(Field("region", "Region", "", "Demand that is loaded for a region is divided among its "
                "buses.", "area, zone, 区域", blank="none", kind=Kind.TEXT)),
    record=records.Buses,
)

DEMAND = _sheet(
    "Demand", "MW in each period, with a column for each bus with load.",
    "load, loads, demands, load curve, load profile, demand profile, load forecast, "
    "demand forecast, total load, system load, 负荷, 负荷曲线, 负荷预测",
    PERIOD, owner=BUSES, required=True,
)
FORECAST = _sheet(
    "Forecast", "The expected MW in each period, with a column for each renewable.",
    "forecasts, wind forecast, solar forecast, renewable forecast, wind profile, 预测, "
    "风电预测, 预测出力, 新能源预测", PERIOD, owner=RENEWABLES, required=True,
)
LOWER = _sheet(
    "Lower", "The least MW that each renewable may give. Without it, Band model or Band is used.",
    "lower bound, lower band, forecast lower, wind lower, 下限, 下界, 预测下限",
    PERIOD, owner=RENEWABLES,
)
UPPER = _sheet(
    "Upper", "The most MW that each renewable may give. Without it, Band model or Band is used.",
    "upper bound, upper band, forecast upper, wind upper, 上限, 上界, 预测上限",
    PERIOD, owner=RENEWABLES,
)
COMMITMENT = _sheet(
    "Commitment", "1 where a unit is on and 0 where it is off. Without it every unit is on.",
    "unit commitment, uc, on off, unit status, 机组组合, 开停机, 启停, 启停状态, 开机计划",
    PERIOD, owner=UNITS, kind=Kind.FLAG,
)

COST_STEPS = _sheet(
    "Cost steps", "Convex piecewise costs: a row for each rise in a unit's cost.",
    "piecewise costs, 分段成本",
    _label("unit", "Unit", "The unit that the step belongs to.", "generator, gen, name, 机组",
           "Units"),
    Field("start", "From", "MW", "The output at which the step begins.", "start, above"),
    Field("cost", "Cost", "$/MWh",
          "The cost of each MWh above that output, in place of the unit's Cost. It may not fall "
          "from one step to the next.", "marginal cost, price"),
)

STORAGE = _sheet(
    "Storage", "The batteries and other stores of energy, one a row.",
    "storage units, batteries, battery, bess, ess, energy storage, 储能",
    _label("names", "Storage", "The store's name.", f"{_NAMES}, store, battery, unit, 储能"),
    BUS,
    Field("charge_limit", "Charge limit", "MW", "The most power that it takes from the grid.",
          "max charge, charge power, charge rating, 充电功率"),
    Field("discharge_limit", "Discharge limit", "MW", "The most power that it gives to the grid.",
          "max discharge, discharge power, discharge rating, 放电功率"),
    Field("energy", "Energy", "MWh", "The most energy that it holds.",
          "max energy, energy capacity, energy rating, e nom, 储能容量"),
    Field("initial_energy", "Initial energy", "MWh", "What it holds before the first period.",
          "state of charge initial, e initial, 初始电量"),
    Field("min_energy", "Min energy", "MWh", "The least that it may hold.", "最小电量", 0, "0"),
    Field("final_energy", "Final energy", "MWh",
          "The least that it holds at the end of the day, as scheduled.", "末端电量",
          blank="its Initial energy"),
    Field("charge_efficiency", "Charge efficiency", "%",
          "The share of the energy taken from the grid that is stored.", "充电效率", 100, "100"),
    Field("discharge_efficiency", "Discharge efficiency", "%",
          "The share of the energy drained that reaches the grid.", "放电效率", 100, "100"),
    Field("cost", "Cost", "$/MWh", "Paid on each MWh that it is scheduled to discharge.",
          "marginal cost, 成本", 0, "0"),
    *_RESERVES,
    IN_SERVICE,
    record=records.Storage, prefix="S", since=2,
)

LINKS = _sheet(
    "Links", "Lossless DC lines, one a row. They are scheduled a day ahead, and then stay fixed.",
    "link, dc links, dc lines, dc line, dc branch, hvdc, 直流线路",
    _label("names", "Link", "The link's name.", f"{_NAMES}, uid"),
    LINES.field("from_bus"),
    LINES.field("to_bus"),
    Field("minimum", "Min", "MW", "The least flow. A negative one runs towards From bus.", "pmin"),
    Field("maximum", "Max", "MW", "The greatest flow.", "pmax"),
    Field("cost", "Cost", "$/MWh", "Paid on the flow in either direction.", "marginal cost, 成本",
          0, "0"),
    IN_SERVICE,
    record=records.Links, prefix="DC", since=2,
)

INTERFACES = _sheet(
    "Interfaces", "Limits on the summed flow of several lines, one a row.",
    "interface, flowgates, 断面",
    _label("names", "Interface", "The interface's name.", f"{_NAMES}, flowgate, 断面"),
    Field("minimum", "Min", "MW", "The least weighted sum of its lines' flows.", "lower limit",
          -inf, "no limit"),
    Field("maximum", "Max", "MW", "The greatest weighted sum of its lines' flows.", "upper limit",
          inf, "no limit"),
    IN_SERVICE,
    record=records.Interfaces, prefix="I", since=2,
)
INTERFACE_LINES = _sheet(
    "Interface lines", "The lines of each interface: a row for each line.", "断面线路",
    _label("interface", "Interface", "The interface's name.", "flowgate, 断面", "Interfaces"),
    _label("line", "Line", "The line's name.", "branch, 线路", "Lines"),
    Field("weight", "Weight", "", "Multiplies the line's flow. Use -1 for a line that points the "
          "other way.", "coefficient, 系数", 1, "1"),
    since=2,
)

_sheet(
    "Reserve requirements",
    "Contingency reserve that units must hold on top of the reserve for the band, one rule a row.",
    "requirements, reserve requirement, 备用需求",
    _label("names", "Requirement", "The requirement's name.", _NAMES),
    Field("zone", "Zone", "", "Only units with this Zone count.", "reserve zone, 分区",
          blank="the whole system", kind=Kind.TEXT),
    Field("minimum", "Minimum", "MW", "The least contingency reserve.", "min"),
    IN_SERVICE,
    record=records.Requirements, part="requirements", prefix="R", since=2,
)

ELEMENT_SHEETS = (BUSES, *(s for s in SHEETS.values() if s.record and s is not BUSES))
PARTS = {sheet.part: sheet for sheet in ELEMENT_SHEETS}
_SPAN = (
    Field("first", "From period", "", "The first period. Or a clock time, a date, or both.",
          "from, start, first period, 开始时段", blank="the day's start", kind=Kind.MOMENT),
    Field("last", "To period", "", "The last period or the last date, which is included. Or the "
          "clock time at which it ends.", "to, end, until, last period, 结束时段",
          blank="the day's end", kind=Kind.MOMENT),
)
_ELEMENT = _label("name", "Name", "The element's name.", "element, 名称")

CHANGES = _sheet(
    "Changes", "Outages, derates and other values that hold for a time. A later row wins.",
    "变更",
    Field("part", "Sheet", "", "The sheet that lists the element.", "table", kind=Kind.LABEL,
          choices={sheet.name: sheet for sheet in ELEMENT_SHEETS if sheet.changeable}),
    _ELEMENT,
    _label("attribute", "Field", "The column that changes: any limit, price or status.", "column"),
    _SPAN[0],
    replace(_SPAN[1], blank="no end"),
    Field("value", "Value", "", "The column's value in that time.", "new value, 值",
          blank="what a blank means in that column", kind=Kind.TEXT),
    since=2,
)
PINS = _sheet(
    "Pins", "Decisions that you have fixed. The solve chooses the rest. A later row wins.", "",
    Field("series", "Decision", "", "What is fixed, named as its sheet in the schedule is.", "",
          kind=Kind.LABEL, choices={series.replace("_", " ").capitalize(): PARTS[part]
                                    for series, part in records.PINNED_PARTS.items()}),
    _ELEMENT,
    *_SPAN,
    Field("value", "Value", "MW", "The value at which it is fixed."),
    since=2,
)

BAND_MODEL = _sheet(
    "Band model", "Fitted bands, which give Lower and Upper for each new forecast.", "",
    _label("renewable", "Renewable", "The farm that the row belongs to.", "", "Renewables"),
    Field("forecast", "Forecast", "MW", "A level of its forecast."),
    Field("fall", "Fall", "MW", "How far Lower lies below a forecast at that level."),
    Field("rise", "Rise", "MW", "How far Upper lies above it."),
    since=2,
)
REMEDIES = _sheet(
    "Applied remedies", "What was changed to make the day feasible. Results and exports list it.",
    "", _label("remedy", "Remedy", "One remedy, in words.", ""),
    Field("sheets", "Sheets", "", "The sheets that it changed. Next day removes the row once they "
          "are all new.", blank="unknown", kind=Kind.TEXT),
    part="remedies", since=2,
)
# fmt: on

SERIES = tuple(name for name, sheet in SHEETS.items() if sheet.is_series)
OTHER_LISTS = tuple(s for s in SHEETS.values() if not (s.record or s.owner or s is SETTINGS_SHEET))
LISTS = (*ELEMENT_SHEETS, *OTHER_LISTS)
"""Each comes after the sheets whose elements it names."""

CHANGE_SERIES = {
    f"{sheet.name} {field.name}": (sheet, field)
    for sheet in ELEMENT_SHEETS
    for field in sheet.changeable
}
"""The time series that a file may give in place of rows of Changes, by the name of their sheet."""
CHANGE_SERIES_ALIASES = {
    "Units Cost": "offers, hourly offers, unit costs, 分时报价",
    "Units Max": "unit ratings, available capacity",
    "Lines Limit": "ratings, line ratings, hourly ratings, dynamic line ratings",
}


def choice(field: Field, text: str) -> str | None:
    """The one of a column's choices that this text spells."""
    return _choices(field).get(spelling(text))


def referred_sheet(sheet: Sheet, field: Field, first_cell: str) -> Sheet | None:
    """The sheet whose element a cell names. In Changes and Pins, the row's first cell tells."""
    if field is _ELEMENT and (choices := sheet.fields[0].choices):
        return choices.get(choice(sheet.fields[0], first_cell) or "")
    return SHEETS.get(field.refers_to)


@cache
def _choices(field: Field) -> dict[str, str]:
    return by_spelling(
        (f"{word}, {word.removesuffix('s')}, {sheet.aliases if word == sheet.name else ''}", word)
        for word, sheet in (field.choices or {}).items()
    )


def find_field(sheet: str, title: str) -> Field | None:
    """The column of this sheet, or the setting, that has this title."""
    fields = SHEETS[sheet].fields + (SETTINGS if sheet == "Settings" else ())
    return next((field for field in fields if field.title == title), None)


def version_fault(version: float) -> tuple[str, str] | None:
    """The cause and remedy, if this release cannot read that format."""
    if version > FORMAT_VERSION:
        cause = f"The file has format version {version:g}, which is newer than this program's."
        return cause, f"Update RGD Desktop: this release reads up to version {FORMAT_VERSION}."
    return ("There is no such format version.", f"Enter {FORMAT_VERSION}.") if version < 1 else None
