"""Least squares on logarithms, with confidence intervals and leave-one-out errors."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import Array

Values = dict[str, float]
_CONFIDENCE = 0.95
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

    def outward(self, value: float) -> float:
        return min(max(math.exp(value) if self.widest is None else value, self.low), self.high)

    def interval(self, value: float, half_width: float) -> tuple[float, float]:
        low, high = self.inward(value) - half_width, self.inward(value) + half_width
        return (math.exp(low), math.exp(high)) if self.widest is None else (low, high)


@dataclass(frozen=True, eq=False)
class Regression:
    parameters: Sequence[Parameter]
    values: Values
    covariance: Array
    """Of the fitted forms, times Student's t squared: its ellipsoid projects to the 95% intervals."""
    residuals: Array
    """ln of measured over fitted."""
    left_out: Array | None
    """The same for each point with that point left out, to first order. None where one point alone fixes a constant."""

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        widths = np.sqrt(np.diag(self.covariance)).tolist()
        return {p.name: p.interval(self.values[p.name], w) for p, w in zip(self.parameters, widths, strict=True)}

    def moved(self, share: float) -> list[Values]:
        """The constants moved by this share of each half-axis of the ellipsoid, to the side that is within bounds."""
        centre = np.array([p.inward(self.values[p.name]) for p in self.parameters])
        bounds = np.array([(p.inward(p.low), p.inward(p.high)) for p in self.parameters]).T
        variances, axes = np.linalg.eigh(self.covariance)
        steps = (axes * np.sqrt(variances.clip(0)) * share).T
        inside = (
            centre + s if np.all((bounds[0] <= centre + s) & (centre + s <= bounds[1])) else centre - s for s in steps
        )
        return [_outward(self.parameters, point) for point in inside]


def _outward(parameters: Sequence[Parameter], point: Array) -> Values:
    return {p.name: p.outward(value) for p, value in zip(parameters, point.tolist(), strict=True)}


def regress(
    parameters: Sequence[Parameter], predict: Callable[[Values], Array], measured: Array, uncertainty: Array
) -> Regression:
    """Points are weighted by their relative `uncertainty`, if they have one. The scatter sets the intervals."""
    from scipy.optimize import least_squares
    from scipy.special import stdtrit

    freedom = measured.size - len(parameters)
    if freedom < 1:
        raise CannotFitError(f"its {len(parameters)} constants need at least {len(parameters) + 1} readings")
    weights = uncertainty.min() / uncertainty if uncertainty.min() > 0 else np.ones(measured.size)

    def misfit(point: Array) -> Array:
        return np.asarray(weights * np.log(measured / predict(_outward(parameters, point))))

    low, high = (np.array([p.inward(getattr(p, end)) for p in parameters]) for end in ("low", "high"))
    start = np.array([p.inward(min(max(np.nan_to_num(p.start), p.low), p.high)) for p in parameters])
    margin = 1e-7 * (high - low)
    found = least_squares(
        misfit,
        start.clip(low + margin, high - margin),
        bounds=(low, high),
        x_scale="jac",
        ftol=1e-12,
        xtol=1e-12,
        gtol=1e-14,
    )
    jacobian = np.asarray(found.jac)
    sizes = np.linalg.norm(jacobian, axis=0)
    basis, strengths, turns = np.linalg.svd(jacobian / np.where(sizes > 0, sizes, 1), full_matrices=False)
    if strengths[-1] < 1e-5 or sizes.min() < 1e-9:
        tied = [
            p.name for p, part, size in zip(parameters, turns[-1], sizes, strict=True) if abs(part) > 0.1 or size < 1e-9
        ]
        raise CannotFitError(f"the readings cannot fix {' and '.join(tied)}; vary the flow and the dose more widely")
    if not found.success:
        raise CannotFitError("the fit does not settle: the model does not suit these readings")
    spread = float(stdtrit(freedom, (1 + _CONFIDENCE) / 2)) ** 2 * float(found.fun @ found.fun) / freedom
    covariance = (turns.T / strengths**2) @ turns / np.outer(sizes, sizes) * spread
    for parameter, width in zip(parameters, np.sqrt(np.diag(covariance)), strict=True):
        if width > (parameter.widest or math.log(_WIDEST_FACTOR)):
            raise CannotFitError(f"the readings scatter too much, or span too little, to fix {parameter.name}")
    values = {name: float(f"{value:.{_DIGITS}g}") for name, value in _outward(parameters, found.x).items()}
    residuals, leverage = found.fun / weights, np.sum(basis**2, axis=1)
    return Regression(
        parameters, values, covariance, residuals, residuals / (1 - leverage) if leverage.max() < 0.9999 else None
    )


def linear(target: Array, *columns: Array | float) -> list[float]:
    """Coefficients of a linear fit, as a starting point."""
    matrix = np.column_stack(np.broadcast_arrays(*columns, target)[:-1])
    return [float(value) for value in np.linalg.lstsq(matrix, target)[0]]
