"""The flows that some line-up of a case carries."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.physics.constants import Array
from drcalc.solving import designs
from drcalc.solving.cheapest.search import Grid, Search
from drcalc.solving.cheapest.stations import LineUp, installed
from drcalc.solving.flows import flow_limits
from drcalc.solving.solution import NoSolutionError

_ROUGH = Grid(line_ups=1, speeds=8, doses=5, pressure_levels=24, dose_levels=4)
_FLOWS_SCANNED = 24
_FASTEST_LINE = 0.12
"""Of the fastest flow that is accepted, and so 12 m/s. No curve bounds the flow where every station may stop."""


@dataclass(frozen=True, eq=False)
class FlowRange:
    case: Case
    excused: frozenset[Key] = frozenset()

    @property
    def _scan(self) -> Array:
        case, pumps = self.case, self.case.running_pumps
        run_outs = [installed(p)[1] * p.curve.flow_range[1] - case.side_flows[i] for i, p in pumps.items() if p.curve]
        fastest = max(_FASTEST_LINE * flow_limits(case)[1], 2 * case.flow)
        on_the_curves = np.linspace(case.least_flow, max(run_outs, default=2 * case.flow), _FLOWS_SCANNED + 1)[1:]
        flows = np.union1d(on_the_curves, np.linspace(case.least_flow, fastest, _FLOWS_SCANNED + 1)[1:])
        return np.asarray(flows[flows > case.least_flow], dtype=float)

    def _carried(self, flows: Array) -> list[LineUp]:
        return [line_ups[0] for line_ups in Search(self.case, flows, _ROUGH, self.excused).line_ups() if line_ups]

    def highest(self) -> LineUp | None:
        """The line-up that carries most, at its capacity. None if no line-up carries any flow."""
        line_up = self._edge(self._scan)
        if line_up is None:
            return None
        try:
            line = replace(line_up.put_on(self.case.weakened()), solve_for="capacity")
            return replace(line_up, flow=designs.settled_capacity(line, self.excused).running.flow)
        except NoSolutionError:
            return None

    def lowest(self) -> LineUp | None:
        """About the least of the flows that reach up to the capacity with no gap, such as that under a pump's curve."""
        flows = self._scan[::-1]
        is_carried = np.isin(flows, [line_up.flow for line_up in self._carried(flows)])
        first_gaps = np.flatnonzero(is_carried[:-1] & ~is_carried[1:])
        return self._edge(flows[: first_gaps[0] + 2] if first_gaps.size else flows)

    def next_up(self) -> LineUp | None:
        """About the least that is carried over the case's own."""
        return self._edge(np.append(self._scan[self._scan > self.case.flow][::-1], self.case.flow))

    def _edge(self, flows: Array) -> LineUp | None:
        """At the last of these flows that is carried, narrowed down twice towards the next."""
        line_up = None
        for _ in range(3):
            carried = {one.flow: one for one in self._carried(flows)}
            last = max((number for number, flow in enumerate(flows) if flow in carried), default=None)
            if last is None:
                break
            line_up = carried[flows[last]]
            if last + 1 == flows.size:
                break
            flows = np.linspace(flows[last], flows[last + 1], 13)
        return line_up
