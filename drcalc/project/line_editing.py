"""Edits to a line and its elements."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from drcalc.errors import FieldError, InputError
from drcalc.fields.reader import Reader, find_choice
from drcalc.line import standard_pipe
from drcalc.line.elements import Pipe
from drcalc.line.fittings import TANK_ENTRANCE, TANK_EXIT
from drcalc.project.pipe_spec import SIZES, PipeSpec, build_pipe
from drcalc.project.tree import Tree, value_at, with_value, without
from drcalc.units import kinds
from drcalc.units.convert import parse_quantity, quantity_text
from drcalc.units.display import Amount, Display, Phrase

SIZE_KEYS = [key for keys in SIZES.values() for key in keys]
_LOSSES = {"inlet": TANK_ENTRANCE, "outlet": TANK_EXIT}
_STARTING_EFFICIENCY = "75 %"


def _end_pipe(case: Tree, end: str) -> int | None:
    """None where a pump stands at that end."""
    parts = [index for index, part in enumerate(case["line"]) if part["kind"] != "injection"]
    index = parts[0 if end == "inlet" else -1] if parts else None
    return index if index is not None and case["line"][index]["kind"] == "pipe" else None


def with_tank(case: Tree, end: str, *, is_tank: bool) -> Tree:
    """The entrance or exit loss is listed with the fittings of the pipe at that end, unless a pump comes first."""
    case = with_value(case, (end, "kind"), "tank" if is_tank else None)
    loss, index = _LOSSES[end], _end_pipe(case, end)
    if index is None:
        return case
    fittings = [row for row in case["line"][index].get("fittings", []) if row.get("type") != loss]
    return with_value(case, ("line", index, "fittings"), fittings + [{"type": loss}] * is_tank or None)


def edited_line(case: Tree, edit: Callable[[list[Tree]], list[Tree]]) -> Tree:
    """A tank's loss moves to the pipe that is now at that end, unless the user has removed or changed it."""
    ends = [
        end
        for end, loss in _LOSSES.items()
        if value_at(case, (end, "kind")) == "tank"
        and ((index := _end_pipe(case, end)) is None or {"type": loss} in case["line"][index].get("fittings", []))
    ]
    for end in ends:
        case = with_tank(case, end, is_tank=False)
    case = {**case, "line": edit(case["line"])}
    for end in ends:
        case = with_tank(case, end, is_tank=True)
    return case


def new_element(kind: str, case: Tree) -> Tree:
    """Like the last of its kind, where the line has one."""
    last = next((part for part in reversed(case["line"]) if part["kind"] == kind), None)
    if last is not None:
        return without(last, ["name", "profile", "length", "rise", "fittings", "k"])
    if kind == "injection":
        is_water = case["fluid"]["kind"] in ("water", "seawater", "ethylene-glycol", "propylene-glycol")
        return {"kind": kind, "additive": "peo-wsr301" if is_water else "example-product"}
    return {"kind": kind, "efficiency": _STARTING_EFFICIENCY} if kind == "pump" else {"kind": kind}


def pipe_section(pipe: Tree) -> Pipe | None:
    """A pipe of this size and wall, whatever else is wrong with it."""
    size = {key: pipe[key] for key in (*SIZE_KEYS, "core_diameter") if key in pipe}
    with contextlib.suppress(FieldError):
        return build_pipe(Reader(PipeSpec(kind="pipe", length="1 m", roughness="0 mm", **size)), "", may_be_open=False)
    return None


def _roughness(pipe: Tree) -> float | None:
    material = find_choice(pipe.get("material"), standard_pipe.MATERIALS)
    return standard_pipe.roughness_of(material) if material else None


def pipe_facts(pipe: Tree) -> Phrase:
    """What follows from a nominal size or a material."""
    section, roughness = pipe_section(pipe), _roughness(pipe)
    said = Phrase("")
    if section and not ("inner_diameter" in pipe and section.duct.is_round):
        name = "Bore" if section.duct.is_round else "Hydraulic diameter"
        said = Phrase("{} {}. ", name, Amount(section.duct.diameter, kinds.BORE, 5))
    return said if roughness is None else Phrase("{}Roughness {}.", said, Amount(roughness, kinds.BORE, 3))


def given_by(values: Tree, ways: dict[str, tuple[str, ...]], way: str) -> Tree:
    """With the keys of the other ways removed. A bore or a roughness that they gave is carried over."""
    changed = without(values, [key for other, keys in ways.items() if other != way for key in keys])
    section = pipe_section(values) if way == "Bore" else None
    if section and "width" not in values:
        changed["inner_diameter"] = quantity_text(section.bore, kinds.BORE)
    if way == "Roughness" and (roughness := _roughness(values)) is not None:
        changed["roughness"] = quantity_text(roughness, kinds.BORE)
    if way == "Curve" and values.get("efficiency") == _STARTING_EFFICIENCY:
        del changed["efficiency"]
    return changed


def flow_at_velocity(case: Tree, typed: str, display: Display) -> str | None:
    """The flow for a velocity that is typed in its place. None if the text is no velocity."""
    try:
        velocity = parse_quantity(typed, kinds.VELOCITY, display.decimal).value
    except InputError:
        return None
    sections = [pipe_section(part) for part in case["line"] if part["kind"] == "pipe"]
    areas = {section and round(section.duct.area, 12) for section in sections}
    if len(areas) != 1 or not (area := areas.pop()):
        raise InputError("a velocity gives the flow only where all the pipes have one known bore")
    return quantity_text(velocity * area, kinds.FLOW, display.label(kinds.FLOW), 6)
