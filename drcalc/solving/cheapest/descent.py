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
_MOST_STEPS = 40
# A search that is this far from holding, and has come no nearer in so many trials, never will.
_FAR, _PATIENCE = 3e-3, 6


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

    def least(self) -> tuple[dict[Name, float], float]:
        """The values and their cost, which is infinite if they do not hold."""
        try:
            last = self._descended(self._cost, self._first)
            if self._breach(last) >= _HOLDS:
                # Along a curved limit SLSQP can creep on, just outside it. The nearest point that holds is as good.
                last = self._descended(lambda point: (math.dist(point, last) ** 2 / 2, point - last), last)
        except _StuckError:
            return {}, math.inf
        _, least, most, unit = self._table
        values = dict(zip(self.unknowns, (self._onto_its_limits(last) * unit).clip(least, most).tolist(), strict=True))
        cost = float(self._at(last)[0][_COST])
        return values, cost if self._breach(last) < _HOLDS and math.isfinite(cost) else math.inf

    @cached_property
    def _table(self) -> Array:
        return np.array([(one.start, one.least, one.most, one.unit) for one in self.unknowns.values()]).T

    @cached_property
    def _first(self) -> Array:
        """A point has each unknown in its own unit."""
        start, least, most, unit = self._table
        return np.asarray(start.clip(least, most) / unit)

    @cached_property
    def _margins(self) -> Indices:
        """A limit that the start sits on, and that no unknown moves, would only stop the search."""
        figures, slopes = self._at(self._first)
        rows = np.flatnonzero(slopes.any(axis=1) | (figures > _HOLDS))
        return rows[rows >= _FIRST_MARGIN]

    def _cost(self, point: Array) -> tuple[float, Array]:
        at_first, (figures, slopes) = self._at(self._first)[0][_COST], self._at(point)
        unit = _COST_UNIT * at_first if at_first > 0 else 1.0
        return figures[_COST] / unit, slopes[_COST] / unit

    def _breach(self, point: Array) -> float:
        figures = self._at(point)[0]
        return float(np.max([abs(figures[_BALANCE]), *-figures[self._margins]]))

    def _onto_its_limits(self, point: Array) -> Array:
        """One step of Newton's method takes out what is left, which would show as a pressure of 1e-7 barg."""
        (figures, slopes), (_, least, most, unit) = self._at(point), self._table
        rows = [_BALANCE, *self._margins[np.abs(figures[self._margins]) < _HOLDS]]
        is_free = (point > least / unit + _NUDGE) & (point < most / unit - _NUDGE)
        step = np.linalg.lstsq(np.nan_to_num(slopes[rows] * is_free), -np.nan_to_num(figures[rows]), rcond=_NUDGE)[0]
        return np.asarray(point + step) if np.abs(step).max() < _FAR else point

    def _descended(self, objective: Callable[[Array], tuple[float, Array]], start: Array) -> Array:
        from scipy.optimize import minimize

        breaches: list[float] = []

        def watched(point: Array) -> tuple[float, Array]:
            breaches.append(self._breach(point))
            earlier, lately = breaches[:-_PATIENCE], breaches[-_PATIENCE:]
            if math.isnan(breaches[-1]) or (earlier and min(earlier) > _FAR and min(lately) > 0.9 * min(earlier)):
                raise _StuckError
            return objective(point)

        _, least, most, unit = self._table
        has_a_balance = self._at(start)[1][_BALANCE].any()
        settings: Any = {
            "bounds": list(zip(least / unit, most / unit, strict=True)),
            "constraints": [
                self._condition("ineq", self._margins),
                *[self._condition("eq", _BALANCE)] * int(has_a_balance),
            ],
            "options": {"maxiter": _MOST_STEPS, "ftol": _SETTLED},
        }
        return np.asarray(minimize(watched, start, method="SLSQP", jac=True, **settings).x)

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

    def _condition(self, kind: str, rows: Indices | int) -> Any:
        return {"type": kind, "fun": lambda at: self._at(at)[0][rows], "jac": lambda at: self._at(at)[1][rows]}
