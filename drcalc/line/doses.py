"""The least additive that carries a flow. %DR need not rise with the dose, so each search scans before it refines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from drcalc.line.case import Case
from drcalc.line.elements import Injection
from drcalc.line.march import march
from drcalc.line.pressures import RESIDUE, Pressures, pressures
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.roots import find_first, find_least

_PLANS_KEPT = 32
_ZOOMS = 3


def dose_grid(injection: Injection, count: int = 60) -> Array:
    """Even in the square root of the dose over the tested range, and geometric past it."""
    tested = min(injection.additive.doses[1], injection.highest_dose)
    beyond = np.geomspace(tested, injection.highest_dose, count // 2 if injection.highest_dose > tested else 1)[1:]
    return np.concatenate([tested * np.linspace(0, 1, count + 1) ** 2, beyond])


def best_doses(case: Case) -> dict[int, float]:
    """The least doses that leave the line with the least friction that it can have."""
    opened = {index: injection for index, injection in case.injections.items() if injection.is_open}
    doses = dict.fromkeys(opened, 0.0)
    for index, injection in opened.items():

        def friction(dose: Array, index: int = index) -> Array:
            # The slight slope picks the start of a plateau.
            run = march(case, case.flow, {**doses, index: dose})
            return np.asarray(1e-9 * dose / dose.max(initial=1.0) - run.reduction)

        doses[index] = find_least(friction, dose_grid(injection))
    return doses


@dataclass(frozen=True)
class DosePlanner:
    case: Case
    clear_every_summit: bool = False
    """Those after the last station too, which otherwise the outlet pressure has to keep packed."""

    @property
    def opened(self) -> list[int]:
        return [index for index, injection in self.case.injections.items() if injection.is_open]

    def least_doses(self) -> dict[int, float] | None:
        doses: dict[int, float] | None = dict.fromkeys(self.opened, 0.0)
        if len(self.opened) > 1:
            doses = self._plan()
        for index in self.opened:
            if doses is None:
                return None
            least = self._least(doses, index)
            doses = None if least is None else {**doses, index: least}
        return doses

    def _pressures(self, doses: Mapping[int, Numbers]) -> Pressures:
        return pressures(march(self.case, self.case.flow, doses), self.case.inlet.pressure)

    def _margin(self, found: Pressures, stop: int) -> Array:
        """Over the legs that a dose can change, and that end before the element at `stop`."""
        stations = [index for index in self.case.running_pumps if self.opened[0] < index < stop]
        if stop < len(self.case.line):
            return np.asarray(np.min(np.broadcast_arrays(np.inf, *map(found.leg_margin, stations)), axis=0))
        return np.minimum(
            found.margin(stations), found.summit_margin(self.case.pipes if self.clear_every_summit else ())
        )

    def _least(self, doses: dict[int, float], index: int) -> float | None:
        def margin(dose: Array) -> Array:
            found = self._margin(self._pressures({**doses, index: dose}), len(self.case.line))
            return np.broadcast_to(found + RESIDUE / 10, dose.shape)

        return find_first(margin, np.union1d(dose_grid(self.case.injections[index]), doses[index]))

    def _plan(self) -> dict[int, float] | None:
        """Pressure left over in one leg can spare additive in the next, so the legs are planned together."""
        grids = {index: dose_grid(self.case.injections[index], 24) for index in self.opened}
        best = self._search(grids)
        if best is None:
            # Only a narrow peak, between the grid's points, can still do.
            best = best_doses(self.case)
            if self._margin(self._pressures(best), len(self.case.line)) < 0:
                return None
        for _ in range(_ZOOMS):
            for index, grid in grids.items():
                nearest = int(np.searchsorted(grid, best[index]))
                low, high = grid[max(nearest - 2, 0)], grid[min(nearest + 2, grid.size - 1)]
                grids[index] = np.union1d(np.linspace(low, high, 17), best[index])
            best = min(best, self._search(grids) or best, key=lambda plan: sum(map(self._mass, plan.items())))
        return best

    def _mass(self, place_and_dose: tuple[int, float]) -> float:
        """Of additive, for each unit of the liquid's."""
        injection = self.case.injections[place_and_dose[0]]
        heavier = (injection.additive.product_density or 0) / self.case.liquid.density if injection.by_volume else 1
        return place_and_dose[1] * heavier

    def _search(self, grids: dict[int, Array]) -> dict[int, float] | None:
        """Injection by injection, keep the plans that no other beats on both additive used and pressure left."""
        plans = np.zeros((1, len(grids)))
        weights = np.array([self._mass((index, 1.0)) for index in grids])
        for column, stop in enumerate([*self.opened[1:], len(self.case.line)]):
            grid = grids[self.opened[column]]
            plans = np.repeat(plans, grid.size, axis=0)
            plans[:, column] = np.resize(grid, len(plans))
            plans = plans[np.argsort(plans @ weights, kind="stable")]
            found = self._pressures(dict(zip(grids, plans.T, strict=True)))
            works = np.broadcast_to(self._margin(found, stop) >= 0, len(plans))
            if not works.any():
                return None
            plans, left = plans[works], np.broadcast_to(found.totals[stop], len(plans))[works]
            plans = plans[left > np.maximum.accumulate(np.concatenate([[-np.inf], left[:-1]])) + RESIDUE]
            plans = plans[np.unique(np.linspace(0, len(plans) - 1, _PLANS_KEPT).round().astype(int))]
        return dict(zip(grids, plans[0].tolist(), strict=True))
