"""Inputs in a few words, for a row of a list or a fold that is closed. They work on a case with faults too."""

from __future__ import annotations

import contextlib
import functools
import math

from drcalc.errors import FieldError, InputError
from drcalc.fields.declare import Spec, declared_fields, is_blank
from drcalc.fields.reader import Reader
from drcalc.liquids.specs import LIQUID_KINDS, build_liquid
from drcalc.project.build import additive_entry, additive_ids
from drcalc.project.case_spec import LIQUID_SPECS
from drcalc.project.elements.pump_speeds import speed_to_set
from drcalc.project.heat_spec import HeatSpec
from drcalc.project.timeline_editing import is_stop
from drcalc.project.timeline_spec import EventSpec
from drcalc.project.tree import Tree
from drcalc.solving.cheapest.stations import installed
from drcalc.solving.result import Result
from drcalc.units import entry, kinds
from drcalc.units.convert import find_unit, parse_quantity, to_base
from drcalc.units.display import Amount, Display

_SHORT_LIQUIDS = {"crude": "Crude", "fuel": "Fuel", "custom": "", "ethylene-glycol": "Ethylene glycol"}
_SHORT_LIQUIDS |= {"propylene-glycol": "Propylene glycol"}


def listed(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def counted(number: float, thing: str) -> str:
    return f"{number:g} {thing}{'s' * (number != 1)}"


def said(spec: type[Spec], values: Tree, key: str, display: Display) -> str:
    """One field as its form shows it, in four digits. Empty if it is blank."""
    value, declared = values.get(key), declared_fields(spec).get(key)
    if declared is None or is_blank(value):
        return ""
    if declared.style == "flag":
        return declared.label.lower()
    if isinstance(value, list):
        return counted(len(value), "row") if declared.style == "rows" else " to ".join(map(str, value))
    if declared.style == "quantity":
        return entry.in_brief(str(value), declared.kind, display)
    return declared.choices.get(str(value), str(value))


def values_summary(spec: type[Spec], values: Tree, keys: tuple[str, ...], display: Display) -> str:
    return listed(*(said(spec, values, key, display) for key in keys))


def additive_name(tree: Tree, additive_id: str) -> str:
    known = additive_id in additive_ids(tree)
    return (additive_entry(tree, additive_id).get("name", "").strip() if known else "") or additive_id


def liquid_summary(fluid: Tree, display: Display, name: str | None) -> str:
    """An oil's viscosity is the one at its flowing temperature."""
    kind = fluid["kind"]
    spec, viscosity = LIQUID_SPECS[kind], ""
    if "viscosity_1" in spec.model_fields:
        with contextlib.suppress(FieldError):
            liquid = build_liquid(Reader(spec(**fluid)))
            viscosity = display.say(Amount(liquid.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY, 3))
    main = values_summary(spec, fluid, ("gravity", "density", "viscosity", "concentration"), display)
    name = name or _SHORT_LIQUIDS.get(kind, LIQUID_KINDS[kind])
    return listed(name, main, viscosity, said(spec, fluid, "temperature", display)) or LIQUID_KINDS[kind]


def event_summary(event: Tree, display: Display) -> str:
    if fluid := event.get("fluid"):
        name = fluid.get("name", "") if fluid["kind"] == "named" else LIQUID_KINDS[fluid["kind"]]
        return f"{name} enters"
    skid = event.get("injection", "").strip() or "The skid"
    return f"{skid} stops" if is_stop(event) else f"{skid} to {said(EventSpec, event, 'dose', display) or 'a new dose'}"


def plan_summary(result: Result | None, place: int, display: Display) -> str:
    """What a cheapest operation does with a station. Empty for any other element, and for one that is left out."""
    if not (result and result.operation and result.plans and place in result.case.running_pumps):
        return ""
    asked, pump = result.case.pumps[place], result.operation.case.pumps[place]
    units = f"runs {pump.units_running} of {math.prod(installed(asked))}" if pump.is_running else "stopped"
    has_speed = pump.is_running and asked.is_open
    speed = display.say(speed_to_set(pump, pump.curve.speed_ratio)) if has_speed and pump.curve else ""
    # Under a tariff, the line is shown as it runs in one of the periods.
    period = f"{result.period_shown}: " if result.period_shown else ""
    return period + listed(units, speed)


def rating_summary(pipe: Tree, result: Result | None, place: int, display: Display) -> str:
    """With the lowest design pressure that its grades give, once there is a result."""
    case_pipe = result.case.pipes.get(place) if result else None
    rated = [part.design_pressure for part in (case_pipe.sections if case_pipe else ()) if part.design_pressure]
    lowest = f"rated {display.say(Amount(min(rated), kinds.PRESSURE, rounded='down'))}" if rated else ""
    sections = counted(len(pipe["sections"]), "section") if pipe.get("sections") else ""
    return listed(str(pipe.get("grade") or ""), sections, lowest)


def heat_summary(pipe: Tree, display: Display) -> str:
    heat = pipe.get("heat") or {}
    ambient = said(HeatSpec, heat, "ambient", display)
    laid = "buried" if heat.get("depth") else said(HeatSpec, heat, "u_value", display)
    return listed(laid, "insulated" * bool(heat.get("insulation")), ambient and f"in {ambient}")


@functools.lru_cache(maxsize=4096)
def _metres(typed: str) -> float:
    return parse_quantity(typed, kinds.LENGTH).value


def pipe_length(pipe: Tree) -> float | None:
    with contextlib.suppress(InputError, IndexError):
        if profile := pipe.get("profile"):
            span = float(profile["points"][-1][0] - profile["points"][0][0])
            return to_base(span, find_unit(profile["distance_unit"], kinds.LENGTH), kinds.LENGTH)
        return _metres(str(pipe.get("length", "")))
    return None


def places(line: list[Tree]) -> list[float | None]:
    """From the inlet to each element, and to the outlet. None from a pipe whose length is not known."""
    distances: list[float | None] = [0.0]
    for part in line:
        before, length = distances[-1], pipe_length(part) if part["kind"] == "pipe" else 0.0
        distances.append(None if before is None or length is None else before + length)
    return distances


def place_label(distance: float | None, display: Display) -> str:
    """As a marker post has it: km 80."""
    if distance is None:
        return ""
    number, unit = display.number(distance, kinds.DISTANCE), display.label(kinds.DISTANCE)
    return f"{unit} {number}" if unit in ("km", "mi") else f"{number} {unit}"


def route_summary(pipe: Tree, display: Display) -> str:
    length, points = pipe_length(pipe), len((pipe.get("profile") or {}).get("points", ()))
    return listed(counted(points, "point"), display.say(Amount(length, kinds.DISTANCE)) if length else "")


def fitting_coefficients(result: Result | None, place: int) -> list[float]:
    """The K of each row of a pipe's fittings at the flow of the result, and then of its other losses."""
    flowing = result.operation.pipes.get(place) if result and result.operation else None
    return [float(fitting.coefficient(flowing.flow)) for fitting in flowing.pipe.fittings] if flowing else []


def fittings_summary(pipe: Tree, coefficients: list[float], display: Display) -> str:
    count = 0.0
    for fitting in pipe.get("fittings", []):
        with contextlib.suppress(InputError):
            count += parse_quantity(str(fitting.get("count") or 1), kinds.NUMBER).value
    if not count and is_blank(pipe.get("k")):
        return "none"
    total = f"K {display.number(sum(coefficients), digits=3)}" if coefficients else ""
    return listed(counted(count, "fitting") if count else "", total)
