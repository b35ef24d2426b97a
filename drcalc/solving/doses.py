"""The best set of doses. %DR need not rise with the dose, so each search scans before it refines."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.limit import Key, Limit, rooms
from drcalc.limits.rules.dosing import ADDITIVE_LIMIT
from drcalc.line.case import Case
from drcalc.line.elements import Injection
from drcalc.line.march import Doses, march
from drcalc.physics.constants import Array, Indices, Numbers
from drcalc.physics.roots import find_first, find_least, share_to_edge
from drcalc.solving.control import Design, designed

Plan = dict[int, float]
Price = Callable[[Design, int], Numbers]
"""What a plan costs in the elements before a place."""
_PLANS_KEPT = 40
_ZOOMED_POINTS = 33
_STEPS_EACH_WAY = 2.5
_MOST_ROUNDS = 14
# As a share of the highest tested dose.
_TRACE = 0.005
_NEXT_TO_THE_SAME = 1.003
_NUDGES = 1 + np.array([-1e-2, -1e-4, -1e-6, 0, 1e-6, 1e-4, 1e-2])


def dose_grid(injection: Injection, count: int = 60, top: float = np.inf) -> Array:
    """Even in the square root of the dose over the tested range, and geometric past it."""
    highest = min(injection.highest_dose, top)
    if highest == 0:
        return np.zeros(2)
    tested = min(injection.additive.doses[1], highest)
    beyond = np.geomspace(tested, highest, count // 2 if highest > tested else 1)[1:]
    return np.concatenate([tested * np.linspace(0, 1, count + 1) ** 2, beyond])


def open_injections(case: Case) -> dict[int, Injection]:
    return {index: injection for index, injection in case.injections.items() if injection.is_open}


def dose_caps(case: Case, flow: Numbers, *, shared: bool = False) -> dict[int, Numbers]:
    """The most that each open injection may dose, by its skid and by the liquid's own limit.

    With `shared`, each has an equal part of what the liquid may take, so that they keep its limit together.
    """
    open_skids, allowed = open_injections(case), case.liquid.most_additive
    fixed_doses = sum(injection.dose for index, injection in case.injections.items() if index not in open_skids)
    shares = len(open_skids) if shared and open_skids else 1
    allowance = np.inf if allowed is None else max(allowed - fixed_doses, 0) / shares
    return {
        index: np.minimum(injection.dose_at_full_stroke(flow + case.side_flows[index], case.liquid.density), allowance)
        for index, injection in open_skids.items()
    }


def strongest_doses(case: Case, caps: Mapping[int, Numbers] | None = None) -> Plan:
    """The least doses that leave the line with the least friction that it can have."""
    doses = dict.fromkeys(open_injections(case), 0.0)
    for index in doses:

        def friction(dose: Array, index: int = index) -> Array:
            # The slight slope picks the start of a plateau.
            run = march(case, case.flow, {**doses, index: dose})
            return np.asarray(1e-9 * dose / dose.max(initial=1.0) - run.reduction)

        cap = float(caps[index] if caps else np.inf)
        doses[index] = find_least(friction, dose_grid(case.injections[index], top=cap))
    return doses


def additive_used(design: Design, before: int) -> Numbers:
    """By mass."""
    run = design.pressures.run
    case = run.case
    skids = ((index, skid) for index, skid in open_injections(case).items() if index < before)
    masses = (
        skid.neat_rate(run.flow_at(index), run.doses[index], case.liquid.density)
        * ((skid.additive.product_density or 1) if skid.by_volume else 1)
        for index, skid in skids
    )
    return sum(masses)


@dataclass(frozen=True)
class DosePlanner:
    """Pressure that is left over in one leg can spare additive in the next, so the legs are planned together.

    Skid by skid, it keeps the plans that no other beats on both their price and the pressure that they leave. It then
    does so again on finer grids around the best.
    """

    case: Case
    excused: frozenset[Key] = frozenset()
    price: Price = additive_used
    zooms: int = 2
    keeps_caps: bool = True

    def best(self) -> Plan | None:
        """Within the skids and the liquid's own limit, where some plan is."""
        caps = {index: float(top) for index, top in dose_caps(self.case, self.case.flow).items()}
        plan = self._without_traces(caps)
        is_capped = any(caps[index] < injection.highest_dose for index, injection in self._open_skids.items())
        if plan is None and (is_capped or self.case.liquid.most_additive is not None):
            return replace(self, keeps_caps=False)._without_traces(dict.fromkeys(caps, np.inf))
        return plan

    def _without_traces(self, caps: Plan) -> Plan | None:
        """No skid is run for a trace, where the others can do its work at next to the same price."""
        plan = self._best_within(caps)
        if plan is None or len(plan) < 2:
            return plan
        traces = [i for i, dose in plan.items() if 0 < dose < _TRACE * self._open_skids[i].additive.doses[1]]
        other = self._best_within(caps | dict.fromkeys(traces, 0.0)) if traces else None
        if other is None:
            return plan
        price, other_price = (self.price(self._design(doses), len(self.case.line)) for doses in (plan, other))
        return other if other_price <= _NEXT_TO_THE_SAME * price else plan

    def _liquids_limits(self, design: Design) -> list[Limit]:
        if not self.keeps_caps or self.case.liquid.most_additive is None:
            return []
        return list(ADDITIVE_LIMIT.limits(design.pressures))

    @cached_property
    def _open_skids(self) -> dict[int, Injection]:
        return open_injections(self.case)

    @property
    def _wants_least(self) -> bool:
        return self.price is additive_used

    def _design(self, doses: Doses) -> Design:
        return designed(march(self.case, self.case.flow, doses), self.excused)

    def _first_to_hold(self, doses_at: Callable[[Array], Doses], grid: Array) -> float | None:
        def margins(trial: Array) -> Array:
            design = self._design(doses_at(trial))
            return rooms([*design.floors(), *self._liquids_limits(design)], trial.shape)

        return find_first(margins, grid)

    def _best_within(self, caps: Plan) -> Plan | None:
        if len(caps) <= 1 and self._wants_least:
            return self._each_lowered(dict.fromkeys(caps, 0.0), caps)
        plan = self._zoomed(caps)
        if plan is not None:
            # The plan's edges were interpolated, so it is moved onto them.
            def nudged(scale: Array) -> Doses:
                return {index: np.minimum(dose * scale, caps[index]) for index, dose in plan.items()}

            scale = self._first_to_hold(nudged, _NUDGES if self._wants_least else _NUDGES[_NUDGES >= 1])
            if scale is not None:
                return {index: float(dose) for index, dose in nudged(np.asarray(scale)).items()}
        # Only a narrow peak, between the grid's points, can still do.
        return self._each_lowered(strongest_doses(self.case, caps), caps)

    def _each_lowered(self, start: Plan, caps: Plan) -> Plan | None:
        plan = dict(start)
        if not plan:
            return plan if all(limit.holds for limit in self._design({}).floors()) else None
        for index, injection in self._open_skids.items():
            grid = np.union1d(dose_grid(injection, top=caps[index]), plan[index])
            least = self._first_to_hold(lambda dose, index=index: {**plan, index: dose}, grid)  # type: ignore[misc]
            if least is None:
                return None
            plan[index] = least
        return plan

    def _zoomed(self, caps: Plan) -> Plan | None:
        grids = {index: dose_grid(injection, 40, caps[index]) for index, injection in self._open_skids.items()}
        ends = {index: float(grid[-1]) for index, grid in grids.items()}
        best = self._search(grids, {index: float(grid[grid.size // 3]) for index, grid in grids.items()})
        if best is None:
            return None
        reaches = {index: _STEPS_EACH_WAY * _step_at(grids[index], dose) for index, dose in best.items()}
        zooms = 0
        for _ in range(_MOST_ROUNDS):
            grids = {index: _around(dose, reaches[index], ends[index]) for index, dose in best.items()}
            moved = self._search(grids, best) or best
            # A plan at the rim of its window has further to go at this scale.
            has_arrived = all(abs(moved[index] - best[index]) <= 0.9 * reaches[index] for index in best)
            best, zooms = moved, zooms + has_arrived
            if zooms == self.zooms:
                break
            if has_arrived:
                reaches = {i: reach * 2 * _STEPS_EACH_WAY / (_ZOOMED_POINTS - 1) for i, reach in reaches.items()}
        return best

    @cached_property
    def _stops(self) -> list[int]:
        """Where each skid's stretch is judged: at the last station before the next skid, or else at that skid."""
        places = list(self._open_skids)
        stops = [
            max((pump for pump in self.case.running_pumps if place < pump < following), default=following)
            for place, following in itertools.pairwise(places)
        ]
        return [*stops, len(self.case.line)]

    def _search(self, grids: dict[int, Array], later_doses: Plan) -> Plan | None:
        """The skids that have not had their turn dose as in `later_doses`."""
        plans, judged_to = np.zeros((1, 0)), -1
        for (place, grid), stop in zip(grids.items(), self._stops, strict=True):
            # Plans and the grid each have their own axis, so a leg that only one of them changes is marched once.
            earlier = dict(zip(grids, plans.T[:, :, None], strict=False))
            design = self._design({**later_doses, **earlier, place: grid})
            floors = (bound for bound in design.bounds if judged_to < bound.place <= stop and not bound.is_upper)
            limits = [floor.against(design.pressures) for floor in floors]
            limits += [limit for limit in self._liquids_limits(design) if limit.element == place]
            later_friction = sum(run.friction for index, run in design.pressures.run.pipes.items() if index >= stop)
            row, dose, price, pressure_left = _candidates(
                limits,
                np.arange(len(plans), dtype=float)[:, None],
                grid,
                self.price(design, stop),
                design.pressures.totals[stop] - later_friction,
            )
            if not row.size:
                return None
            order = np.lexsort((-pressure_left, price))
            most_left_by_cheaper = np.maximum.accumulate(np.concatenate([[-np.inf], pressure_left[order][:-1]]))
            is_unbeaten = pressure_left[order] > most_left_by_cheaper + 1e-6
            survivors = _spread_evenly(order[is_unbeaten])
            plans, judged_to = np.column_stack([plans[row[survivors].astype(int)], dose[survivors]]), stop
        return dict(zip(grids, plans[0].tolist(), strict=True))


def _candidates(limits: Sequence[Limit], *values: Numbers) -> Array:
    """The values at each point that holds, and at each edge where the next higher dose starts to hold."""
    table = np.array(np.broadcast_arrays(*values), dtype=float)
    room = rooms(limits, table.shape[1:])
    holds = np.asarray((room >= 0).all(axis=0))
    rows, columns = np.nonzero(~holds[:, :-1] & holds[:, 1:])
    share = share_to_edge(room[:, rows, columns], room[:, rows, columns + 1]) if rows.size else 0.0
    edges = table[:, rows, columns] + share * (table[:, rows, columns + 1] - table[:, rows, columns])
    return np.concatenate([table[:, holds], edges], axis=1)


def _spread_evenly(items: Indices) -> Indices:
    return np.take(items, np.unique(np.linspace(0, items.size - 1, _PLANS_KEPT).round().astype(np.intp)))


def _step_at(grid: Array, dose: float) -> float:
    return float(np.diff(grid)[min(int(np.searchsorted(grid, dose)), grid.size - 2)])


def _around(dose: float, reach: float, top: float) -> Array:
    return np.unique((dose + reach * np.linspace(-1, 1, _ZOOMED_POINTS)).clip(0, top))
