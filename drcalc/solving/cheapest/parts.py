"""The march, and the limits, of a part of a line: for many arriving liquids and many choices at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from drcalc.limits.bounds import Bound, PipeBound
from drcalc.limits.limit import Key, all_hold
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules import other_limits
from drcalc.line.case import Case
from drcalc.line.elements import Element
from drcalc.line.march import Doses, Run, march
from drcalc.line.pressures import pressures
from drcalc.line.state import Place, State, Stream, at_start
from drcalc.physics.constants import Array, Flags, Indices, Numbers

# The columns of a table of liquids. Each additive's dose and chain follow them.
FLOW, TEMPERATURE, INJECTED = range(3)
DOSES, _CHAINS = slice(3, None, 2), slice(4, None, 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Part(Case):
    """It may have no pipe, so it is told what is around it."""

    places_in_line: list[Place]

    @cached_property
    def places(self) -> list[Place]:
        return self.places_in_line


@dataclass(frozen=True, eq=False)
class PartRun(Run):
    """Its arrays have a row for each liquid that arrives, and a column for each choice."""

    whole: Run
    """The whole line, at each flow that is tried. It gives the velocities beyond the part."""
    start: int
    flow_numbers: Indices
    """Which of those flows each row has."""

    def velocity_pressure_before(self, index: int) -> Numbers:
        return self._by_row(self.whole.velocity_pressure_before(self.start + index))

    def velocity_pressure_after(self, index: int) -> Numbers:
        return self._by_row(self.whole.velocity_pressure_after(self.start + index))

    def _by_row(self, by_flow: Numbers) -> Numbers:
        return np.asarray(by_flow)[self.flow_numbers, None] if np.ndim(by_flow) else by_flow

    def bounds(self, excused: frozenset[Key]) -> list[Bound]:
        """Without those that take the part's own ends for the line's."""
        line_ends = (0, len(self.whole.case.line))
        return [
            bound
            for bound in design_bounds(self, _in_part(excused, self.start))
            if bound.code not in ("packed", "outlet")
            or isinstance(bound, PipeBound)
            or self.start + bound.place in line_ends
        ]

    def keeps_other_limits(self, excused: frozenset[Key], shape: tuple[int, ...]) -> Flags:
        limits = other_limits(pressures(self, 0.0), _in_part(excused, self.start))
        return all_hold(limits, shape)

    def liquids_leaving(self, shape: tuple[int, ...]) -> Array:
        return as_table(self.whole.case, self.states[-1], shape)


def _in_part(keys: frozenset[Key], start: int) -> frozenset[Key]:
    return frozenset((code, element - start) for code, element in keys)


def march_part(
    whole: Run, part: range, liquids: Array, flow_numbers: Indices, changed: Mapping[int, Element], doses: Doses
) -> PartRun:
    """`changed` elements and `doses` are by their places in the whole line."""
    case = whole.case
    line = tuple(changed.get(index, case.line[index]) for index in part)
    values: dict[str, Any] = {field.name: getattr(case, field.name) for field in fields(Case)} | {"line": line}
    values["margins"] = replace(case.margins, waived=_in_part(case.margins.waived, part.start))
    cut_out = _Part(**values, places_in_line=case.places[part.start : part.stop])
    arriving = _as_state(case, liquids)
    own_doses = {index - part.start: dose for index, dose in doses.items()}
    run = march(cut_out, at_start(arriving.flow), own_doses, lambda index, state: state if index else arriving)
    return PartRun(cut_out, run.flow, run.doses, run.states, run.passages, whole, part.start, flow_numbers)


def as_table(case: Case, state: State, shape: tuple[int, ...]) -> Array:
    """With the columns on a last axis."""
    streams = {stream.additive: stream for stream in state.streams}
    columns: list[Numbers] = [state.flow, 0.0 if state.temperature is None else state.temperature, state.injected]
    for additive in case.additives:
        columns += (streams[additive].dose, streams[additive].chain) if additive in streams else (0.0, 1.0)
    table = np.empty((*shape, len(columns)))
    for number, column in enumerate(columns):
        table[..., number] = at_start(column)
    return table


def _as_state(case: Case, liquids: Array) -> State:
    columns = liquids.T[:, :, None, None]
    streams = map(Stream, case.additives, columns[DOSES], columns[_CHAINS])
    state = State(columns[FLOW], (case.liquid,), streams=tuple(stream for stream in streams if stream.dose.any()))
    return replace(state, temperature=columns[TEMPERATURE] if case.is_heated else None, injected=columns[INJECTED])
