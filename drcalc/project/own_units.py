"""The units that a project opens in."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from drcalc.errors import InputError
from drcalc.project.inputs import case_inputs
from drcalc.project.tree import Tree
from drcalc.units import choices, entry
from drcalc.units.convert import parse_quantity
from drcalc.units.display import Display
from drcalc.units.kinds import UnitSet

_MAIN_KEYS = ("flow", "pressure", "max_pressure", "length", "inner_diameter", "outside_diameter", "temperature", "head")


def own_display(tree: Tree, display: Display) -> Display:
    """Those that it was saved with. A project that names none opens in those that its first case was typed in."""
    if tree.get("units"):
        return choices.from_stored(tree["units"], display)
    typed = []
    for field in case_inputs(tree, 0):
        if field.path[-1] in _MAIN_KEYS and not field.is_default:
            with contextlib.suppress(InputError):
                unit = parse_quantity(str(field.typed), field.declared.kind).unit
                typed.append((str(field.path[-1]), field.declared.kind, unit))
    is_customary = 2 * sum(entry.is_customary(unit) for _, _, unit in typed) > len(typed)
    metric: UnitSet = "si" if display.unit_set == "si" else "metric"
    display = replace(display, unit_set="oilfield" if is_customary else metric, chosen=())
    # The first of each kind has the last word, and the case's own flow and pressures come first.
    for key, kind, unit in reversed(typed):
        if unit.form != "plain" or key not in ("pressure", "max_pressure"):
            display = choices.after_typing(display, key, kind, unit.label)
    return display
