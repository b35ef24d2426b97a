"""The units that results are shown in: those that were typed or chosen, and how a project keeps them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from drcalc.units import kinds
from drcalc.units.display import Display
from drcalc.units.kinds import UNIT_SETS, Kind

# The name of a kind, in small letters, is its key in a project's "units".
_KINDS = {name.lower(): kind for name, kind in vars(kinds).items() if isinstance(kind, Kind)}
_SKID_FLOWS = {"bbl/d": "US gal/d", "bbl/h": "US gal/h", "US gal/min": "US gal/h", "m³/d": "L/d", "m³/h": "L/h"}
# A wall or a roughness is often in another unit than the diameter, and a margin in another than the dose.
_LEADING_KEYS = {
    kinds.BORE: ("inner_diameter", "outside_diameter", "width"),
    kinds.DOSE: (),
    kinds.TIME: (),
    kinds.HOURS: (),
}


def after_typing(display: Display, key: str, kind: Kind, label: str) -> Display:
    """Results follow a unit that was typed or picked in the field `key`, and so do the units that go with it."""
    if key not in _LEADING_KEYS.get(kind, (key,)):
        return display
    for related, unit in _going_with(key, kind, label).items():
        display = display.with_unit(related, unit)
    return display


def _going_with(key: str, kind: Kind, label: str) -> dict[Kind, str]:
    if kind is kinds.PRESSURE and label != "atm":
        return {kind: label, kinds.PRESSURE_DROP: label[:-1]}
    if kind in (kinds.FLOW, kinds.LINE_FLOW):
        skid = _SKID_FLOWS.get(label)
        return {kinds.FLOW: label} | ({kinds.SKID_FLOW: skid, kinds.DAILY_USE: f"{skid[:-1]}d"} if skid else {})
    if kind is not kinds.LENGTH:
        return {kind: label}
    if key != "length" or label not in ("m", "km", "ft", "mi"):
        return {}
    short = "m" if label in ("m", "km") else "ft"
    return {kinds.DISTANCE: label, kinds.LENGTH: short, kinds.HEAD: short, kinds.VELOCITY: f"{short}/s"}


def as_stored(display: Display) -> dict[str, str]:
    chosen = dict(display.chosen)
    return {"set": display.unit_set} | {name: chosen[kind] for name, kind in _KINDS.items() if kind in chosen}


def from_stored(stored: Mapping[str, str], display: Display) -> Display:
    """What is not known is passed over: a unit that is only shown must never keep a project from opening."""
    unit_set = next((name for name in UNIT_SETS if name == stored.get("set")), display.unit_set)
    display = replace(display, unit_set=unit_set, chosen=())
    for name, label in stored.items():
        if name in _KINDS:
            display = display.with_unit(_KINDS[name], label)
    return display
