"""Edits to a line and its elements."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Callable

from drcalc.errors import FieldError, InputError, KeyPath
from drcalc.fields.declare import keys_of
from drcalc.fields.reader import Reader, find_choice
from drcalc.line import standard_pipe
from drcalc.line.elements import Pipe
from drcalc.line.fittings import TANK_ENTRANCE, TANK_EXIT
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.elements.pipe import SIZES, PipeSpec, build_pipe
from drcalc.project.starts import fresh_copy, with_starting_value
from drcalc.project.timeline_editing import events_following
from drcalc.project.tree import Tree, merged, value_at, with_value, without
from drcalc.units import kinds
from drcalc.units.convert import parse_quantity, quantity_text
from drcalc.units.display import Amount, Display, Phrase

SIZE_KEYS = keys_of(SIZES)
_LOSSES = {"inlet": TANK_ENTRANCE, "outlet": TANK_EXIT}
STARTING_EFFICIENCY = "75 %"
_OWN_TO_A_PLACE = ("name", "profile", "length", "rise", "fittings", "k", "sections")


def places_of(case: Tree, kind: str) -> list[int]:
    return [place for place, part in enumerate(case["line"]) if part["kind"] == kind]


def with_each(case: Tree, places: list[int], changes: Tree) -> Tree:
    line = [merged(part, changes) if place in places else part for place, part in enumerate(case["line"])]
    return merged(case, {"line": line})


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
    case = events_following(case, merged(case, {"line": edit(case["line"])}))
    for end in ends:
        case = with_tank(case, end, is_tank=True)
    return case


def new_element(kind: str, case: Tree, place: int) -> Tree:
    """Like the nearest of its kind upstream, or else downstream, but for what belongs to that one's own place."""
    line: list[Tree] = case["line"]
    like = next((part for part in (*reversed(line[:place]), *line[place:]) if part["kind"] == kind), None)
    if like is not None and kind in ("pipe", "pump", "injection"):
        return fresh_copy(without(like, _OWN_TO_A_PLACE))
    if kind == "injection":
        is_water = case["fluid"]["kind"] in ("water", "seawater", "ethylene-glycol", "propylene-glycol")
        return {"kind": kind, "additive": "peo-wsr301" if is_water else "example-product"}
    if kind == "pump":
        return with_starting_value({"kind": kind}, "efficiency", STARTING_EFFICIENCY)
    return {"kind": kind, "material": standard_pipe.NEW_STEEL} if kind == "pipe" else {"kind": kind}


def skid_place(case: Tree) -> int:
    """Before the first pipe that follows the first pump, since a pump destroys the additive."""
    first_pump = min(places_of(case, "pump"), default=0)
    return next((place for place in places_of(case, "pipe") if place >= first_pump), first_pump)


def with_element(case: Tree, kind: str, place: int) -> tuple[Tree, int]:
    """The case, and where the new element is."""
    line = case["line"]
    if ELEMENT_SPECS[kind].SERVES_THE_NEXT_PIPE and 0 < place == len(line):
        place -= line[-1]["kind"] == "pipe"
    while kind == "pump" and place < len(line) and place and line[place - 1]["kind"] == "injection":
        place -= 1
    element = new_element(kind, case, place)
    return edited_line(case, lambda parts: [*parts[:place], element, *parts[place:]]), place


def with_copy(case: Tree, place: int) -> Tree:
    """The copy follows the element. A name is counted on: Leg 2 gives Leg 3."""

    def copied(line: list[Tree]) -> list[Tree]:
        name = line[place].get("name", "").strip()
        stem, taken = re.sub(r" \d+$", "", name), {part.get("name") for part in line}
        free = next(numbered for number in itertools.count(2) if (numbered := f"{stem} {number}") not in taken)
        return [*line[: place + 1], merged(line[place], {"name": free if name else None}), *line[place + 1 :]]

    return edited_line(case, copied)


def with_moved(case: Tree, place: int, to: int) -> Tree:
    def moved(line: list[Tree]) -> list[Tree]:
        others = [*line[:place], *line[place + 1 :]]
        return [*others[:to], line[place], *others[to:]]

    return edited_line(case, moved)


def with_heat_everywhere(case: Tree, place: int) -> Tree:
    """Every pipe loses heat as this one does."""
    return with_each(case, places_of(case, "pipe"), {"heat": case["line"][place].get("heat")})


def value_upstream(tree: Tree, path: KeyPath) -> object:
    """What the nearest element before this field's own holds in the same field."""
    if path[-3:-2] != ("line",):
        return None
    before = reversed(value_at(tree, path[:-2])[: int(path[-2])])
    return next((part[path[-1]] for part in before if path[-1] in part), None)


def pipe_section(pipe: Tree) -> Pipe | None:
    """A pipe of this size and wall, whatever else is wrong with it."""
    size = {key: pipe[key] for key in (*SIZE_KEYS, "core_diameter") if key in pipe}
    with contextlib.suppress(FieldError):
        return build_pipe(Reader(PipeSpec(kind="pipe", length="1 m", roughness="0 mm", **size)), "", may_be_open=False)
    return None


def material_roughness(pipe: Tree) -> float | None:
    material = find_choice(pipe.get("material"), standard_pipe.MATERIALS)
    return standard_pipe.roughness_of(material) if material else None


def bore_note(pipe: Tree) -> Phrase:
    """The bore that follows from another way of giving the size."""
    section = pipe_section(pipe)
    if section is None or ("inner_diameter" in pipe and section.duct.is_round):
        return Phrase("")
    name = "bore" if section.duct.is_round else "hydraulic diameter"
    return Phrase("{} {}", name, Amount(section.duct.diameter, kinds.BORE, 5))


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
