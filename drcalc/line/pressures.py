"""Pressures down the line from the inlet."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from drcalc.line.case import Case
from drcalc.line.cells import Probes
from drcalc.line.march import Run, march
from drcalc.physics.constants import Array, Numbers

ByPlace = Mapping[int, Numbers]


@dataclass(frozen=True, eq=False)
class Pressures:
    run: Run
    totals: list[Array]
    """Total absolute pressure at the start of each element, and at the outlet."""
    rises: list[Numbers]
    """What each element adds, before any let-down."""
    slack: dict[int, Array] = field(default_factory=dict)
    """For each pipe that may run slack, how much more pressure after it would pack it."""

    @property
    def inlet(self) -> Array:
        return self.suction(0)

    @property
    def outlet(self) -> Array:
        return self.totals[-1] - self.run.velocity_pressure_after(len(self.totals))

    def suction(self, index: int) -> Array:
        """The static pressure before an element."""
        return self.totals[index] - self.run.velocity_pressure_before(index)

    def discharge(self, index: int) -> Array:
        return self.totals[index + 1] - self.run.velocity_pressure_after(index)

    def head(self, index: int) -> Array:
        return self.rises[index] / self.run.states[index].weight

    def let_down(self, index: int) -> Array:
        """What this element's control valve takes; in a pipe, what is lost in slack flow."""
        return self.totals[index] + self.rises[index] - self.totals[index + 1]

    def across(self, index: int) -> dict[str, Any]:
        """The fields of an `ElementResult`, at one flow."""
        return {
            "element": self.run.case.line[index],
            "index": index,
            "arriving": self.run.states[index],
            "leaving": self.run.states[index + 1],
            "upstream": float(self.suction(index)),
            "downstream": float(self.discharge(index)),
            "total_upstream": float(self.totals[index]),
            "total_downstream": float(self.totals[index + 1]),
            "gain": float(self.rises[index]),
        }

    def along_pipe(self, index: int, probes: Probes, fittings_passed: float | None = None) -> Array:
        """Static. In slack flow it is worked back from the pipe's end, and is nowhere under the vapour pressure."""
        run, start = self.run.pipes[index], self.totals[index][..., None]
        drop = run.static_drop(probes, fittings_passed)
        if index not in self.slack:
            return start - drop
        start_for_the_end = (self.totals[index + 1] - self.rises[index])[..., None]
        start = np.minimum(start, np.maximum(start_for_the_end, run.start_to_clear(probes, fittings_passed)))
        return np.maximum(start - drop, probes.of(run.vapour_pressure))

    def valleys(self, index: int) -> Probes:
        """A pipe's highest pressure is at one of these. Slack flow bends the gradient, so it may be at any point."""
        cells = self.run.pipes[index].cells
        return cells.every_point if index in self.slack else cells.valleys

    @property
    def highest(self) -> Array:
        in_pipes = [self.along_pipe(index, self.valleys(index)).max(axis=-1) for index in self.run.pipes]
        at_pumps = [self.discharge(index) for index in self.run.case.running_pumps]
        return np.asarray(functools.reduce(np.maximum, [self.inlet, self.outlet, *in_pipes, *at_pumps]))

    @property
    def lowest(self) -> Array:
        in_pipes = [self.along_pipe(index, run.cells.summits).min(axis=-1) for index, run in self.run.pipes.items()]
        return np.asarray(functools.reduce(np.minimum, [self.inlet, self.outlet, *in_pipes]))


def pressures(run: Run, inlet: Numbers, heads: ByPlace | None = None, ceilings: ByPlace | None = None) -> Pressures:
    """`heads` stand in for the pumps' own.

    `ceilings` are more total pressures to let down to, after those elements. A pipe does so by running slack.
    """
    totals, rises, slack = [np.asarray(inlet + run.velocity_pressure_before(0))], [], {}
    for index, passage in enumerate(run.passages):
        rise = heads[index] * run.states[index].weight if heads and index in heads else passage.rise
        total = totals[-1] + rise
        if passage.set_point is not None:
            total = np.minimum(total, run.lets_down_to(index))
        if ceilings and index in ceilings:
            unlowered, total = total, np.minimum(total, ceilings[index])
            if index in run.pipes:
                slack[index], total = unlowered - total, np.maximum(total, run.pipes[index].least_leaving)
        totals.append(np.asarray(total))
        rises.append(rise)
    return Pressures(run, totals, rises, slack)


def forward(case: Case) -> Pressures:
    """Of a case with nothing left open."""
    return pressures(march(case, case.flow), case.inlet.pressure, ceilings=case.falls_to)
