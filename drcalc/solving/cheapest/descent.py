"""The least cost within some margins, from a start that is near it, by SciPy's SLSQP."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from drcalc.physics.constants import Array, Indices, Numbers

Name = TypeVar("Name", bound=Hashable)

_COST, _BALANCE, _FIRST_MARGIN = range(3)
_NUDGE = 1e-6
_HOLDS = 1e-5
# The cost is counted in twentieths of its first value, and is found to about a part in a million.
_COST_UNIT, _SETTLED = 0.05, 1e-5
_MOST_STEPS = 60
# A search that is this far from holding, and has come no nearer in so many trials, never will.
_FAR, _PATIENCE = 1e-3, 6


@dataclass(frozen=True)
class Unknown:
    start: float
    least: float
    most: float
    unit: float
    """The size of a large change in it."""


class _StuckError(Exception):
    pass


@dataclass(frozen=True, eq=False)
class Descent(Generic[Name]):
    unknowns: Mapping[Name, Unknown]
    figures: Callable[[Mapping[Name, Any]], Sequence[Numbers]]
    """For arrays of values: the cost, a balance that must be zero, and then margins that must not be negative."""
    _tried: dict[bytes, tuple[Array, Array]] = field(default_factory=dict)
    _breaches: list[float] = field(default_factory=list)

    def least(self) -> tuple[dict[Name, float], float]:
        """The values and their cost, which is infinite if they do not hold."""
        from scipy.optimize import minimize

        start, least, most, unit = self._table
        first = start.clip(least, most) / unit
        at_first, slopes = self._at(first)
        cost_unit = _COST_UNIT * at_first[_COST] if at_first[_COST] > 0 else 1.0
        # A limit that the start sits on, and that no unknown moves, would only stop the search.
        rows = np.flatnonzero(slopes.any(axis=1) | (at_first > _HOLDS))
        margins = rows[rows >= _FIRST_MARGIN]
        conditions = [self._condition("ineq", margins)]
        conditions += [self._condition("eq", np.array([_BALANCE]))] * bool(slopes[_BALANCE].any())

        def cost(point: Array) -> tuple[float, Array]:
            values, slopes = self._at(point)
            self._give_up_if_stuck(_breach(values, margins))
            return values[_COST] / cost_unit, slopes[_COST] / cost_unit

        bounds = list(zip((least / unit).tolist(), (most / unit).tolist(), strict=True))
        options: Any = {"maxiter": _MOST_STEPS, "ftol": _SETTLED}
        try:
            last = minimize(
                cost, first, method="SLSQP", jac=True, bounds=bounds, constraints=conditions, options=options
            ).x
        except _StuckError:
            return {}, math.inf
        at_last = self._at(last)[0]
        holds = _breach(at_last, margins) < _HOLDS and np.isfinite(at_last[_COST])
        values = dict(zip(self.unknowns, (last * unit).clip(least, most).tolist(), strict=True))
        return values, float(at_last[_COST]) if holds else math.inf

    @cached_property
    def _table(self) -> Array:
        return np.array([(one.start, one.least, one.most, one.unit) for one in self.unknowns.values()]).T

    def _at(self, point: Array) -> tuple[Array, Array]:
        """The figures and their slopes. The point and a nudge of each unknown are all worked out at once."""
        if (key := point.tobytes()) not in self._tried:
            _, least, most, unit = self._table
            values = (point * unit).clip(least, most)
            nudges = np.where((values + _NUDGE * unit > most) & (least < most), -_NUDGE, _NUDGE)
            trials = values[:, None] + np.column_stack([0 * unit, np.diag(nudges * unit)])
            figures = self.figures(dict(zip(self.unknowns, trials, strict=True)))
            table = np.empty((len(figures), trials.shape[1]))
            for row, figure in enumerate(figures):
                table[row] = figure
            self._tried[key] = table[:, 0], (table[:, 1:] - table[:, :1]) / nudges
        return self._tried[key]

    def _condition(self, kind: str, rows: Indices) -> Any:
        return {"type": kind, "fun": lambda at: self._at(at)[0][rows], "jac": lambda at: self._at(at)[1][rows]}

    def _give_up_if_stuck(self, breach: float) -> None:
        self._breaches.append(breach)
        earlier, lately = self._breaches[:-_PATIENCE], self._breaches[-_PATIENCE:]
        if earlier and min(earlier) > _FAR and min(lately) > 0.9 * min(earlier):
            raise _StuckError
        if math.isnan(breach):
            raise _StuckError


def _breach(figures: Array, margins: Indices) -> float:
    return float(np.max([abs(figures[_BALANCE]), *-figures[margins]]))
