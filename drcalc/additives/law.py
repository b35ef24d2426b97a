"""What every friction law offers to the line solver. All factors are Fanning's, and doses are in ppm."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from drcalc.findings import Assumption, Finding
from drcalc.physics import friction
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.rheology import FlowCurve
from drcalc.physics.roots import find_root
from drcalc.units.display import Cell
from drcalc.units.kinds import VELOCITY, Kind
from drcalc.working import ASSUMPTION, Working

ShearLimits = list[tuple[Array, Numbers, Kind]]


@dataclass(frozen=True)
class Point:
    """One dose in one flow. `chain` is the share of the molar mass that arrives intact."""

    flow: DuctFlow
    dose: float
    chain: float
    fanning: float

    @property
    def x(self) -> float:
        return float(self.flow.reynolds * np.sqrt(self.fanning))

    @property
    def wall_stress(self) -> float:
        return float(self.fanning * self.flow.dynamic_pressure)


@dataclass(frozen=True)
class Threshold:
    velocity: float
    shear_rate: float
    stress: float


class Law:
    """A law gives `turbulent`. The regimes and the limit are added here, the same for all."""

    limit_name: ClassVar[str] = "Virk"
    gives_credit: ClassVar[bool] = True
    runs_past_tested_dose: ClassVar[bool] = False
    shape_is_assumed: ClassVar[bool] = False
    checks_its_own_shear: ClassVar[bool] = False
    is_from_smooth_pipes: ClassVar[bool] = True
    is_tested_in_ducts: ClassVar[bool] = False
    follows_temperature: ClassVar[bool] = True
    """Whether it can be worked out at a viscosity that changes along a pipe."""

    @property
    def breaks(self) -> bool:
        """Whether shear does it lasting damage."""
        return False

    @property
    def has_critical_shear(self) -> bool:
        return self.breaks

    @property
    def viscosities(self) -> tuple[float, float] | None:
        """The kinematic ones that its own constants span."""
        return None

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        """The factor at Re of 4,000 or more, before any limit."""
        raise NotImplementedError

    def write_turbulent(self, working: Working, point: Point) -> None:
        """Write the steps to f_t, given U, D, eps, rho, nu, Re, c and the untreated f_u."""
        raise NotImplementedError

    def turbulent_limit(self, flow: DuctFlow) -> Array:
        return friction.virk_friction(flow.reynolds)

    def write_limit(self, working: Working, point: Point) -> None:
        working.given(f_t=point.fanning)
        equation = "f_t = 1 / (19 * log10(Re * sqrt(f_t)) - 32.4) ** 2"
        working.step("Treated Fanning factor, at Virk's maximum", equation, "Virk 1975", point.fanning)

    def least_friction(self, flow: DuctFlow) -> Array:
        """The best that any additive of this class could do."""
        return friction.across_regimes(flow.reynolds, self.turbulent_limit(flow.turbulent), flow.duct.laminar_f_re)

    def friction(self, flow: DuctFlow, dose: Numbers, chain: Numbers = 1.0) -> Array:
        dose, fast = np.asarray(dose), flow.turbulent
        turbulent = np.maximum(self.turbulent(fast, dose, np.asarray(chain)), self.turbulent_limit(fast))
        treated = friction.across_regimes(flow.reynolds, turbulent, flow.duct.laminar_f_re)
        return np.where(dose > 0, treated, flow.untreated)

    def point(self, flow: DuctFlow, dose: float, chain: float = 1.0) -> Point:
        return Point(flow, dose, chain, float(self.friction(flow, dose, chain)))

    def is_on_limit(self, point: Point) -> bool:
        turbulent = point.flow.reynolds > friction.LAMINAR_END
        return bool(turbulent and point.fanning <= self.least_friction(point.flow) * (1 + 1e-9))

    def write(self, working: Working, point: Point) -> None:
        """Write the steps to the treated factor f_t in any regime."""
        reynolds, fast = float(point.flow.reynolds), point.flow.turbulent
        if reynolds <= friction.LAMINAR_END or point.fanning == float(point.flow.untreated):
            working.step("Treated Fanning factor: the additive has no effect here", "f_t = f_u", "", point.fanning)
            return
        at_turbulent = self.point(fast, point.dose, point.chain)
        first = len(working.steps)
        working.given(Re=fast.reynolds, f_u=fast.untreated)
        working.given(VELOCITY, U=fast.velocity)
        (self.write_limit if self.is_on_limit(at_turbulent) else self.write_turbulent)(working, at_turbulent)
        working.given(Re=reynolds, f_u=point.flow.untreated)
        working.given(VELOCITY, U=point.flow.velocity)
        if fast is not point.flow:
            working.retitle(first, " (at Re 4,000)")
            write_transition(working, "f_t", point.flow, point.fanning)

    def wall_viscosity(self, point: Point) -> float:
        return float(point.flow.viscosity)

    def surviving_chain(self, flow: DuctFlow, fanning: Array, chain: Array) -> Array:
        return chain

    def shear_limits(self, flow: DuctFlow, fanning: Array, dose: Array, chain: Array) -> ShearLimits:
        """Each measure of shear that the additive survives only so much of: its value, and the critical one."""
        return []

    def unbreakable(self) -> Law:
        """The same law with no scission: the best case."""
        return self

    def onset(self, point: Point) -> Threshold | None:
        return None

    def critical(self, point: Point) -> Threshold | None:
        return None

    def findings(self, point: Point) -> Iterator[Finding]:
        return iter(())

    def facts(self, point: Point, temperature: float | None) -> list[tuple[str, Cell]]:
        """Figures that only this law has."""
        return []

    def flow_curves(self) -> dict[float, FlowCurve]:
        """The measured viscosity of the solution, by dose, where the law rests on it."""
        return {}

    def threshold_at(self, point: Point, velocity: float) -> Threshold:
        there = self.point(point.flow.at_velocity(velocity), point.dose, point.chain)
        return Threshold(velocity, there.wall_stress / self.wall_viscosity(there), there.wall_stress)


def write_transition(working: Working, symbol: str, flow: DuctFlow, result: float) -> None:
    working.given(f_L=flow.duct.laminar_f_re / friction.LAMINAR_END)
    equation = f"{symbol} = f_L * ({symbol} / f_L) ** (ln(Re / 2300) / ln(4000 / 2300))"
    working.step("Fanning factor in transition, from the laminar one at Re 2,300", equation, ASSUMPTION, result)


def write_shifted(working: Working, point: Point, shift: str, source: str) -> None:
    """Close a law of the form Y = N(x, ε/D) + shift."""
    working.step("Colebrook's line at this wall stress", "N = -4 * log10(eps / (3.7 * D) + 1.255 / x)", "Colebrook")
    working.step("Treated Fanning factor", f"f_t = 1 / (N + {shift}) ** 2", source, point.fanning)


def write_x(working: Working, point: Point) -> None:
    working.given(f_t=point.fanning)
    working.step("Wall-stress coordinate, with the factor found by iteration", "x = Re * sqrt(f_t)", "", point.x)


def solve_shifted(flow: DuctFlow, place: Callable[[Array], tuple[Array, Array]], low: Numbers, high: Numbers) -> Array:
    """The factor where Y = N(x, ε/D) + shift meets xY = Re. `place` gives x and the shift along the curve."""

    def excess(position: Array) -> Array:
        x, shift = place(position)
        return (friction.colebrook_y(x, flow.duct.relative_roughness) + shift) - flow.reynolds / x

    x, shift = place(find_root(excess, low, high))
    return np.where(shift == 0, flow.untreated, (x / flow.reynolds) ** 2)


def dose_findings(dose: float, tested: tuple[float, float], below: Assumption | None) -> Iterator[Finding]:
    """The assumptions of a law that is held above its tested doses."""
    if dose > tested[1]:
        yield Assumption.HELD_ABOVE_DOSE
    elif dose < tested[0] and below:
        yield below
