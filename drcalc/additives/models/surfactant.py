"""Surfactants. Their micelles form again wherever the shear falls, so they carry no damage downstream."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from drcalc.additives.law import Law, Point, ShearLimits, Threshold, dose_findings
from drcalc.additives.product import VELOCITIES, ProductSpec
from drcalc.additives.record import Trial
from drcalc.fields.declare import Entry, quantity, value_range
from drcalc.fields.reader import Reader
from drcalc.findings import Assumption, Finding, Notice
from drcalc.physics import friction
from drcalc.physics.constants import Array
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.roots import find_root
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, span
from drcalc.working import ASSUMPTION, PRODUCT, Working

_GONE_AT = 1.2
# A capacity may sit on the critical shear.
_ON_THE_LIMIT = 1 + 1e-5


@dataclass(frozen=True)
class Micellar(Law):
    limit_name: ClassVar[str] = "Zakin"

    doses: tuple[float, float]

    def turbulent_limit(self, flow: DuctFlow) -> Array:
        return friction.zakin_friction(flow.reynolds, flow.duct.laminar_f_re)

    def write_limit(self, working: Working, point: Point) -> None:
        working.given(C=point.flow.duct.laminar_f_re)
        equation = "f_t = max(0.315 * Re ** -0.55, C / Re)"
        working.step("Treated Fanning factor, at Zakin's maximum", equation, "Kufa, eq. 7", point.fanning)

    def findings(self, point: Point) -> Iterator[Finding]:
        reynolds = float(point.flow.reynolds)
        if reynolds > friction.ZAKIN_REYNOLDS[1] and self.is_on_limit(point):
            why = Phrase("Re is {}; Zakin's limit is known from {}.", Amount(reynolds), span(*friction.ZAKIN_REYNOLDS))
            yield Notice("outside-range", why, "Confirm with a trial.")


@dataclass(frozen=True)
class PeakedSurfactant(Micellar):
    """f = f_Colebrook (1 − P)^s. Kufa gives a peak and a critical velocity but no curve, so the shape is ours.

    P = peak √(c/c_max), and s rises linearly with U from 0 to 1 at the critical velocity, then falls to 0 at 1.2 times
    it. Kufa's SDS was tested at 50 to 2,000 ppm in 15.8 and 26.6 mm, at 30 °C.
    """

    shape_is_assumed: ClassVar[bool] = True

    peak: float
    critical_velocity: float | None
    critical_stress: float | None

    @property
    def has_critical_shear(self) -> bool:
        return True

    def shear_limits(self, flow: DuctFlow, fanning: Array, dose: Array, chain: Array) -> ShearLimits:
        limits = [(flow.velocity, self._critical_velocity(flow, dose), kinds.VELOCITY)]
        stress = fanning * flow.dynamic_pressure
        return [*limits, *([(stress, self.critical_stress, kinds.STRESS)] if self.critical_stress else [])]

    def _peak(self, dose: Array) -> Array:
        return np.asarray(self.peak * np.sqrt(np.minimum(dose / self.doses[1], 1)))

    def _critical_velocity(self, flow: DuctFlow, dose: Array) -> Array:
        if self.critical_velocity is not None or self.critical_stress is None:
            return np.asarray(self.critical_velocity)
        untreated_stress = self.critical_stress / (1 - self._peak(dose))

        def excess(log_velocity: Array) -> Array:
            trial = flow.at_velocity(np.exp(log_velocity))
            return np.asarray(np.log(trial.untreated * trial.dynamic_pressure / untreated_stress))

        return np.exp(find_root(excess, np.log(1e-9), np.log(1e4)))

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        share = flow.velocity / self._critical_velocity(flow, dose)
        strength = np.minimum(share, (_GONE_AT - share) / (_GONE_AT - 1)).clip(0)
        return np.asarray(flow.untreated * (1 - self._peak(dose)) ** strength)

    def critical(self, point: Point) -> Threshold | None:
        return self.threshold_at(point, float(self._critical_velocity(point.flow, np.asarray(point.dose))))

    def findings(self, point: Point) -> Iterator[Finding]:
        yield Assumption.SURFACTANT_SHAPE
        yield from dose_findings(point.dose, self.doses, None)
        yield from super().findings(point)
        critical = float(self._critical_velocity(point.flow, np.asarray(point.dose)))
        if point.flow.velocity > critical * _ON_THE_LIMIT:
            shear, limit = Amount(float(point.flow.velocity), kinds.VELOCITY, 3), Amount(critical, kinds.VELOCITY, 3)
        elif self.critical_stress and point.wall_stress > self.critical_stress * _ON_THE_LIMIT:
            shear, limit = Amount(point.wall_stress, kinds.STRESS, 3), Amount(self.critical_stress, kinds.STRESS, 3)
        else:
            return
        why = Phrase("At {} the flow is past the surfactant's critical {}, where its micelles break up.", shear, limit)
        yield Notice("critical-shear", why, "Run slower or use a larger bore. They form again where the shear falls.")

    def facts(self, point: Point, temperature: float | None) -> list[tuple[str, Cell]]:
        stress = self.critical_stress
        return [("Wall stress at which the warning starts", Amount(stress, kinds.STRESS))] if stress else []

    def write_turbulent(self, working: Working, point: Point) -> None:
        dose = np.asarray(point.dose)
        working.given(P_max=self.peak)
        working.given(kinds.DOSE, c_max=self.doses[1])
        working.given(kinds.VELOCITY, U_c=self._critical_velocity(point.flow, dose))
        working.step("Peak reduction at this dose", "P = P_max * sqrt(min(c / c_max, 1))", ASSUMPTION, self._peak(dose))
        working.step("Share of the peak", "s = max(min(U / U_c, (1.2 - U / U_c) / 0.2), 0)", ASSUMPTION)
        working.step("Treated Fanning factor", "f_t = f_u * (1 - P) ** s", ASSUMPTION, point.fanning)


@dataclass(frozen=True)
class StressLaw(Micellar):
    """τw = a U^b, whatever the bore and the dose (the form of Kufa 8)."""

    a: float
    b: float
    velocities: tuple[float, float]

    def _tested(self, flow: DuctFlow) -> DuctFlow:
        return flow.at_velocity(np.clip(flow.velocity, *self.velocities))

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        tested = self._tested(flow)
        ratio = self.a * tested.velocity**self.b / (tested.untreated * tested.dynamic_pressure)
        return np.asarray(flow.untreated * ratio ** np.sqrt(np.minimum(dose / self.doses[0], 1)))

    def findings(self, point: Point) -> Iterator[Finding]:
        yield from dose_findings(point.dose, self.doses, Assumption.FADED_BELOW_DOSE)
        yield from super().findings(point)
        velocity = float(point.flow.velocity)
        if not 0.999 * self.velocities[0] <= velocity <= 1.001 * self.velocities[1]:
            yield Assumption.HELD_OUTSIDE_VELOCITY
            actual, tested = Amount(velocity, kinds.VELOCITY, 3), span(*self.velocities, kinds.VELOCITY)
            why = Phrase("The velocity, {}, is outside the tested {}.", actual, tested)
            yield Notice("outside-range", why, "Confirm with a trial; at higher shear the micelles may break up.")

    def write_turbulent(self, working: Working, point: Point) -> None:
        tested = self._tested(point.flow)
        working.given(a=self.a, b=self.b, f_0=tested.untreated)
        working.given(kinds.VELOCITY, U_0=tested.velocity)
        working.given(kinds.DOSE, c_min=self.doses[0])
        equation = "r = 2 * a * U_0 ** b / (f_0 * rho * U_0 ** 2)"
        working.step("Treated over untreated wall stress, at the nearest tested velocity", equation, PRODUCT)
        working.step("Treated Fanning factor", "f_t = f_u * r ** sqrt(min(c / c_min, 1))", "", point.fanning)


class SurfactantSpec(ProductSpec):
    LABEL: ClassVar = "Surfactant with a peak and a critical shear"
    SURVIVES_PUMPS: ClassVar = True

    model: Literal["surfactant"]
    peak: Entry = quantity("Peak reduction", kinds.FRACTION, (0, 0.8), "At the top of the dose range.")
    critical_velocity: Entry = quantity("Critical velocity", kinds.VELOCITY, VELOCITIES, "Where the peak is.")
    critical_stress: Entry = quantity(
        "Critical wall stress", kinds.STRESS, (1e-3, 1e4), "Sets the peak if no velocity is given; warns either way."
    )

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        if not (read.has("critical_velocity") or read.has("critical_stress")):
            read.refuse("critical_velocity", "a critical velocity or a critical wall stress is needed")
        velocity, stress = read.optional("critical_velocity"), read.optional("critical_stress")
        return PeakedSurfactant(doses, read.value("peak"), velocity, stress)


class StressLawSpec(ProductSpec):
    LABEL: ClassVar = "Surfactant, τw = a U^b"
    SURVIVES_PUMPS: ClassVar = True

    model: Literal["stress-law"]
    a: Entry = quantity("a", kinds.NUMBER, (1e-6, 1e4), "In τw = a U^b, with τw in Pa and U in m/s.")
    b: Entry = quantity("b", kinds.NUMBER, (0.1, 5), "The exponent of the velocity.")
    velocity_range: list[Entry] | None = value_range("Tested velocities", kinds.VELOCITY, VELOCITIES, "Of the fit.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        if doses[0] == 0:
            read.refuse(("dose_range", 0), "the least tested dose must be above zero")
        return StressLaw(doses, read.value("a"), read.value("b"), read.range("velocity_range"))
