"""A case's timeline as it is typed."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, ClassVar

from pydantic import Field

from drcalc.fields.declare import Entry, Spec, Ways, choice, quantity, text
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.line.events import Event, Schedule
from drcalc.liquids.liquid import Liquid
from drcalc.liquids.specs import LiquidSpec
from drcalc.physics.constants import HOUR
from drcalc.project.elements.element import FLOWS
from drcalc.project.elements.injection import DOSES
from drcalc.units import kinds

LONGEST = 60 * 24 * HOUR
MOST_EVENTS = 200
MOST_STEPS = 10_000
HOLDS = {"pressures": "Pressures", "flow": "Flow"}
_WHEN: Ways = {"At": ("at",), "After pumping": ("volume",)}
_VOLUMES = (0.0, 1e10)
BuildLiquid = Callable[[Reader[Any]], Liquid]


class EventSpec(Spec):
    ALTERNATIVES: ClassVar = (_WHEN,)

    at: Entry = quantity("At", kinds.HOURS, (0, LONGEST), "From the start of the timeline.")
    volume: Entry = quantity("After pumping", kinds.LINE_VOLUME, _VOLUMES, "Into the line, since the start.")
    injection: str = text("Skid", "The name of the injection whose dose changes.")
    dose: Entry = quantity("New dose", kinds.DOSE, DOSES, "Zero stops the skid.")
    fluid: LiquidSpec | None = Field(None, description="The liquid that enters from then on.")


class TimelineSpec(Spec):
    duration: Entry = quantity("Duration", kinds.HOURS, (1, LONGEST), "At most 60 days.")
    hold: Entry = choice(
        "Hold", HOLDS, "At held pressures the flow follows. At a held flow the inlet pressure does.", "pressures"
    )
    step: Entry = quantity(
        "Report every",
        kinds.HOURS,
        (1e-3, LONGEST),
        "It changes no answer. If blank, a 24th of the duration.",
        rare=True,
    )
    target_flow: Entry = quantity("Target flow", kinds.LINE_FLOW, FLOWS, "To say when it is reached.", rare=True)
    buffer: Entry = quantity(
        "Untreated buffer", kinds.LINE_VOLUME, _VOLUMES, "On each side of a liquid that takes no additive.", rare=True
    )
    events: list[EventSpec] = Field([], max_length=MOST_EVENTS)


def build_schedule(read: Reader[TimelineSpec], case: Case, build_liquid: BuildLiquid) -> Schedule:
    duration, hold = read.value("duration"), read.choice("hold")
    step = read.optional("step") or duration / 24
    if duration / step > MOST_STEPS:
        read.refuse("step", f"the report would have over {MOST_STEPS} steps; make it longer")
    elif step > duration:
        read.refuse("step", "it cannot be longer than the duration")
    events: list[Event] = []
    for row in read.rows("events", read.spec.events):
        with row.part():
            event = _event(row, case, duration, build_liquid)
            if any((e.time, e.volume, e.injection) == (event.time, event.volume, event.injection) for e in events):
                row.refuse("at" if event.volume is None else "volume", "another event sets the same thing just then")
            events.append(event)
    buffer, target = read.optional("buffer") or 0.0, read.optional("target_flow")
    read.check()
    return Schedule(duration, step, tuple(events), hold, buffer, target)


def _event(read: Reader[EventSpec], case: Case, duration: float, build_liquid: BuildLiquid) -> Event:
    is_by_volume = read.way(_WHEN) == "After pumping"
    time, volume = (None, read.value("volume")) if is_by_volume else (read.value("at"), None)
    if time is not None and time > duration:
        read.refuse("at", "it is after the end of the timeline")
    changes_a_dose = read.has("injection") or read.has("dose")
    if read.spec.fluid is None:
        if not changes_a_dose:
            read.stop("injection", "an event needs an injection with its new dose, or the fluid that enters")
        return _new_dose(read, case, time, volume)
    if changes_a_dose:
        read.stop("dose", "one event changes a dose or the fluid; for both, give two events at the same time")
    liquid = build_liquid(read.child(read.spec.fluid, "fluid"))
    if case.is_heated and case.liquid.temperature:
        # The temperatures stay those of the starting state.
        liquid = liquid.brought_to(case.liquid.temperature)
    return Event(time, volume, liquid=liquid)


def _new_dose(read: Reader[EventSpec], case: Case, time: float | None, volume: float | None) -> Event:
    name = read.spec.injection.strip()
    named = [index for index, skid in case.injections.items() if skid.name == name or not name]
    if len(named) != 1:
        names = ", ".join(dict.fromkeys(skid.name for skid in case.injections.values()))
        ambiguous = "several injections have this name; give each its own" if name else f"name one of {names}"
        unknown = f"no injection has this name; the line has {names}" if names else "the line has no injection"
        read.stop("injection", ambiguous if named else unknown)
    skid = case.injections[named[0]]
    read = read.knowing(dose_basis=skid.additive.dose_basis, product_density=skid.additive.product_density)
    dose = read.value("dose")
    if dose >= (skid.stock or math.inf):
        read.refuse("dose", "it must be weaker than the skid's master solution")
    return Event(time, volume, named[0], dose)
