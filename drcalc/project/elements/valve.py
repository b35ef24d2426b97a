"""A valve as it is typed."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from drcalc.fields.declare import Entry, Ways, quantity
from drcalc.fields.reader import Reader
from drcalc.line.elements.valve import Valve
from drcalc.physics.losses import KV_PER_CV
from drcalc.project.elements.element import ElementSpec, Surroundings, name_field
from drcalc.project.rating_spec import PRESSURES
from drcalc.units import kinds

_LOSSES: Ways = {
    "Reduces to": ("set_pressure",),
    "Fixed drop": ("pressure_drop",),
    "Kv": ("kv",),
    "Cv": ("cv",),
    "K": ("k",),
}


class ValveSpec(ElementSpec):
    ALTERNATIVES: ClassVar = (_LOSSES,)

    kind: Literal["valve"]
    set_pressure: Entry = quantity("Reduces to", kinds.PRESSURE, PRESSURES, "It lets no higher pressure through.")
    pressure_drop: Entry = quantity("Fixed drop", kinds.PRESSURE_DROP, (0, 5e8), "The same at any flow.")
    kv: Entry = quantity("Kv", kinds.NUMBER, (1e-6, 1e9), "In m³/h of water at a drop of 1 bar.")
    cv: Entry = quantity("Cv", kinds.NUMBER, (1e-6, 1e9), "In US gal/min of water at a drop of 1 psi.")
    k: Entry = quantity("K", kinds.NUMBER, (0, 1e9), "On the velocity in the pipe before it.")
    recovery_factor: Entry = quantity(
        "Recovery factor FL", kinds.NUMBER, (0.1, 1), "From the maker. It sets the drop at which the valve chokes."
    )
    name: str = name_field()

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Valve:
        if read.way(_LOSSES) is None:
            read.stop("set_pressure", "a valve needs its set_pressure, a pressure_drop, or its kv, cv or k")
        kv, cv = read.optional("kv"), read.optional("cv")
        drop, set_pressure = read.optional("pressure_drop") or 0.0, read.optional("set_pressure")
        k, recovery_factor = read.optional("k") or 0.0, read.optional("recovery_factor")
        return Valve(name, k, cv * KV_PER_CV if cv else kv, drop, set_pressure, recovery_factor)
