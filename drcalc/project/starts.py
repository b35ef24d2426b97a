"""The project that each job starts from. Its values are made up, to be typed over; none of them is a dose."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from drcalc.errors import KeyPath
from drcalc.line.standard_pipe import NEW_STEEL
from drcalc.project.project_spec import FORMAT, VERSION
from drcalc.project.tree import Tree, aside_of, merged, value_at, with_aside, with_value, without
from drcalc.units.kinds import UnitSet


@dataclass(frozen=True)
class Job:
    label: str
    description: str


JOBS = {
    "dose": Job("Find a dose", "The minimum dose of DRA for more flow, and the injection rate"),
    "capacity": Job("Find the capacity", "The most that a line carries within its limits"),
    "cheapest": Job("Find the cheapest way to run", "Which units to run, and how much DRA, at the least cost"),
    "pump": Job("Size a pump", "The head, power and motor for a flow"),
    "trial": Job("Fit a trial", "A product's curve from field readings"),
    "pipe": Job("One pipe", "The pressure drop and friction of a single pipe"),
}
FIRST_GAIN = "+20 %"
_STARTING = "starting values"
_SKID = {"kind": "injection", "additive": "example-product"}
# Round numbers in metric units, then in US units.
_VALUES = {
    "outside_diameter": ("323.8 mm", "12.75 in"),
    "wall": ("6.35 mm", "0.25 in"),
    "line_length": ("80 km", "50 mi"),
    "line_flow": ("500 m³/h", "75000 bbl/d"),
    "maop": ("70 barg", "1000 psig"),
    "delivery": ("3 barg", "50 psig"),
    "ground": ("20 °C", "68 °F"),
    "warm": ("40 °C", "104 °F"),
    "bore": ("100 mm", "4 in"),
    "main_bore": ("200 mm", "8 in"),
    "length": ("1000 m", "3000 ft"),
    "lift": ("20 m", "60 ft"),
    "flow": ("50 m³/h", "200 US gal/min"),
    "pump_flow": ("150 m³/h", "700 US gal/min"),
    "open": ("0 barg", "0 psig"),
    "vapour_pressure": ("40 kPaa", "6 psia"),
    "leg": ("60 km", "40 mi"),
    "station_maop": ("80 barg", "1200 psig"),
    "supply": ("5 barg", "75 psig"),
    "rated_speed": ("2980 rpm", "3560 rpm"),
    "line_margin": ("2 bar", "30 psi"),
    "margin": ("0.5 bar", "7 psi"),
    "additive_price": ("6 /L", "22 /US gal"),
}
# Of one unit: the flow and the head in each set of units, and the efficiency.
_CURVE = (
    (("200 m³/h", "30000 bbl/d"), ("330 m", "1100 ft"), "58 %"),
    (("400 m³/h", "60000 bbl/d"), ("300 m", "1000 ft"), "78 %"),
    (("550 m³/h", "82500 bbl/d"), ("260 m", "870 ft"), "82 %"),
    (("750 m³/h", "112500 bbl/d"), ("180 m", "600 ft"), "72 %"),
)


def new_project(job: str = "pipe", unit_set: UnitSet = "metric") -> Tree:
    is_us = unit_set == "oilfield"
    values = {key: pair[is_us] for key, pair in _VALUES.items()}
    case = _water_case(job, values) if job in ("pipe", "pump") else _crude_case(job, values)
    if job == "cheapest":
        curve = [{"flow": flow[is_us], "head": head[is_us], "efficiency": share} for flow, head, share in _CURVE]
        case = _with_stations(case, values, curve)
    if "solve_for" in case:
        case["margins"] = {"pressure": starting_margin(unit_set, is_short=job == "pump")}
    units: Tree = {"set": unit_set}
    if is_us and job in ("pipe", "pump"):
        units |= {"flow": "US gal/min", "distance": "ft"}
    elif is_us:
        units |= {"flow": "bbl/d", "skid_flow": "US gal/d"}
    return {"format": FORMAT, "version": VERSION, "units": units, "cases": [_noted({"name": "Case 1", **case})]}


def starting_margin(unit_set: UnitSet, *, is_short: bool) -> str:
    """A short line often runs between open tanks, which stand only about 1 bar over water's vapour pressure."""
    return _VALUES["margin" if is_short else "line_margin"][unit_set == "oilfield"]


def _noted(case: Tree) -> Tree:
    """Each made-up number is noted beside itself, so that the window can tell it from one that the user typed."""

    def noted(values: Tree) -> Tree:
        texts = {key: text for key, text in values.items() if isinstance(text, str)}
        numbers = {key: text for key, text in texts.items() if text.lstrip("+")[:1].isdigit()}
        curve = {"curve": _noted_as(values["curve"])} if "curve" in values else {}
        return with_aside(values, {_STARTING: numbers | curve or None})

    groups = {key: noted(case[key]) for key in ("margins", "fluid", "inlet", "outlet", "prices") if key in case}
    return noted(case | groups | {"line": [noted(part) for part in case["line"]]})


def _noted_as(value: object) -> object:
    """A file lists what is made up as short texts, so a curve is noted by a checksum of its rows."""
    if not isinstance(value, list):
        return value
    return f"rows {zlib.crc32(json.dumps(value, sort_keys=True).encode()):08x}"


def with_starting_value(values: Tree, key: str, text: str) -> Tree:
    return with_aside(merged(values, {key: text}), {_STARTING: aside_of(values).get(_STARTING, {}) | {key: text}})


