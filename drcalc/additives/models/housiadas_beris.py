"""Rigid polymers such as xanthan: Housiadas and Beris, with the viscosity at the wall (Thesis 3.2.3-3.2.5)."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np

from drcalc.additives.law import Law, Point, Threshold, dose_findings
from drcalc.additives.product import FlowCurveSpec, ProductSpec, read_flow_curve, require_rising
from drcalc.additives.record import Trial
from drcalc.fields.declare import Entry, quantity, rows
from drcalc.fields.reader import Reader
from drcalc.findings import Assumption, Finding
from drcalc.physics import friction, thinning_flow
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.rheology import FlowCurve
from drcalc.physics.roots import find_root
from drcalc.physics.thinning_flow import Solution, friction_curve
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell
from drcalc.working import ASSUMPTION, Working

# λ* η0 = El0 R² ρ in the Thesis's rig. It belongs to the solution, so it holds in any bore.
_ELASTICITY = 0.087 * 0.05**2 * 998.2
# A solved dose lands a hair off a tested one.
_NEGLIGIBLE_WEIGHT = 1e-7
_SEARCHED_VELOCITIES = np.geomspace(1e-3, 50, 400)
_SOURCE = "Housiadas and Beris 2013, eq. 3.12 to 3.14"


@dataclass(frozen=True)
class HousiadasBeris(Law):
    """Y = (1.7678 ln x − 0.60 − 162.3/x + 1586/x²)/(1 − DR)^(ñ/2), with DR = LDR tanh(max(λ* γw − 6, 0)/50).

    x uses the viscosity at the wall, λ* is in s and γw in 1/s. The xanthan was tested at 100 to 2,000 ppm and 0.35 to
    3 m/s in 100 mm, and in an annulus and a rectangle (Housiadas and Beris 2013, in Thesis 3.12-3.14).
    """

    is_tested_in_ducts: ClassVar[bool] = True
    # Each viscosity needs a curve of its own, which takes too long to make for every cell.
    follows_temperature: ClassVar[bool] = False

    doses: tuple[float, ...]
    solutions: tuple[Solution, ...]
    solvent_viscosity: float
    """Of the liquid in which the flow curves were measured."""

    def flow_curves(self) -> dict[float, FlowCurve]:
        return {dose: solution.curve for dose, solution in zip(self.doses, self.solutions, strict=True)}

    def _weight(self, index: int, dose: Numbers) -> Array:
        """The share of solution `index` in a dose; index −1 is the untreated liquid."""
        return np.asarray(np.interp(dose, (0, *self.doses), np.arange(-1, len(self.doses)) == index))

    def _solution(self, index: int, viscosity: float) -> Solution:
        solution = self.solutions[index]
        return replace(solution, curve=solution.curve.scaled(viscosity / self.solvent_viscosity))

    def _log_friction(self, index: int, flow: DuctFlow) -> Array:
        if np.ndim(flow.viscosity) == np.ndim(flow.duct.diameter) == 0:
            curve = friction_curve(self._solution(index, float(flow.viscosity)), flow.duct, float(flow.density))
            return curve.log_friction(flow.velocity)
        # Trial readings each have their own temperature, and a pipe's sections their own bore.
        bore, viscosity, velocity = np.broadcast_arrays(flow.duct.diameter, flow.viscosity, flow.velocity)
        result = np.empty(velocity.shape)
        for value, size in np.unique([viscosity.ravel(), bore.ravel()], axis=1).T:
            same = (viscosity == value) & (bore == size)
            one = flow.at_place(tuple(np.argwhere(same)[0]))
            result[same] = self._log_friction(index, one.at_velocity(velocity[same]))
        return result

    def friction(self, flow: DuctFlow, dose: Numbers, chain: Numbers = 1.0) -> Array:
        log_untreated = np.log(flow.untreated)
        change = np.zeros(np.broadcast_shapes(log_untreated.shape, np.shape(dose)))
        for index in range(len(self.doses)):
            if (weight := self._weight(index, dose)).any():
                change += weight * (self._log_friction(index, flow) - log_untreated)
        # A measured flow curve can dip under the solvent's viscosity; that must not beat the limit.
        return np.asarray(np.maximum(flow.untreated * np.exp(change), self.least_friction(flow)))

    def _used(self, point: Point) -> list[int]:
        return [index for index in range(len(self.doses)) if self._weight(index, point.dose) > _NEGLIGIBLE_WEIGHT]

    def _mean(self, point: Point, of_solution: dict[int, float], of_solvent: float) -> float:
        values = {-1: of_solvent, **of_solution}
        return math.prod(math.pow(value, self._weight(index, point.dose)) for index, value in values.items())

    def _at_wall(self, point: Point) -> dict[int, tuple[FlowCurve, float]]:
        solutions = {index: self._solution(index, float(point.flow.viscosity)) for index in self._used(point)}
        return {index: (each.curve, each.shear_rate(point.wall_stress)) for index, each in solutions.items()}

    def wall_viscosity(self, point: Point) -> float:
        viscosities = {index: float(curve.viscosity(rate)) for index, (curve, rate) in self._at_wall(point).items()}
        return self._mean(point, viscosities, float(point.flow.viscosity))

    def _wall_reynolds(self, point: Point) -> float:
        return float(point.flow.reynolds * point.flow.viscosity / self.wall_viscosity(point))

    def is_on_limit(self, point: Point) -> bool:
        reynolds = np.asarray(self._wall_reynolds(point))
        return bool(reynolds >= friction.TURBULENT_START and point.fanning <= friction.virk_friction(reynolds) * 1.0001)

    def onset(self, point: Point) -> Threshold | None:
        """The threshold velocity: the highest at which the solution still adds drag."""

        def added(velocity: Array) -> Array:
            flow = point.flow.at_velocity(velocity)
            return self.friction(flow, point.dose) / flow.untreated - 1

        adding = np.flatnonzero(added(_SEARCHED_VELOCITIES) > 0)
        if not adding.size or adding[-1] == _SEARCHED_VELOCITIES.size - 1:
            return None
        low, high = _SEARCHED_VELOCITIES[adding[-1] : adding[-1] + 2]
        return self.threshold_at(point, float(find_root(added, low, high, 1e-9)))

    def findings(self, point: Point) -> Iterator[Finding]:
        yield from dose_findings(point.dose, (self.doses[0], self.doses[-1]), None)
        if point.dose < self.doses[-1] and not np.isclose(point.dose, self.doses).any():
            yield Assumption.BETWEEN_DOSES
        if not math.isclose(point.flow.viscosity, self.solvent_viscosity, rel_tol=0.005):
            yield Assumption.SOLVENT_VISCOSITY
        regime = friction.regime(self._wall_reynolds(point))
        if regime == "transition":
            yield Assumption.THINNING_BRIDGE
        if regime != "turbulent" and not point.flow.duct.is_round:
            yield Assumption.THINNING_DUCT

    def facts(self, point: Point, temperature: float | None) -> list[tuple[str, Cell]]:
        indices = {index: curve.flow_index(rate) for index, (curve, rate) in self._at_wall(point).items()}
        index = self._mean(point, indices, 1.0)
        return [
            ("Viscosity at the wall", Amount(self.wall_viscosity(point), kinds.DYNAMIC_VISCOSITY)),
            ("Local power-law index", Amount(index, digits=3)),
            ("Generalised Reynolds number", Amount(self._wall_reynolds(point) * 4 * index / (3 * index + 1))),
        ]

    def write(self, working: Working, point: Point) -> None:
        upper = min(bisect.bisect_left(self.doses, point.dose), len(self.doses) - 1)
        if whole := [index for index in self._used(point) if self._weight(index, point.dose) > 1 - _NEGLIGIBLE_WEIGHT]:
            formula = self._write_solution(working, point.flow, whole[0], "f_2")
        else:
            lower = self._write_solution(working, point.flow, upper - 1, "f_1") if upper else "f_u"
            self._write_solution(working, point.flow, upper, "f_2")
            working.given(kinds.DOSE, c_1=self.doses[upper - 1] if upper else 0, c_2=self.doses[upper])
            formula = f"{lower} * (f_2 / {lower}) ** ((c - c_1) / (c_2 - c_1))"
        working.given(f_min=self.least_friction(point.flow))
        formula = f"max({formula}, f_min)" if point.fanning <= working.values["f_min"] else formula
        working.step("Treated Fanning factor at this dose", f"f_t = {formula}", "", point.fanning)

    def _write_solution(self, working: Working, flow: DuctFlow, index: int, symbol: str) -> str:
        solution, first = self._solution(index, float(flow.viscosity)), len(working.steps)
        curve, table = solution.curve, friction_curve(solution, flow.duct, float(flow.density))
        fanning = float(np.exp(table.log_friction(flow.velocity)))
        rate = solution.shear_rate(fanning * float(flow.dynamic_pressure))
        if table.laminar_end[0] < flow.velocity < table.turbulent_start[0]:
            (u_l, f_l), (u_t, f_t) = table.laminar_end, table.turbulent_start
            working.given(kinds.VELOCITY, U_L=u_l, U_T=u_t)
            working.given(f_L=f_l, f_T=f_t)
            equation = f"{symbol} = f_L * (f_T / f_L) ** (ln(U / U_L) / ln(U_T / U_L))"
            working.step("Fanning factor, between the laminar and turbulent ends", equation, ASSUMPTION, fanning)
        else:
            working.given(kinds.DYNAMIC_VISCOSITY, eta_0=curve.zero_shear, eta_inf=curve.infinite_shear)
            working.given(kinds.TIME, lamda=curve.time)
            working.given(kinds.SHEAR_RATE, gamma_w=rate)
            working.given(a=curve.a, n=curve.n)
            equation = "eta = eta_inf + (eta_0 - eta_inf) / (1 + (lamda * gamma_w) ** a) ** (n / a)"
            title = "Viscosity at the wall, with the shear rate that carries this flow"
            working.step(title, equation, "Thesis, eq. 3.1", curve.viscosity(rate), kinds.DYNAMIC_VISCOSITY)
            if flow.velocity <= table.laminar_end[0]:
                equation = f"{symbol} = 2 * eta * gamma_w / (rho * U ** 2)"
                working.step("Laminar Fanning factor, by Rabinowitsch and Mooney", equation, "", fanning)
            else:
                _write_turbulent(working, solution, rate, symbol, fanning)
        working.retitle(first, f" ({self.doses[index]:g} ppm)")
        return symbol


def _write_turbulent(working: Working, solution: Solution, rate: float, symbol: str, fanning: float) -> None:
    working.given(LDR=solution.limiting_reduction)
    working.given(kinds.TIME, t=solution.relaxation_time)
    x = working.step("Wall-stress coordinate", "x = D * sqrt(2 * rho * gamma_w / eta)", "")
    equation = "DR_tau = LDR * tanh(max(t * gamma_w - 6, 0) / 50)"
    reduction = working.step("Reduction at equal wall stress", equation, _SOURCE, solution.reduction(rate))
    y = thinning_flow.smooth_y(x, reduction)
    working.given(Y=y)
    working.step("Exponent", "p = 1 + 1.085 / ln(x * Y) + 6.538 / ln(x * Y) ** 2", _SOURCE)
    equation = "Y = (1.7678 * ln(x) - 0.6 - 162.3 / x + 1586 / x ** 2) / (1 - DR_tau) ** (p / 2)"
    working.step("1/√f in a smooth pipe", equation, _SOURCE, y)
    equation = f"{symbol} = 1 / min(Y - 4 * log10(1 + eps * x / (3.7 * 1.255 * D)), 19 * log10(x) - 32.4) ** 2"
    working.step("Fanning factor, with roughness and within Virk's maximum", equation, "Colebrook; Virk 1975", fanning)


class SolutionSpec(FlowCurveSpec):
    limiting_reduction: Entry = quantity("LDR", kinds.FRACTION, (0, 0.9), "The plateau, at equal wall stress.")
    relaxation_time: Entry = quantity("λ*", kinds.TIME, (1e-9, 1e5), "If blank, the Thesis's rule from η0 is used.")


class HousiadasBerisSpec(ProductSpec):
    LABEL: ClassVar = "Housiadas-Beris, for rigid polymers"
    SURVIVES_PUMPS: ClassVar = True

    model: Literal["housiadas-beris"]
    solvent_viscosity: Entry = quantity(
        "Solvent viscosity",
        kinds.DYNAMIC_VISCOSITY,
        (1e-5, 1e3),
        "Of the plain liquid, at the temperature of the flow curves. The default is water at 20 °C.",
        "1.0016 mPa·s",
    )
    solutions: list[SolutionSpec] = rows("Solutions", SolutionSpec, "A flow curve and a plateau for each dose.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        readers = read.rows("solutions", self.solutions)
        if not readers:
            read.stop("solutions", "at least one solution is needed")
        tested, solutions = require_rising(readers, "dose"), []
        for row in readers:
            curve = read_flow_curve(row)
            time = row.optional("relaxation_time") or _ELASTICITY / curve.zero_shear
            solutions.append(Solution(curve, row.value("limiting_reduction"), time))
        if doses[1] > tested[-1] * (1 + 1e-9):
            read.refuse(("dose_range", 1), f"it cannot be past the last solution's dose, {tested[-1]:g} ppm")
        return HousiadasBeris(tuple(tested), tuple(solutions), read.value("solvent_viscosity"))
