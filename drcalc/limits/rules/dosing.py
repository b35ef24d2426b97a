"""The limits of the skids, and of the additive itself."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from drcalc.limits.limit import Limit, Rule, gap_in
from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.line.pipe_run import Offer
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.units import kinds


class _SkidCapacity(Rule):
    code, name, failure = "skid-capacity", "Skid capacity", "Skid too small"
    value_name, limit_name = "The injection rate", "the skid's capacity"
    warning, advice = "skid-capacity", "Use a larger skid."

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        run = pressures.run
        for index, skid in run.case.injections.items():
            density = at_start(run.states[index].by_liquid(lambda liquid: liquid.density))
            rate = skid.volume_rate(run.flow_at(index), run.doses[index], density)
            if skid.skid_capacity is not None and rate is not None:
                yield self.compared(index, run.case.distances[index], rate, skid.skid_capacity, kinds.SKID_FLOW)

    def gap(self, run: Run) -> str:
        dosing = [skid for index, skid in run.case.injections.items() if np.any(run.doses[index])]
        are_sized = [math.isfinite(skid.dose_at_full_stroke(1.0, run.case.liquid.density)) for skid in dosing]
        has_a_capacity = any(skid.skid_capacity for skid in dosing)
        when_none = "No product density is given." if has_a_capacity else "No skid capacity is given."
        return gap_in(are_sized, when_none, "Some skids have no capacity.")


class _CriticalShear(Rule):
    """Each additive's law gives its own warning."""

    code, name, failure = "critical-shear", "Critical shear", "Past the critical shear"
    value_name, limit_name = "The flow at the wall", "the additive's critical value"

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        for index, pipe in pressures.run.pipes.items():
            for offer in pipe.local.offers:
                yield from self._in_worst_cell(pressures.run, index, offer)

    def _in_worst_cell(self, run: Run, index: int, offer: Offer) -> Iterator[Limit]:
        pipe, law, is_dosed = run.pipes[index], offer.stream.additive.law, offer.dose > 0
        fanning = np.where(is_dosed, offer.fanning, pipe.flow.untreated)
        for value, critical, kind in law.shear_limits(pipe.flow, fanning, offer.dose, offer.stream.chain):
            values, limits, starts = np.broadcast_arrays(value * is_dosed, critical, pipe.cells.edges[..., :-1])
            worst = (values / limits).argmax(axis=-1)[..., None]
            along, value, critical = (np.take_along_axis(part, worst, -1)[..., 0] for part in (starts, values, limits))
            yield self.compared(index, run.case.distances[index] + along, value, critical, kind)

    def gap(self, run: Run) -> str:
        laws = [offer.stream.additive.law for pipe in run.pipes.values() for offer in pipe.local.offers]
        are_known = [law.has_critical_shear for law in laws]
        return gap_in(are_known, "None is known for this additive.", "One additive has none known.")

    @property
    def told_by(self) -> tuple[str, ...]:
        return "scission", "critical-shear"


class _AdditiveLimit(Rule):
    code, name, failure = "additive-limit", "Additive in the liquid", "Too much additive in a liquid"
    value_name, limit_name = "The additive injected", "this liquid's limit"
    warning, advice = "additive-limit", "Lower the dose, or stop the skid."

    def limits(self, pressures: Pressures) -> Iterator[Limit]:
        run = pressures.run
        for index in run.case.injections:
            state, distance = run.states[index], run.case.distances[index]
            for number, liquid in enumerate(state.liquids):
                if liquid.most_additive is not None:
                    is_here = True if state.which is None else state.which[..., 0] == number
                    injected = (at_start(state.injected) + run.doses[index]) * is_here
                    yield self.compared(index, distance, injected, liquid.most_additive, kinds.DOSE)

    def follows_the_flow(self, case: Case, element: int) -> bool:
        return False


SKID_CAPACITY, CRITICAL_SHEAR, ADDITIVE_LIMIT = _SkidCapacity(), _CriticalShear(), _AdditiveLimit()
