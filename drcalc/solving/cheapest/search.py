"""Dynamic programming down the line, for the few cheapest line-ups at each of some flows.

At each station and each skid, every way to run the line so far is tried with every choice, on a grid of speeds and
doses. The ways that break a limit, or are beaten, are dropped. `polish.py` then takes out the grid's rounding.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key
from drcalc.line.case import Case
from drcalc.line.march import Run, march
from drcalc.physics.constants import Array, Flags, Indices, Numbers
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving.cheapest import parts
from drcalc.solving.cheapest.sifting import least_of_each, levels, renumbered, unbeaten
from drcalc.solving.cheapest.stations import MOST_WAYS, LineUp, dose_ranges, set_to, speed_range, ways_to_run
from drcalc.solving.control import tightest_by_place
from drcalc.solving.cost import additive_cost, energy_cost, power_drawn

# Liquids that are this alike are marched as one.
_ALIKE_KELVIN, _ALIKE_SHARE = 0.1, 0.01
# Of the top of a product's range. The grid of doses starts here, if the range itself starts lower.
_LEAST_DOSE = 0.01
_SPEEDS_SCANNED = 200
_BYPASSED = 0


@dataclass(frozen=True)
class Grid:
    line_ups: int = 8
    """How many are kept for each flow."""
    speeds: int = 16
    doses: int = 32
    pressure_levels: int = 96
    dose_levels: int = 12


@dataclass(frozen=True, eq=False)
class _Ways:
    """Ways to run the line up to some place. Each array has a row for each."""

    flow_number: Indices
    line_up: Indices
    """It is the same for those that run the same units."""
    cost: Array
    lowest: Array
    highest: Array
    """The total pressure here can be set anywhere between these two, with every limit so far kept."""
    liquid: Array
    parent: Indices
    """Its row among the ways up to the part before."""
    units: Indices
    """At a station: its number among `ways_to_run`, from one."""
    setting: Array
    """The speed or the dose that was chosen in this part."""
    power: Array
    """That is drawn in this part."""

    def rows(self, chosen: Indices | Flags) -> _Ways:
        return _Ways(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def joined(self, other: _Ways) -> _Ways:
        return _Ways(*(np.concatenate([getattr(ways, field.name) for ways in (self, other)]) for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Search:
    case: Case
    flows: Array
    grid: Grid = Grid()
    excused: frozenset[Key] = frozenset()
    dearest: float = np.inf
    """A way that costs more than this is dropped at once."""

    def line_ups(self, progress: Progress = unwatched) -> list[list[LineUp]]:
        """For each flow, the cheapest first. There are none for a flow that no line-up carries."""
        ways, history = self._at_the_inlet(), []
        for part in tracked(self._parts, progress):
            ways = self._through(part, ways)
            if not ways.cost.size:
                return [[] for _ in self.flows]
            ways = self._sifted(ways) if part.stop < len(self.case.line) else ways
            history.append(ways)
        ends = least_of_each(renumbered(ways.line_up), ways.cost)
        by_flow: list[list[LineUp]] = [[] for _ in self.flows]
        for row in ends[np.argsort(ways.cost[ends], kind="stable")]:
            if len(cheapest := by_flow[ways.flow_number[row]]) < self.grid.line_ups:
                cheapest.append(self._traced_back(history, row))
        return by_flow

    @cached_property
    def _dose_ranges(self) -> dict[int, tuple[float, float]]:
        # The lowest flow leaves a skid most room. At the others, its own limit rules a dose out.
        return dose_ranges(self.case, float(self.flows.min()))

    @cached_property
    def _parts(self) -> list[range]:
        """Each station is one, and another begins at each skid whose dose is to be chosen."""
        stations = self.case.running_pumps
        cuts = {0, *stations, *(index + 1 for index in stations), *self._dose_ranges, len(self.case.line)}
        return [range(*ends) for ends in itertools.pairwise(sorted(cuts))]

    @cached_property
    def _whole(self) -> Run:
        return march(self.case.weakened(), self.flows, dict.fromkeys(self.case.injections, 0.0))

    def _at_the_inlet(self) -> _Ways:
        numbers, nothing = np.arange(self.flows.size), np.zeros(self.flows.size)
        highest = nothing + self.case.inlet.pressure + self._whole.velocity_pressure_before(0)
        liquid = parts.as_table(self.case, self._whole.states[0], self.flows.shape)
        return _Ways(
            numbers, numbers, nothing, nothing - np.inf, highest, liquid, numbers, 0 * numbers, nothing, nothing
        )

    def _through(self, part: range, ways: _Ways) -> _Ways:
        place, (examples, alike) = part.start, self._alike(ways)
        if place not in self.case.running_pumps:
            doses = self._doses_tried(place)
            arriving = ways.liquid[examples], ways.flow_number[examples]
            run = parts.march_part(
                self._whole, part, *arriving, {}, {place: doses} if place in self._dose_ranges else {}
            )
            return self._extended(ways, alike, run, np.zeros(doses.size, np.intp), doses)
        shares = np.linspace(0, 1, self.grid.speeds if speed_range(self.case.pumps[place]) else 1)
        slowest, fastest = self._speeds_allowed(part, ways)[:, ways.flow_number[examples], :, None]
        run, units, speeds = self._station(part, ways.rows(examples), slowest + shares * (fastest - slowest))
        running = self._extended(ways, alike, run, units, speeds)
        return running if self.case.pumps[place].must_run else self._bypassing(ways).joined(running)

    def _station(self, part: range, arriving: _Ways, speeds: Array) -> tuple[parts.PartRun, Indices, Array]:
        """`speeds` are by liquid, then by way to run the station. Each pair of those last two axes is one choice."""
        pump = self.case.pumps[part.start]
        series, parallel = np.array(ways_to_run(pump)).T
        number, speeds = np.repeat(np.arange(series.size), speeds.shape[-1]), speeds.reshape(speeds.shape[0], -1)
        changed = {part.start: set_to(pump, series[number], parallel[number], speeds)}
        return (
            parts.march_part(self._whole, part, arriving.liquid, arriving.flow_number, changed, {}),
            number + 1,
            speeds,
        )

    def _speeds_allowed(self, part: range, ways: _Ways) -> Array:
        """The lowest and the highest, each by flow and by way to run the station.

        The cheapest speed is often just where a motor or a curve ends, so the grid is to end there too.
        """
        pump = self.case.pumps[part.start]
        allowed = np.ones((2, self.flows.size, len(ways_to_run(pump))))
        if drive := speed_range(pump):
            tried, (numbers, rows) = (
                np.linspace(*drive, _SPEEDS_SCANNED),
                np.unique(ways.flow_number, return_index=True),
            )
            shape = rows.size, allowed.shape[-1], tried.size
            run, _, speeds = self._station(part, ways.rows(rows), np.broadcast_to(tried, shape))
            holds = run.keeps_other_limits(self.excused, speeds.shape).reshape(shape)
            allowed[:, numbers] = tried[holds.argmax(axis=-1)], tried[::-1][holds[..., ::-1].argmax(axis=-1)]
        return allowed

    def _alike(self, ways: _Ways) -> tuple[Indices, Indices]:
        """One row for each different liquid that arrives, and for each way, which of those is its own."""
        warmth = ways.liquid[:, parts.TEMPERATURE] / _ALIKE_KELVIN
        contents = np.log(ways.liquid[:, parts.DOSES.start :] + 1e-9) / _ALIKE_SHARE
        injected = np.log(ways.liquid[:, parts.INJECTED] + 1e-9) / _ALIKE_SHARE * self._limits_the_additive
        kinds = ways.flow_number
        for column in (warmth, injected, *contents.T):
            steps = (column - column.min()).round().astype(np.intp)
            kinds = np.unique(kinds * (steps.max() + 1) + steps, return_inverse=True)[1] if steps.any() else kinds
        _, examples, alike = np.unique(kinds, return_index=True, return_inverse=True)
        return examples, alike

    @property
    def _limits_the_additive(self) -> bool:
        return self.case.liquid.most_additive is not None

    def _doses_tried(self, place: int) -> Array:
        least, most = self._dose_ranges.get(place, (0.0, 0.0))
        if not most:
            return np.zeros(1)
        return np.unique([0.0, least, *np.geomspace(max(least, _LEAST_DOSE * most), most, self.grid.doses)])

    @staticmethod
    def _bypassing(ways: _Ways) -> _Ways:
        rows, nothing = np.arange(ways.cost.size), np.zeros(ways.cost.size)
        line_up, units = ways.line_up * (MOST_WAYS + 1), np.full(rows.size, _BYPASSED)
        return replace(ways, line_up=line_up, parent=rows, units=units, setting=nothing, power=nothing)

    def _extended(self, ways: _Ways, alike: Indices, run: parts.PartRun, units: Indices, settings: Array) -> _Ways:
        """Each way with each choice that keeps the part's limits."""
        shape = run.flow.shape[0], units.size
        assert self.case.prices
        powers = np.broadcast_to(sum(power_drawn(run, place) for place in run.pumps), shape)
        costs = energy_cost(run) + self.case.prices.demand_rate * powers + additive_cost(run)
        lowest, highest, holds = self._pressures_after(ways, alike, run, shape)
        holds &= (run.keeps_other_limits(self.excused, shape) & np.isfinite(costs))[alike]
        costs_so_far = ways.cost[:, None] + costs[alike]
        holds &= costs_so_far <= self.dearest
        row, choice = np.nonzero(holds)
        return _Ways(
            ways.flow_number[row],
            ways.line_up[row] * (MOST_WAYS + 1) + units[choice],
            costs_so_far[holds],
            lowest[holds],
            highest[holds],
            run.liquids_leaving(shape)[alike[row], choice],
            row,
            units[choice],
            np.broadcast_to(settings, shape)[alike[row], choice],
            powers[alike[row], choice],
        )

    def _pressures_after(
        self, ways: _Ways, alike: Indices, run: parts.PartRun, shape: tuple[int, int]
    ) -> tuple[Array, Array, Flags]:
        """By way and choice: the lowest and the highest that can leave the part, and whether any pressure will do."""
        bounds = run.bounds(self.excused)
        floors, ceilings = (tightest_by_place(bounds, is_upper=is_upper) for is_upper in (False, True))

        def by_way(by_liquid: Numbers) -> Array:
            return np.broadcast_to(by_liquid, shape)[alike]

        holds = np.ones((alike.size, shape[1]), bool)
        lowest, highest = (np.broadcast_to(ends[:, None], holds.shape) for ends in (ways.lowest, ways.highest))
        for place in range(len(run.passages) + 1):
            if place in floors:
                lowest = np.maximum(lowest, by_way(floors[place]))
            if place in ceilings:
                highest = np.minimum(highest, by_way(ceilings[place]))
            holds &= lowest <= highest + PRESSURE_TOLERANCE
            if place == len(run.passages):
                break
            rise = by_way(run.passages[place].rise)
            lowest, highest = lowest + rise, highest + rise
            if run.passages[place].set_point is not None:
                lowest, highest = (np.minimum(ends, by_way(run.lets_down_to(place))) for ends in (lowest, highest))
            if place in run.pumps:
                # A station that runs can be throttled to any pressure.
                lowest = np.full(holds.shape, -np.inf)
        return lowest, highest, holds

    def _sifted(self, ways: _Ways) -> _Ways:
        grid, line_ups = self.grid, renumbered(ways.line_up)
        dose = levels(np.sqrt(ways.liquid[:, parts.DOSES].sum(axis=1)), grid.dose_levels)
        merits = [dose, levels(ways.highest, grid.pressure_levels), levels(np.isinf(ways.lowest) * 1.0, 2)]
        if self._limits_the_additive:
            merits.append(levels(-ways.liquid[:, parts.INJECTED], grid.dose_levels // 2))
        in_own_line_up, among_all = unbeaten(ways.cost, ways.flow_number, line_ups, merits, grid.line_ups)
        # Near its capacity a line-up needs its very highest pressure, which the cheapest way of a cell does not have.
        in_own_line_up[least_of_each(line_ups * grid.dose_levels + dose, -ways.highest)] = True
        is_kept = in_own_line_up & among_all
        is_kept[least_of_each(ways.flow_number * grid.dose_levels + dose, -ways.highest)] = True
        kept = ways.rows(is_kept)
        kept.line_up[:] = renumbered(kept.line_up)
        return kept

    def _traced_back(self, history: Sequence[_Ways], last_row: int) -> LineUp:
        rows = [last_row]
        for ways in reversed(history[1:]):
            rows.insert(0, ways.parent[rows[0]])
        units, speeds, doses, powers = {}, {}, {}, {}
        for part, ways, row in zip(self._parts, history, rows, strict=True):
            if ways.units[row] != _BYPASSED:
                pump = self.case.pumps[part.start]
                units[part.start], powers[part.start] = ways_to_run(pump)[ways.units[row] - 1], float(ways.power[row])
                if speed_range(pump):
                    speeds[part.start] = float(ways.setting[row])
            elif part.start in self._dose_ranges:
                doses[part.start] = float(ways.setting[row])
        flow, cost = self.flows[history[-1].flow_number[last_row]], history[-1].cost[last_row]
        return LineUp(float(flow), units, speeds, doses, float(cost), powers)
