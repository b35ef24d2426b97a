"""What a line holds at any time.

Fronts cut the liquid into slugs, each of one liquid and of the dose that it met at each skid. Slug 0 is the oldest.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.line.case import Case
from drcalc.line.cells import Cells
from drcalc.line.events import Event, Schedule
from drcalc.line.march import Contents, Doses, Run, march
from drcalc.line.state import State, Stream
from drcalc.line.transport import History, Holdup
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import Array, Flags, Indices, Numbers

_SLUGS_A_FILL = 8
_MOST_EXTRA_FRONTS = 300
# At the very time of an event, the line is still as it was.
_A_MOMENT = 1e-4


@dataclass(frozen=True, eq=False)
class Layout:
    """What stays the same all through a timeline."""

    start: Run
    schedule: Schedule

    @property
    def case(self) -> Case:
        return self.start.case

    @cached_property
    def liquids(self) -> tuple[Liquid, ...]:
        entering = (event.liquid for event in self.schedule.events if event.liquid)
        return tuple(dict.fromkeys([self.case.liquid, *entering]))

    @cached_property
    def cells(self) -> dict[int, Cells]:
        products = [injection.product or injection.additive for injection in self.case.injections.values()]
        decay = max((product.acting_in(liquid).decay for product in products for liquid in self.liquids), default=0.0)
        return {index: pipe.cells(decay, is_heated=self.case.is_heated) for index, pipe in self.case.pipes.items()}

    def temperature(self, index: int, along: Array | None = None) -> Array | None:
        """As it was at the start: on arriving at an element, or at these distances along a pipe."""
        if along is None or not self.case.is_heated:
            return self.start.states[index].temperature
        pipe = self.start.pipes[index]
        assert pipe.local.state.temperature is not None
        return pipe.local.state.temperature[np.searchsorted(pipe.cells.edges[1:-1], along)]

    @cached_property
    def holdups(self) -> dict[int, Holdup]:
        """Of each pipe, at the edges of its cells."""
        holdups = {}
        for index, cells in self.cells.items():
            expansion = self.case.liquid.at(self.temperature(index, cells.middles)).expansion
            holdups[index] = Holdup.of(cells.edges, cells.duct.area, expansion)
        return holdups

    def fill_time(self, flow: float) -> float:
        return sum(holdup.fill / (flow + self.case.side_flows[i]) for i, holdup in self.holdups.items())


@dataclass(frozen=True, eq=False)
class Batch:
    liquid: Liquid
    enters: float
    """Minus infinity for what the line holds at the start."""
    ends: float


@dataclass(frozen=True, eq=False)
class Fill:
    layout: Layout
    history: History

    @property
    def case(self) -> Case:
        return self.layout.case

    @cached_property
    def events(self) -> list[tuple[float, Event]]:
        """With their times, in order."""
        timed = (
            (float(self.history.when(event.volume or 0.0)) if event.time is None else event.time, event)
            for event in self.layout.schedule.events
        )
        return sorted(timed, key=lambda pair: pair[0])

    @cached_property
    def batches(self) -> list[Batch]:
        starts = [(-math.inf, self.case.liquid), *((time, event.liquid) for time, event in self.events if event.liquid)]
        ends = [*(time for time, _ in starts[1:]), math.inf]
        return [Batch(liquid, start, end) for (start, liquid), end in zip(starts, ends, strict=True)]

    @cached_property
    def _untreated_spans(self) -> list[tuple[float, float]]:
        """The times between which a liquid that takes no additive, or its buffer, enters the line."""
        buffer, history = self.layout.schedule.buffer, self.history
        untreatable = (batch for batch in self.batches if not batch.liquid.takes_additive and batch.ends > batch.enters)

        def moved(time: float, volume: float) -> float:
            return float(history.after(time, volume)) if buffer and math.isfinite(time) else time

        return [(moved(batch.enters, -buffer), moved(batch.ends, buffer)) for batch in untreatable]

    def passing_times(self, places: list[int], times: list[float]) -> Array:
        """When each of some fronts, known at one place and time, is at the start of each element and at the outlet."""
        origins, known_times = np.array(places, dtype=int), np.array(times, dtype=float)
        passing = np.repeat(known_times[:, None], len(self.case.line) + 1, axis=1)

        def across(index: int, time: Array, direction: int) -> Array:
            if index not in self.layout.holdups:
                return time
            return self.history.after(time, direction * self.layout.holdups[index].fill, self.case.side_flows[index])

        for index in range(len(self.case.line)):
            passing[:, index + 1] = np.where(origins <= index, across(index, passing[:, index], 1), known_times)
        for index in reversed(range(origins.max(initial=0))):
            passing[:, index] = np.where(origins > index, across(index, passing[:, index + 1], -1), passing[:, index])
        return passing

    @cached_property
    def changes(self) -> Array:
        """The passing times of the fronts across which the liquid or a dose changes."""
        fronts = [(event.injection or 0, time) for time, event in self.events]
        fronts += [(0, time) for span in self._untreated_spans for time in span if math.isfinite(time)]
        if self._untreated_spans:
            # What had passed a skid before the start was dosed, whatever it was.
            fronts += [(index, 0.0) for index in self.case.injections]
        fronts = list(dict.fromkeys(fronts))
        return self.passing_times([place for place, _ in fronts], [time for _, time in fronts])

    @cached_property
    def _fronts(self) -> Array:
        """The passing times of all the fronts, the oldest first."""
        fronts = self.changes
        # A receipt thins a slug, and shear breaks it, by the flow at the time. So they need shorter slugs.
        if self.case.inflows or any(additive.law.breaks for additive in self.case.additives):
            fill_time, duration = self.layout.fill_time(self.case.flow), self.layout.schedule.duration
            count = min(math.ceil(_SLUGS_A_FILL * (1 + duration / fill_time)), _MOST_EXTRA_FRONTS)
            entry_times = np.linspace(-fill_time, duration, count + 1).tolist()
            fronts = np.concatenate([fronts, self.passing_times([0] * len(entry_times), entry_times)])
        return fronts[np.argsort(fronts[:, 0], kind="stable")]

    @cached_property
    def slug_times(self) -> Array:
        """When the middle of each slug passes each place."""
        fronts = self._fronts
        if not len(fronts):
            return np.zeros((1, fronts.shape[1]))
        return np.concatenate([fronts[:1] - 1, (fronts[1:] + fronts[:-1]) / 2, fronts[-1:] + 1])

    @cached_property
    def which(self) -> Indices:
        """The liquid of each slug."""
        liquid_of_batch = np.array([self.layout.liquids.index(batch.liquid) for batch in self.batches])
        batch_of_slug = np.searchsorted([batch.enters for batch in self.batches], self.slug_times[:, 0]) - 1
        return liquid_of_batch[batch_of_slug]

    @cached_property
    def is_protected(self) -> Flags:
        """Whether each slug is meant to stay untreated."""
        entering = self.slug_times[:, 0]
        is_within = [(start < entering) & (entering < end) for start, end in self._untreated_spans]
        return np.any(is_within, axis=0) if is_within else np.zeros(len(entering), dtype=bool)

    @cached_property
    def doses(self) -> dict[int, Array]:
        """What each slug meets at each skid."""
        doses = {}
        for index, injection in self.case.injections.items():
            changes = [(time, event.dose) for time, event in self.events if event.injection == index]
            settings, passing = np.array([injection.dose, *(dose for _, dose in changes)]), self.slug_times[:, index]
            set_doses = settings[np.searchsorted([time for time, _ in changes], passing)]
            doses[index] = np.where(self.is_protected & (passing > 0), 0.0, set_doses)
        return doses

    @cached_property
    def slugs(self) -> Run:
        """Each slug's own march, at the flow that the line has while it passes."""
        place = min(self.case.inflows, default=min(self.case.pipes))
        return march(self.case, self.history.flow_at(self.slug_times[:, place]), self.doses, self.slugs_at)

    def slugs_at(self, index: int, state: State) -> State:
        """As they arrive at an element."""
        layout, cells = self.layout, self.layout.cells.get(index)
        return replace(
            state,
            liquids=layout.liquids,
            which=self.which[:, None] if len(layout.liquids) > 1 else None,
            temperature=layout.temperature(index, cells.middles if cells else None),
            temperature_is_given=True,
            cells=cells,
        )

    def volumes_dosed(self, index: int) -> Array:
        """Of each slug, that passes a place within the timeline."""
        times = np.concatenate([[0.0], self._fronts[:, index], [math.inf]]).clip(0, self.layout.schedule.duration)
        return np.diff(self.history.passed(times, self.case.side_flows[index]))

    def at(self, times: Numbers) -> tuple[Doses, Contents]:
        """To march with: at one time, or at a row of times."""
        moments = np.atleast_1d(times) - _A_MOMENT
        row = 0 if np.ndim(times) == 0 else slice(None)
        states, doses = [], {}
        for index, of_slugs in enumerate(self.slugs.states):
            cells = None
            if index in self.case.pipes:
                edges, slug = self._cut(index, moments)
                cells = self.case.pipes[index].cut_at(edges[row])
            else:
                slug = np.searchsorted(self._fronts[:, index], moments)[:, None]
            temperature = self.layout.temperature(index, cells.middles if cells else None)
            states.append(replace(self._picked(of_slugs, slug[row]), temperature=temperature, cells=cells))
            if index in self.doses:
                doses[index] = self.doses[index][slug[row, 0]]
        return doses, lambda index, arriving: replace(states[index], flow=arriving.flow)

    def _picked(self, of_slugs: State, slug: Indices) -> State:
        def picked(values: Array) -> Array:
            return values if values.size == 1 else values[:, 0][slug]

        streams = tuple(
            Stream(stream.additive, picked(stream.dose), picked(stream.chain)) for stream in of_slugs.streams
        )
        which = None if of_slugs.which is None else self.which[slug]
        return replace(of_slugs, streams=streams, injected=picked(of_slugs.injected), which=which)

    def _cut(self, index: int, moments: Array) -> tuple[Array, Indices]:
        """The edges of a pipe's cells at each moment, with one more at each front in it; and the slug in each cell."""
        side_flow, holdup = self.case.side_flows[index], self.layout.holdups[index]
        entered = self.history.passed(moments, side_flow)[:, None]
        fronts = self.history.passed(self._fronts[:, index], side_flow)
        oldest_inside = np.searchsorted(fronts, entered - holdup.fill)
        most_inside = int((np.searchsorted(fronts, entered) - oldest_inside).max())
        inside = np.minimum(oldest_inside + np.arange(most_inside), len(fronts) - 1)
        fixed_edges = np.tile(holdup.distances, (len(moments), 1))
        edges = np.sort(np.hstack([fixed_edges, holdup.distance_of(fronts[inside], entered)]), axis=1)
        middles = (edges[:, 1:] + edges[:, :-1]) / 2
        return edges, np.searchsorted(fronts, holdup.parcel_at(middles, entered))
