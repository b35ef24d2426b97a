"""Flexible polymers: Virk's onset and slope, with scission (Thesis 1.2.2, 4.2.4)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np

from drcalc.additives.law import Law, Point, ShearLimits, Threshold, solve_shifted, write_shifted, write_x
from drcalc.additives.product import ProductSpec
from drcalc.additives.record import Trial
from drcalc.fields.declare import Entry, quantity
from drcalc.fields.reader import Reader
from drcalc.findings import Assumption, Finding, Notice
from drcalc.physics import friction
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.rheology import relaxation_time
from drcalc.physics.roots import find_root
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase
from drcalc.working import Working

# γ_crit ∝ M^−2.2 for PEO behind a contraction (Vanapalli, Islam and Solomon, Phys. Fluids 17 (2005) 095108).
SCISSION_EXPONENT = 2.2
# A capacity may sit on the critical shear.
_ON_THE_LIMIT = 4e-6
_SHEAR_RATES = (1e-3, 1e9)
_COIL = "Optional. Gives the relaxation time and the Weissenberg number."


@dataclass(frozen=True)
class VirkLaw(Law):
    """Y = N(x, ε/D) + δ ½ log10(γw/γ*), with δ = slope √c. γ* goes as 1/M and δ as M.

    Shear rates are in 1/s and c in ppm. Above the critical shear rate M falls as γw^(−1/2.2), and does not recover.
    For PEO it was tested at 0.25 to 10 ppm in 30 to 100 mm (Virk 1975 and Vanapalli et al. 2005, in Thesis 1.2.2).
    """

    runs_past_tested_dose: ClassVar[bool] = True

    onset_rate: float
    slope: float
    critical_rate: float = math.inf
    radius_of_gyration: float | None = None
    scission_is_known: bool = True
    molar_mass_is_tested: bool = True
    peo_molar_mass: float | None = None
    """Where the constants above follow from it."""

    @property
    def breaks(self) -> bool:
        return math.isfinite(self.critical_rate)

    def _chain_at(self, shear_rate: Array, chain: Numbers) -> Array:
        return np.asarray(np.minimum(chain, (self.critical_rate / shear_rate) ** (1 / SCISSION_EXPONENT)))

    def _shift(self, shear_rate: Array, dose: Numbers, chain: Numbers) -> Array:
        left = self._chain_at(shear_rate, chain)
        decades = np.log10(shear_rate * left / self.onset_rate).clip(0)
        return np.asarray(self.slope * np.sqrt(dose) / 2 * left * decades)

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        least, most = (flow.reynolds * np.sqrt(f) for f in (self.turbulent_limit(flow), flow.untreated))
        return solve_shifted(flow, lambda x: (x, self._shift(flow.shear_rate(x), dose, chain)), 0.99 * least, most)

    def surviving_chain(self, flow: DuctFlow, fanning: Array, chain: Array) -> Array:
        return self._chain_at(flow.shear_rate(flow.reynolds * np.sqrt(fanning)), chain)

    def shear_limits(self, flow: DuctFlow, fanning: Array, dose: Array, chain: Array) -> ShearLimits:
        rate = flow.shear_rate(flow.reynolds * np.sqrt(fanning))
        return [(rate, self.critical_rate * chain**-SCISSION_EXPONENT, kinds.SHEAR_RATE)] if self.breaks else []

    def unbreakable(self) -> Law:
        return replace(self, critical_rate=math.inf)

    def onset(self, point: Point) -> Threshold | None:
        return self._threshold(point, self.onset_rate / point.chain)

    def critical(self, point: Point) -> Threshold | None:
        rate = self.critical_rate * point.chain**-SCISSION_EXPONENT
        return self._threshold(point, rate) if math.isfinite(rate) else None

    def _threshold(self, point: Point, shear_rate: float) -> Threshold:
        """Where the treated wall shear rate reaches `shear_rate`."""
        flow = point.flow
        x = flow.x_at(shear_rate)
        shift = self._shift(np.asarray(shear_rate), point.dose, point.chain)
        reynolds = x * np.minimum(friction.colebrook_y(x, flow.duct.relative_roughness) + shift, friction.virk_y(x))
        if reynolds < friction.TURBULENT_START:
            start = flow.at_reynolds(friction.TURBULENT_START)
            upper = self.friction(start, point.dose, point.chain)
            reynolds = find_root(
                lambda trial: trial * np.sqrt(friction.across_regimes(trial, upper, flow.duct.laminar_f_re)) - x,
                1e-12,
                friction.TURBULENT_START,
            )
        return Threshold(float(flow.at_reynolds(reynolds).velocity), shear_rate, shear_rate * float(flow.viscosity))

    def findings(self, point: Point) -> Iterator[Finding]:
        rate = point.flow.shear_rate(point.x)
        left = float(self._chain_at(rate, point.chain))
        shear, onset = Amount(float(rate), kinds.SHEAR_RATE, 3), Amount(self.onset_rate / left, kinds.SHEAR_RATE, 3)
        if not self.scission_is_known:
            why = "No critical shear rate is known for this polymer, so it is taken never to break."
            yield Notice("scission-unknown", why, "Stay within the tested shear, or enter a critical shear rate.")
        if not self.molar_mass_is_tested:
            why = "The molar mass is outside the 4 to 8 million g/mol for which this law was tested."
            yield Notice("outside-range", why, "Confirm with a trial.")
        if left < 1 - _ON_THE_LIMIT:
            yield Assumption.SCISSION
        if left < point.chain * (1 - _ON_THE_LIMIT) and (critical := self.critical(point)):
            yield Notice(
                "scission",
                Phrase(
                    "The wall shear rate, {}, is over the critical {}. Chains break to {} of the fresh molar mass "
                    "and do not recover; the result uses the degraded polymer.",
                    shear,
                    Amount(critical.shear_rate, kinds.SHEAR_RATE, 3),
                    Amount(left, kinds.FRACTION, 2),
                ),
                Phrase("Stay under {}, or use a larger bore.", Amount(critical.velocity, kinds.VELOCITY, 3, "down")),
            )
        if shear.value < onset.value and point.flow.reynolds > friction.LAMINAR_END:
            why_not = Phrase("The wall shear rate, {}, is under the {} at which the polymer acts.", shear, onset)
            yield Notice("below-onset", why_not, "Run faster, or use a polymer of higher molar mass.")

    def facts(self, point: Point, temperature: float | None) -> list[tuple[str, Cell]]:
        if self.radius_of_gyration is None or temperature is None:
            return []
        time = relaxation_time(float(point.flow.viscosity), self.radius_of_gyration, temperature)
        return [
            ("Relaxation time of the fresh coil", Amount(time, kinds.TIME)),
            ("Weissenberg number", Amount(time * float(point.flow.shear_rate(point.x)))),
        ]

    def write_turbulent(self, working: Working, point: Point) -> None:
        source = "Virk 1975, section 1.2.2"
        write_x(working, point)
        rate = point.flow.shear_rate(point.x)
        working.given(kinds.SHEAR_RATE, gamma_c=self.critical_rate, gamma_on=self.onset_rate)
        working.given(m_in=point.chain, delta_1=self.slope, m=1)
        if self.peo_molar_mass:
            _write_peo(working, self.peo_molar_mass, source)
        working.step("Wall shear rate", "gamma_w = x ** 2 * nu / (2 * D ** 2)", "", rate, kinds.SHEAR_RATE)
        if self.breaks:
            equation = "m = min(m_in, (gamma_c / gamma_w) ** (1 / 2.2))"
            left = self._chain_at(rate, point.chain)
            working.step("Share of the molar mass left", equation, "Vanapalli et al. 2005", left)
        working.step("Slope increment", "delta = delta_1 * sqrt(c) * m", source)
        write_shifted(working, point, "delta / 2 * max(log10(gamma_w * m / gamma_on), 0)", source)


def _write_peo(working: Working, molar_mass: float, source: str) -> None:
    symbols, rate = dict(working.values), kinds.SHEAR_RATE
    working.given(kinds.MOLAR_MASS, M=molar_mass)
    working.step("Onset shear rate of PEO", "gamma_on = 3.35e9 / M", source, symbols["gamma_on"], rate)
    working.step("Its slope at 1 ppm", "delta_1 = 1.242e-6 * M", source, symbols["delta_1"])
    equation = "gamma_c = 50000 * (M / 2e6) ** -2.2"
    working.step("Its critical shear rate", equation, "Vanapalli et al. 2005", symbols["gamma_c"], rate)


def peo_law(molar_mass: float, radius_of_gyration: float | None = None) -> VirkLaw:
    """Polyethylene oxide of any molar mass, in g/mol."""
    critical = 5e4 * math.pow(molar_mass / 2e6, -SCISSION_EXPONENT)
    tested = 3.99e6 <= molar_mass <= 8.01e6
    return VirkLaw(3.35e9 / molar_mass, 1.242e-6 * molar_mass, critical, radius_of_gyration, True, tested, molar_mass)


class PeoSpec(ProductSpec):
    LABEL: ClassVar = "PEO by its molar mass"
    START: ClassVar = {"dissolves_in": "water", "dose_basis": "active-mass", "dose_range": ["0.25 ppm", "10 ppm"]}

    TESTED_LENGTH: ClassVar = 35.0

    model: Literal["peo"]
    molar_mass: Entry = quantity("Molar mass", kinds.MOLAR_MASS, (1e4, 1e8), "The tests were at 4e6 and 8e6 g/mol.")
    radius_of_gyration: Entry = quantity("Radius of gyration", kinds.BORE, (1e-10, 1e-4), _COIL)

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        return peo_law(read.value("molar_mass"), read.optional("radius_of_gyration"))


class VirkSpec(ProductSpec):
    LABEL: ClassVar = "Virk's onset and slope"

    model: Literal["virk"]
    onset: Entry = quantity("Onset shear rate", kinds.SHEAR_RATE, _SHEAR_RATES, "Below it the polymer does nothing.")
    slope: Entry = quantity("Slope increment at 1 ppm", kinds.NUMBER, (1e-6, 1e3), "δ is this times √dose.")
    critical: Entry = quantity("Critical shear rate", kinds.SHEAR_RATE, _SHEAR_RATES, "Above it, chains break.")
    radius_of_gyration: Entry = quantity("Radius of gyration", kinds.BORE, (1e-10, 1e-4), _COIL, rare=True)

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        critical, coil = read.optional("critical"), read.optional("radius_of_gyration")
        return VirkLaw(read.value("onset"), read.value("slope"), critical or math.inf, coil, critical is not None)