def starting_keys(values: object) -> list[str]:
    """Those that still hold what the job started with."""
    noted: Tree = aside_of(values).get(_STARTING, {})
    return [key for key, text in noted.items() if _noted_as(value_at(values, (key,))) == text]


def _holders(case: Tree) -> Iterator[tuple[KeyPath, Tree]]:
    """The groups of fields that can hold a starting value, by their paths in the case."""
    paths: list[KeyPath] = [(), ("margins",), ("fluid",), ("inlet",), ("outlet",), ("prices",)]
    paths += [("line", place) for place in range(len(case["line"]))]
    events = value_at(case, ("timeline", "events")) or ()
    paths += [("timeline", "events", place, "fluid") for place in range(len(events))]
    return ((path, values) for path in paths if (values := value_at(case, path)))


def has_starting_values(case: Tree) -> bool:
    return any(starting_keys(values) for _, values in _holders(case))


def _place(index: int, path: KeyPath, key: str) -> str:
    return "/".join(map(str, ("cases", index, *path, key)))


def with_made_up_listed(tree: Tree) -> Tree:
    """As a file holds it. The notes beside the values are not saved, and a reopened project must still own up."""
    listed = {
        _place(index, path, key): _noted_as(values[key])
        for index, case in enumerate(tree.get("cases", ()))
        for path, values in _holders(case)
        for key in starting_keys(values)
    }
    return merged(tree, {"made_up": listed or None})


def with_made_up_noted(tree: Tree) -> Tree:
    """From a file. A value that has since been changed in the file is the user's own."""
    listed = tree.get("made_up")
    for index, case in enumerate(tree["cases"] if listed else ()):
        for path, values in _holders(case):
            if noted := {key: text for key in values if (text := tree["made_up"].get(_place(index, path, key)))}:
                tree = with_value(tree, ("cases", index, *path), with_aside(values, {_STARTING: noted}))
    return without(tree, ["made_up"])


def fresh_copy(values: Tree) -> Tree:
    """Without what was set aside. What is made up in the original is made up in the copy."""
    noted = {key: _noted_as(values[key]) for key in starting_keys(values)}
    return with_aside(dict(values), {_STARTING: noted or None})


def as_users_own(tree: Tree, path: KeyPath) -> Tree:
    """The user has typed in this field, so whatever it holds is no longer made up."""
    values = value_at(tree, path[:-1])
    noted: Tree = aside_of(values).get(_STARTING, {})
    if not path or path[-1] not in noted:
        return tree
    return with_value(tree, path[:-1], with_aside(values, {_STARTING: without(noted, [str(path[-1])]) or None}))


def _water_case(job: str, values: dict[str, str]) -> Tree:
    fluid = {"kind": "water", "temperature": values["ground"]}
    pipe = {"kind": "pipe", "inner_diameter": values["bore"], "length": values["length"]}
    pipe["material"] = NEW_STEEL
    if job == "pipe":
        return {"flow": values["flow"], "fluid": fluid, "outlet": {"pressure": values["open"]}, "line": [pipe]}
    tank = {"kind": "tank", "pressure": values["open"]}
    main = pipe | {"inner_diameter": values["main_bore"], "rise": values["lift"], "fittings": [{"type": "tank-exit"}]}
    line = [{"kind": "pump", "efficiency": "75 %"}, main]
    duty = {"solve_for": "pump_head", "flow": values["pump_flow"]}
    return duty | {"fluid": fluid, "inlet": tank, "outlet": dict(tank), "line": line}


def _crude_case(job: str, values: dict[str, str]) -> Tree:
    fluid = {"kind": "crude", "temperature": values["ground"], "gravity": "33 °API"}
    fluid |= {"viscosity_1": "13 cSt", "temperature_1": values["ground"]}
    fluid |= {"viscosity_2": "7 cSt", "temperature_2": values["warm"]}
    pipe = {"kind": "pipe", "outside_diameter": values["outside_diameter"], "wall": values["wall"]}
    pipe |= {"length": values["line_length"], "material": NEW_STEEL, "max_pressure": values["maop"]}
    case: Tree = {"fluid": fluid, "outlet": {"pressure": values["delivery"]}, "line": [pipe]}
    if job in ("trial", "cheapest"):
        return {"flow": values["line_flow"], **case}
    if job == "capacity":
        return {"solve_for": "capacity", **case}
    return {"solve_for": "dose", "flow": FIRST_GAIN, **case, "line": [dict(_SKID), pipe]}


def _with_stations(case: Tree, values: dict[str, str], curve: list[Tree]) -> Tree:
    """Three like stations, of which the first has a drive. Each has a skid, since a pump destroys the additive."""
    station = {"kind": "pump", "curve": curve, "series": "3", "min_suction_pressure": values["delivery"]}
    drive = {"rated_speed": values["rated_speed"], "min_speed": "70 %"}
    skid = _SKID | {"price": values["additive_price"]}
    leg = case["line"][0] | {"length": values["leg"], "max_pressure": values["station_maop"]}
    line: list[Tree] = []
    for number in (1, 2, 3):
        line.append(station | (drive if number == 1 else {}) | {"name": f"Station {number}"})
        line += [skid | {"name": f"Skid {number}"}, leg | {"name": f"Leg {number}"}]
    changes = {"inlet": {"pressure": values["supply"]}, "line": line, "prices": {"energy": "0.12 /kWh"}}
    fluid = case["fluid"] | {"vapour_pressure": values["vapour_pressure"]}
    return {"solve_for": "cheapest_operation", **case, **changes, "fluid": fluid}
