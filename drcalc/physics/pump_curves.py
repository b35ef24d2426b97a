"""A maker's pump curve at another speed, trim and viscosity."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.physics.constants import CENTISTOKES, HOUR, Array, Numbers
from drcalc.physics.roots import find_least

VISCOUS_B_LIMIT = 40.0


@dataclass(frozen=True)
class Curve:
    """The parabola through three points, or a shape-preserving curve through more."""

    flows: tuple[float, ...]
    values: tuple[float, ...]

    @cached_property
    def _inside(self) -> Callable[..., Array]:
        if len(self.flows) <= 3:
            return self._through_all
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.flows, self.values)

    def _through_all(self, flow: Numbers) -> Array:
        """Newton's form of the line through two points, or the parabola through three."""
        (x0, x1, *third), (y0, y1, *last) = self.flows, self.values
        slope = (y1 - y0) / (x1 - x0)
        bend = ((last[0] - y1) / (third[0] - x1) - slope) / (third[0] - x0) if third else 0.0
        return np.asarray(y0 + (flow - x0) * (slope + bend * (flow - x1)))

    @cached_property
    def peak_flow(self) -> float:
        """Where the curve is highest, between its first and last points."""
        return find_least(lambda flow: -self(flow), np.linspace(self.flows[0], self.flows[-1], 41))

    def __call__(self, flow: Numbers) -> Array:
        """Past its ends a drooping parabola runs on; any other curve runs on straight, so it cannot turn back."""
        flows, values = self.flows, self.values
        first = (values[1] - values[0]) / (flows[1] - flows[0])
        last = (values[-1] - values[-2]) / (flows[-1] - flows[-2])
        if len(flows) == 3 and last < first:
            return np.asarray(self._inside(flow))
        beyond = np.minimum(flow - flows[0], 0) * first + np.maximum(flow - flows[-1], 0) * last
        return np.asarray(self._inside(np.clip(flow, flows[0], flows[-1])) + beyond)


@dataclass(frozen=True)
class ViscousCorrection:
    """ANSI/HI 9.6.7, from secondary sources: B = 16.5 ν^0.5 H^0.0625/(Q^0.375 N^0.25), in cSt, m, m³/h and rpm.

    C_Q = 2.71^(−0.165 (log10 B)^3.15), C_H = 1 − (1 − C_Q)(Q/Q_BEP)^0.75 and C_η = B^(−0.0547 B^0.69). There is no
    correction up to B = 1, and it holds below 40.
    """

    b: Numbers
    viscosity: Numbers
    """Kinematic, of the liquid that this B is for."""

    @classmethod
    def at_best_point(cls, viscosity: float, flow: float, head: float, speed: float) -> ViscousCorrection:
        """From the water best-efficiency point, with head per stage. All in SI; speed in revolutions a second.

        >>> round(ViscousCorrection.at_best_point(120e-6, 110 / 3600, 77, 2950 / 60).b, 2)
        5.52
        """
        top = 16.5 * math.sqrt(viscosity / CENTISTOKES) * head**0.0625
        return cls(top / ((flow * HOUR) ** 0.375 * (speed * 60) ** 0.25), viscosity)

    def in_liquid(self, viscosity: Numbers) -> ViscousCorrection:
        return ViscousCorrection(self.b * (viscosity / self.viscosity) ** 0.5, viscosity)

    @cached_property
    def flow(self) -> Numbers:
        return np.asarray(2.71 ** (-0.165 * np.log10(np.maximum(self.b, 1)) ** 3.15))

    @cached_property
    def efficiency(self) -> Numbers:
        b = np.maximum(self.b, 1)
        return np.asarray(b ** (-0.0547 * b**0.69))

    def head(self, share_of_best_flow: Array) -> Array:
        return (1 - (1 - self.flow) * share_of_best_flow**0.75).clip(0)


@dataclass(frozen=True)
class PumpCurve:
    """One pump. The curves are the maker's, on water at rated speed with a full impeller."""

    heads: Curve
    efficiencies: Curve | None = None
    npsh: Curve | None = None
    speed_ratio: float = 1.0
    trim: float = 1.0
    viscous: ViscousCorrection | None = None

    @property
    def rated_best_flow(self) -> float | None:
        return self.efficiencies.peak_flow if self.efficiencies else None

    @property
    def flow_scale(self) -> Numbers:
        """Flow in service over flow on the maker's curve."""
        return self.speed_ratio * self.trim * (self.viscous.flow if self.viscous else 1.0)

    @property
    def flow_range(self) -> tuple[Numbers, Numbers]:
        return self.heads.flows[0] * self.flow_scale, self.heads.flows[-1] * self.flow_scale

    def head(self, flow: Numbers) -> Array:
        rated = np.asarray(flow / self.flow_scale)
        head = self.heads(rated) * (self.speed_ratio * self.trim) ** 2
        return head * self.viscous.head(rated / self.rated_best_flow) if self.viscous and self.rated_best_flow else head

    def efficiency(self, flow: Numbers) -> Array | None:
        if self.efficiencies is None:
            return None
        return self.efficiencies(flow / self.flow_scale) * (self.viscous.efficiency if self.viscous else 1.0)

    def npsh_required(self, flow: Numbers) -> Array | None:
        """Scaled by speed alone: a trim does not change the impeller's eye."""
        if self.npsh is None:
            return None
        rated = flow * self.trim / self.flow_scale
        return self.npsh(np.maximum(rated, self.npsh.flows[0])) * self.speed_ratio**2

    def adjusted(self, speed_ratio: float, trim: float) -> PumpCurve:
        """By the affinity laws, the viscous B goes as the speed to the power −1/2, and the trim to −1/4."""
        change = (speed_ratio / self.speed_ratio) ** -0.5 * (trim / self.trim) ** -0.25
        viscous = replace(self.viscous, b=self.viscous.b * change) if self.viscous else None
        return replace(self, speed_ratio=speed_ratio, trim=trim, viscous=viscous)
