"""Least squares on logarithms, with confidence intervals and leave-one-out errors."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import Array, Flags
from drcalc.trials.noise import Drift, Errors, estimate_errors

Values = dict[str, float]
Predict = Callable[[Values], Array]
_STRETCHES = 12
# Variances of a change's lateness. Any moment between two rows is as likely, which gives 1/3. The rest is shared by all
# the changes, because a logger or an operator may always write the new dose at the moment that it is set.
_OWN_LATENESS, _SHARED_LATENESS = 1 / 3, 1 / 6
_MOST_TIMINGS = 8
_DIGITS = 6
_WIDEST_FACTOR = 30.0


class CannotFitError(InputError):
    """The data cannot fix the constants. The message says why."""


@dataclass(frozen=True)
class Parameter:
    name: str
    start: float
    low: float
    high: float
    widest: float | None = None
    """The half-width of interval past which it counts as not fixed. None for a scale, fitted by its logarithm."""
    unit: str = ""

    def inward(self, value: float) -> float:
        return math.log(value) if self.widest is None else value

    @property
    def bounds(self) -> tuple[float, float]:
        return self.inward(self.low), self.inward(self.high)

    def outward(self, value: float) -> float:
        return min(max(math.exp(value) if self.widest is None else value, self.low), self.high)

    def interval(self, value: float, half_width: float) -> tuple[float, float]:
        low, high = self.inward(value) - half_width, self.inward(value) + half_width
        return (math.exp(low), math.exp(high)) if self.widest is None else (low, high)


@dataclass(frozen=True, eq=False)
class Doubts:
    """What the intervals must allow for, besides independent scatter."""

    drift: Drift | None = None
    rougher: Predict | None = None
    """The prediction with a little more roughness, where that was taken from the readings `is_baseline`."""
    is_baseline: Flags | bool = False
    later: Predict | None = None
    """The prediction had each dose changed at its own row, and not midway from the row before."""
    earlier: Predict | None = None
    """The same, had each changed at the row before. Only a coarse log needs it."""
    steps: Array | None = None
    """For each reading, how many changes of dose came before it. With none, all are taken to be late alike."""


@dataclass(frozen=True, eq=False)
class Regression:
    parameters: Sequence[Parameter]
    values: Values
    covariance: Array
    """Of the fitted forms, scaled so that its ellipsoid projects to the 95% intervals."""
    residuals: Array
    """ln of measured over fitted."""
    left_out: Array | None
    """The same for each point with that point left out, to first order. None where one point alone fixes a constant."""

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        widths = np.sqrt(np.diag(self.covariance)).tolist()
        return {p.name: p.interval(self.values[p.name], w) for p, w in zip(self.parameters, widths, strict=True)}

    def of(self, which: Flags) -> Regression:
        """With the residuals of these readings only."""
        left_out = None if self.left_out is None else self.left_out[which]
        return replace(self, residuals=self.residuals[which], left_out=left_out)

    def moved(self, share: float) -> list[Values]:
        """The constants moved by this share of each half-axis of the ellipsoid, to the side that is within bounds."""
        centre = np.array([p.inward(self.values[p.name]) for p in self.parameters])
        low, high = np.array([p.bounds for p in self.parameters]).T
        variances, axes = np.linalg.eigh(self.covariance)
        steps = (axes * np.sqrt(variances.clip(0)) * share).T
        inside = (centre + s if np.all((low <= centre + s) & (centre + s <= high)) else centre - s for s in steps)
        return [_outward(self.parameters, point) for point in inside]


def _outward(parameters: Sequence[Parameter], point: Array) -> Values:
    return {p.name: p.outward(value) for p, value in zip(parameters, point.tolist(), strict=True)}


def regress(
    parameters: Sequence[Parameter], predict: Predict, measured: Array, weights: Array, doubts: Doubts | None = None
) -> Regression:
    """The scatter about the fit sets the intervals, together with the `doubts`."""
    doubts = doubts or Doubts()
    needed = len(parameters) + 1 + (doubts.rougher is not None) + (doubts.later is not None)
    if measured.size < needed:
        raise CannotFitError(f"its {len(parameters)} constants need at least {needed} readings")
    start = np.array([p.inward(min(max(np.nan_to_num(p.start), p.low), p.high)) for p in parameters])
    point, misfit, slopes = _least_squares(parameters, predict, measured, weights, start)
    lateness, taken_out = np.zeros(0), np.zeros(measured.size)
    # In a coarse log a dose that is early does not mirror one that is late, so a second pass takes each on its side.
    for _ in range(2 if doubts.earlier else 1):
        effect = partial(_effect, predict, _outward(parameters, point), weights)
        gains, fitted = np.asarray(np.linalg.pinv(slopes), float), slopes
        if doubts.rougher:
            # The roughness comes from the baseline alone, and its error then moves every other reading's prediction.
            roughness = effect(doubts.rougher)
            from_baseline = roughness * doubts.is_baseline
            gains = gains - np.outer(gains @ roughness, from_baseline / (from_baseline @ from_baseline))
            fitted = np.column_stack([slopes, roughness])
        timings = _by_step(effect(doubts.later), doubts.steps)
        if np.any(lateness < 0):
            timings = np.where(lateness < 0, -_by_step(effect(doubts.earlier), doubts.steps), timings)
        matters = np.abs(timings).max(axis=0) > 1e-9
        errors = estimate_errors(misfit + taken_out, np.column_stack([fitted, timings[:, matters]]), doubts.drift)
        unknown_timing, lateness = np.zeros((point.size, point.size)), np.zeros(matters.size)
        if matters.any():
            lateness[matters], gains, unknown_timing = _timing(
                timings[:, matters], fitted, misfit + taken_out, gains, errors
            )
            taken_out = timings @ lateness
            on_time = measured / np.exp(taken_out / weights)
            point, misfit, slopes = _least_squares(parameters, predict, on_time, weights, point)
    covariance = errors.region(gains, unknown_timing)
    for parameter, width in zip(parameters, np.sqrt(np.diag(covariance)), strict=True):
        if width > (parameter.widest or math.log(_WIDEST_FACTOR)):
            raise CannotFitError(f"the readings scatter too much, or span too little, to fix {parameter.name}")
    # The search only nears a bound, and a decay of 1e-24 is none.
    point = np.where(np.abs(point) < 1e-6 * np.sqrt(np.diag(covariance)), 0.0, point)
    values = {name: float(f"{value:.{_DIGITS}g}") for name, value in _outward(parameters, point).items()}
    left_out = _left_out(misfit, slopes, by_stretches=doubts.drift is not None)
    left_out = None if left_out is None else left_out / weights
    return Regression(parameters, values, covariance, misfit / weights, left_out)


def _least_squares(
    parameters: Sequence[Parameter], predict: Predict, measured: Array, weights: Array, start: Array
) -> tuple[Array, Array, Array]:
    """The best point, its weighted residuals, and the slopes of the weighted predictions there."""
    from scipy.optimize import least_squares

    def misfit(point: Array) -> Array:
        return np.asarray(weights * np.log(measured / predict(_outward(parameters, point))))

    low, high = np.array([p.bounds for p in parameters]).T
    margin = 1e-7 * (high - low)
    start = start.clip(low + margin, high - margin)
    search = least_squares(misfit, start, bounds=(low, high), x_scale="jac", ftol=1e-10, xtol=1e-10, gtol=1e-14)
    slopes = -np.asarray(search.jac)
    sizes = np.linalg.norm(slopes, axis=0)
    _, strengths, turns = np.linalg.svd(slopes / np.where(sizes > 0, sizes, 1), full_matrices=False)
    if strengths[-1] < 1e-5 or sizes.min() < 1e-9:
        is_tied = (np.abs(turns[-1]) > 0.1) | (sizes < 1e-9)
        tied = [parameters[place].name for place in np.flatnonzero(is_tied).tolist()]
        raise CannotFitError(f"the readings cannot fix {' and '.join(tied)}; vary the flow and the dose more widely")
    if not search.success:
        raise CannotFitError("the fit does not settle: the model does not suit these readings")
    return search.x, search.fun, slopes


def _effect(predict: Predict, values: Values, weights: Array, other: Predict | None) -> Array:
    """How far another prediction is from this one, as weighted residuals are measured."""
    return weights * (np.log(other(values) / predict(values)) if other else 0.0)


def _by_step(effect: Array, steps: Array | None) -> Array:
    """A column for each change of dose. Where there are too many for the readings, several share a column."""
    most = min(max(effect.size // 10, 1), _MOST_TIMINGS)
    groups = np.zeros(effect.size) if steps is None else (steps.clip(1) - 1) % most
    return np.asarray(effect[:, None] * (groups[:, None] == np.unique(groups)))


def _timing(effects: Array, others: Array, misfit: Array, gains: Array, errors: Errors) -> tuple[Array, Array, Array]:
    """When each dose changed between two rows: from −1, just after the row before, to 1, just before its own.

    The readings are believed as far as they can tell. Returns those latenesses, the gains with their estimate in them,
    and the covariance that what is still unknown of them adds.
    """
    unexplained = effects - others @ np.linalg.lstsq(others, effects)[0]
    overlap, each = unexplained.T @ unexplained, np.eye(effects.shape[1])
    prior = _OWN_LATENESS * each + _SHARED_LATENESS
    noise = np.einsum("k,kij->ij", errors.weights, errors.covariances(unexplained.T))
    estimator = prior @ overlap @ np.linalg.pinv(overlap @ prior @ overlap + noise) @ unexplained.T
    moves = gains @ effects
    unknown = moves @ (each - estimator @ unexplained)
    return (estimator @ misfit).clip(-1, 1), gains - moves @ estimator, unknown @ prior @ unknown.T


def _left_out(misfit: Array, slopes: Array, *, by_stretches: bool) -> Array | None:
    """Each residual had its reading not been fitted. A log's neighbours share their errors, so they leave together."""
    basis = np.linalg.qr(slopes)[0]
    if not by_stretches:
        leverage = np.sum(basis**2, axis=1)
        return misfit / (1 - leverage) if leverage.max() < 0.9999 else None
    left_out = misfit.copy()
    for stretch in np.array_split(np.arange(misfit.size), _STRETCHES):
        rest = np.eye(basis.shape[1]) - basis[stretch].T @ basis[stretch]
        if np.linalg.eigvalsh(rest)[0] < 1e-4:
            return None
        left_out[stretch] += basis[stretch] @ np.linalg.solve(rest, basis[stretch].T @ misfit[stretch])
    return left_out


def linear(target: Array, *columns: Array | float) -> list[float]:
    """Coefficients of a linear fit, as a starting point."""
    matrix = np.column_stack(np.broadcast_arrays(*columns, target)[:-1])
    return [float(value) for value in np.linalg.lstsq(matrix, target)[0]]
