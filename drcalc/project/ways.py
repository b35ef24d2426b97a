"""Trying another way to give a value, or another liquid. Coming back restores what was typed."""

from __future__ import annotations

from drcalc.fields.declare import Spec, Ways, chosen_way, is_blank, keys_of
from drcalc.project.case_spec import LIQUID_SPECS
from drcalc.project.line_editing import STARTING_EFFICIENCY, material_roughness, pipe_section
from drcalc.project.tree import Tree, aside_of, merged, with_aside, without
from drcalc.units import kinds
from drcalc.units.convert import quantity_text
from drcalc.units.display import Display

_OWN_TO_A_LIQUID = ("vapour_pressure", "takes_additive", "additive_limit", "pour_point")
_ROOM_TEMPERATURE = 293.15


def way_in_use(values: Tree, ways: Ways) -> str:
    """The one that holds a value; failing that, the one that was last chosen, or the first."""
    first = next(iter(ways))
    partly = [way for way, keys in ways.items() if any(not is_blank(values.get(key)) for key in keys)]
    chosen: str | None = aside_of(values).get(f"way of {first}")
    return next(iter(chosen_way(ways, values)), chosen or next(iter(partly), first))


def key_in_view(spec: type[Spec], values: Tree, key: str) -> str:
    """A missing value is asked for in the way that the user chose, such as a curve in place of a head."""
    for ways in spec.ALTERNATIVES:
        used = ways[way_in_use(values, ways)]
        if key not in used and is_blank(values.get(key)) and key in keys_of(ways):
            return next((other for other in used if is_blank(values.get(other))), used[0])
    return key


def given_by(values: Tree, ways: Ways, way: str, display: Display) -> Tree:
    """A bore or a roughness that the old way gave is carried over, unless one was typed before."""
    old, aside = way_in_use(values, ways), aside_of(values)
    if way == old:
        return values
    keys = keys_of(ways)
    if way == "Curve" and values.get("efficiency") == STARTING_EFFICIENCY:
        keys.append("efficiency")
    left = {key: values[key] for key in keys if key in values}
    is_typed = left != aside.get(f"carried to {old}")
    restored = {key: value for key, value in aside.get(way, {}).items() if key in keys or key not in values}
    shared = {key: value for key, value in left.items() if key in ways[way]}
    carried = {} if restored else _carried(values, way, display) | shared
    notes = {old: left if is_typed else None, f"carried to {way}": carried or None, f"way of {next(iter(ways))}": way}
    return with_aside(merged(without(values, keys), restored or carried), notes)


def _carried(values: Tree, way: str, display: Display) -> Tree:
    label = display.label(kinds.BORE)
    if way == "Bore" and "width" not in values and (section := pipe_section(values)):
        return {"inner_diameter": quantity_text(section.bore, kinds.BORE, label)}
    if way == "Roughness" and (roughness := material_roughness(values)) is not None:
        return {"roughness": quantity_text(roughness, kinds.BORE, label, 4)}
    return {}


def with_liquid(fluid: Tree, kind: str, display: Display) -> Tree:
    """What both kinds have, such as the temperature, is kept. A vapour pressure belongs to its own liquid."""
    known = LIQUID_SPECS[kind].model_fields
    shared = {key: value for key, value in fluid.items() if key in known and key not in _OWN_TO_A_LIQUID}
    usual = quantity_text(_ROOM_TEMPERATURE, kinds.TEMPERATURE, display.label(kinds.TEMPERATURE))
    before = aside_of(fluid).get(kind)
    if before is None:
        before = {"temperature": usual} if "temperature" in known and kind != "custom" else {}
    if kind == "custom":
        shared.pop("temperature", None)
    return with_aside(before | shared | {"kind": kind}, aside_of(fluid) | {fluid["kind"]: dict(fluid)})
