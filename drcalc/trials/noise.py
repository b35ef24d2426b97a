"""How far the errors of the readings can move a fit's constants.

To first order the constants' errors are `gains @ errors`. What is left is to say how large the errors are, and how
alike. Settled readings have independent errors, so Student's t is exact. A log's errors are scatter plus a drift whose
correlation falls as exp(−Δt/τ). Three days hold only a few independent values of a slow drift, so neither τ nor the
drift's size is known well. Each pair on a grid is therefore weighed by its restricted likelihood (Patterson and
Thompson's REML), and the 95% interval is that of the mixture of their t distributions.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.physics.roots import find_root

CONFIDENCE = 0.95
_MEMORIES = 9
# The variance of the drift over that of the scatter, in one reading.
_DRIFT_RATIOS = np.concatenate([[0.0], np.geomspace(0.03, 3000, 11)])
# The next three were set by simulation, so that the intervals cover evenly for quick and slow drifts alike.
# The prior weight of no drift at all. The other ratios share the rest.
_NO_DRIFT = 0.55
# A weak drift is easily missed if it is slow, and a strong one is easily taken for a larger and slower one. So the
# prior leans to long memories under this ratio, and to short ones over it.
_STRONG_DRIFT = 100.0
# The likelihood is raised to this power. At 1 a quick drift's intervals are too wide, and a slow one's too narrow.
_SHARPNESS = 2.0


@dataclass(frozen=True, eq=False)
class Drift:
    """When each reading of a log was taken, and of how many rows it is the mean."""

    times: Array
    counts: Array


@dataclass(frozen=True, eq=False)
class Errors:
    """The errors of the readings, as a mixture: for each part its weight, its scatter, and its drift."""

    weights: Array
    scatter: Array
    """A variance for each part."""
    drifting: Array
    """The same for the drift."""
    memories: Array
    drift: Drift | None
    freedom: int

    def covariances(self, gains: Array) -> Array:
        """Of `gains @ errors`, for each part."""
        covariances = self.scatter[:, None, None] * (gains @ gains.T)
        if self.drift is not None:
            from scipy.linalg.lapack import dptsv

            for memory in np.unique(self.memories[self.drifting > 0]):
                here = self.memories == memory
                carried = gains @ dptsv(*_precision(self.drift, memory)[:2], gains.T)[2]
                covariances[here] += self.drifting[here, None, None] * carried
        return np.asarray(covariances)

    def region(self, gains: Array, also: Array | float = 0.0) -> Array:
        """The covariance whose diagonal holds the squared half-widths of the 95% intervals. `also` is added to it."""
        from scipy.special import stdtr, stdtrit

        t = float(stdtrit(self.freedom, (1 + CONFIDENCE) / 2))
        covariances = self.covariances(gains) + also
        mean = np.einsum("k,kij->ij", self.weights, covariances)
        if self.weights.size == 1:
            return np.asarray(t * t * mean)
        # The mixture's tails are heaviest where a drift would add most, so each such direction has its own quantile.
        scatter = np.linalg.cholesky(gains @ gains.T)
        evened = np.linalg.inv(scatter)
        axes = np.linalg.eigh(evened @ mean @ evened.T)[1]
        sizes = np.sqrt(np.einsum("ai,kij,aj->ka", axes.T @ evened, covariances, axes.T @ evened))

        def excess(widths: Array) -> Array:
            return np.asarray(self.weights @ stdtr(self.freedom, widths / sizes) - (1 + CONFIDENCE) / 2)

        half_axes = scatter @ axes * find_root(excess, t * sizes.min(axis=0), t * sizes.max(axis=0), 1e-6)
        return np.asarray(half_axes @ half_axes.T)


def estimate_errors(residuals: Array, slopes: Array, drift: Drift | None) -> Errors:
    """From what the columns of `slopes`, one for each thing that was fitted, leave unexplained."""
    basis = np.linalg.qr(slopes)[0]
    left, freedom = residuals - basis @ (basis.T @ residuals), residuals.size - basis.shape[1]
    if drift is None or not left.any():
        return Errors(np.ones(1), np.array([left @ left / freedom]), np.zeros(1), np.ones(1), None, freedom)
    span = float(np.ptp(drift.times))
    memories = np.geomspace(span / drift.times.size, span / 2, _MEMORIES)
    columns = np.column_stack([basis, left])
    likelihoods, scatter = np.stack([_restricted(columns, drift, memory) for memory in memories], axis=1)
    prior = np.where(_DRIFT_RATIOS == 0, _NO_DRIFT, (1 - _NO_DRIFT) / (_DRIFT_RATIOS.size - 1))
    leaning = memories[:, None] ** ((_STRONG_DRIFT - _DRIFT_RATIOS) / (_STRONG_DRIFT + _DRIFT_RATIOS))
    weights = prior * leaning / leaning.sum(axis=0) * np.exp(_SHARPNESS * (likelihoods - likelihoods.max()))
    matters = weights > 1e-4 * weights.max()
    parts = (
        scatter[matters],
        (scatter * _DRIFT_RATIOS)[matters],
        np.broadcast_to(memories[:, None], matters.shape)[matters],
    )
    return Errors(weights[matters] / weights[matters].sum(), *parts, drift, freedom)


def _precision(drift: Drift, memory: float) -> tuple[Array, Array, float]:
    """The inverse of the drift's covariance, which is tridiagonal: its diagonals, and the log of its determinant.

    Readings are weighted by the root of their counts, which evens their scatter and scales their drift.
    """
    carried = np.exp(-np.maximum(np.diff(drift.times) / memory, 1e-6))
    fresh, scales = 1 - carried**2, drift.counts / drift.counts.mean()
    diagonal = np.append(1.0, 1 / fresh) + np.append(carried**2 / fresh, 0.0)
    beside = -carried / fresh / np.sqrt(scales[1:] * scales[:-1])
    return diagonal / scales, beside, -float(np.log(fresh).sum() + np.log(scales).sum())


def _restricted(columns: Array, drift: Drift, memory: float) -> tuple[Array, Array]:
    """For each drift ratio: the restricted log-likelihood of the last column, and the variance of its scatter."""
    from scipy.linalg.lapack import dptsv

    diagonal, beside, log_precision = _precision(drift, memory)
    # With P the precision, the errors' covariance is I + r P⁻¹, whose inverse is (P + r I)⁻¹ P.
    pressed = diagonal[:, None] * columns
    pressed[1:] += beside[:, None] * columns[:-1]
    pressed[:-1] += beside[:, None] * columns[1:]
    solved = [dptsv(diagonal + ratio, beside, pressed) for ratio in _DRIFT_RATIOS]
    volumes = np.array([np.log(pivots).sum() for pivots, *_ in solved]) - log_precision
    products = np.array([columns.T @ whitened for _, _, whitened, _ in solved])
    explained = np.linalg.slogdet(products[:, :-1, :-1])[1]
    log_squares = np.linalg.slogdet(products)[1] - explained
    freedom = columns.shape[0] - columns.shape[1] + 1
    return -(volumes + explained + freedom * log_squares) / 2, np.exp(log_squares) / freedom
