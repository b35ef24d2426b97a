"""A vendor's product, described by %DR against dose: f = f_Colebrook (1 − DR)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from drcalc.additives.law import Law, Point, dose_findings
from drcalc.additives.product import POSITIVE_DOSES, ProductSpec, require_rising
from drcalc.additives.record import Trial
from drcalc.fields.declare import Entry, Spec, quantity, rows
from drcalc.fields.reader import Reader
from drcalc.findings import Assumption, Finding
from drcalc.physics.constants import CENTISTOKES, FOOT, Array
from drcalc.physics.ducts import DuctFlow
from drcalc.units import kinds
from drcalc.working import ASSUMPTION, PRODUCT, Working

REDUCTIONS = (0.0, 0.95)


@dataclass(frozen=True)
class DoseCurve(Law):
    """Held above its dose range."""

    BELOW_RANGE: ClassVar[Assumption | None] = None
    is_from_smooth_pipes: ClassVar[bool] = False

    doses: tuple[float, float]

    def reduction(self, flow: DuctFlow, dose: Array) -> Array:
        raise NotImplementedError

    def formula(self, working: Working, dose: float) -> str:
        raise NotImplementedError

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        return flow.untreated * (1 - self.reduction(flow, np.minimum(dose, self.doses[1])))

    def findings(self, point: Point) -> Iterator[Finding]:
        return dose_findings(point.dose, self.doses, self.BELOW_RANGE)

    def write_turbulent(self, working: Working, point: Point) -> None:
        dose = min(point.dose, self.doses[1])
        if dose < point.dose:
            working.given(kinds.DOSE, c_max=dose)
            working.step("Dose, held at the end of the curve", "c = min(c, c_max)", ASSUMPTION, kind=kinds.DOSE)
        reduction = self.reduction(point.flow, np.asarray(dose))
        equation = f"DR = {self.formula(working, dose)}"
        working.step("DR on the product's curve", equation, PRODUCT, reduction, kinds.FRACTION)
        working.step("Treated Fanning factor", "f_t = f_u * (1 - DR)", "", point.fanning)


@dataclass(frozen=True)
class Saturating(DoseCurve):
    """DR = c/(a + b c), with DR a fraction and c in ppm, over the product's own dose range.

    >>> float(Saturating((2, 60), a=9, b=1.6).reduction(None, np.asarray(10.0)))
    0.4
    """

    a: float
    b: float

    def reduction(self, flow: DuctFlow, dose: Array) -> Array:
        return dose / (self.a + self.b * dose)

    def formula(self, working: Working, dose: float) -> str:
        working.given(a=self.a, b=self.b)
        return "c / (a + b * c)"


@dataclass(frozen=True)
class Fixed(DoseCurve):
    """One DR over the dose range. Below it, DR falls in proportion to the dose (ours)."""

    BELOW_RANGE: ClassVar = Assumption.RAMPED_BELOW_DOSE

    value: float

    def reduction(self, flow: DuctFlow, dose: Array) -> Array:
        return self.value * np.minimum(dose / self.doses[0], 1)

    def formula(self, working: Working, dose: float) -> str:
        working.given(DR_0=self.value)
        working.given(kinds.DOSE, c_min=self.doses[0])
        return "DR_0 * min(c / c_min, 1)"


@dataclass(frozen=True)
class Tabulated(DoseCurve):
    """Shape-preserving cubics through the origin and every point."""

    points: tuple[tuple[float, float], ...]

    @cached_property
    def _curve(self) -> Callable[..., Array]:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(*np.array([(0.0, 0.0), *self.points]).T)

    def reduction(self, flow: DuctFlow, dose: Array) -> Array:
        return self._curve(dose)

    def formula(self, working: Working, dose: float) -> str:
        start = max([0.0, *(point[0] for point in self.points if point[0] < dose)])
        a_0, a_1, a_2, a_3 = (self._curve(start, order) / scale for order, scale in enumerate((1, 1, 2, 6)))
        working.given(kinds.DOSE, c_0=start)
        working.given(a_0=a_0, a_1=a_1, a_2=a_2, a_3=a_3)
        return "a_0 + a_1 * (c - c_0) + a_2 * (c - c_0) ** 2 + a_3 * (c - c_0) ** 3"


@dataclass(frozen=True)
class Burger(DoseCurve):
    """DR = k1 ln(U √(c/ν)/D^0.2) + k2 and not below zero, in ft/s, ppm, cSt and ft, with DR a fraction.

    We have the form only second-hand, so its constants and its range are always the user's.
    """

    k1: float
    k2: float

    def reduction(self, flow: DuctFlow, dose: Array) -> Array:
        return (self.k1 * np.log(burger_group(flow, np.maximum(dose, 1e-300))) + self.k2).clip(0)

    def formula(self, working: Working, dose: float) -> str:
        working.given(k_1=self.k1, k_2=self.k2)
        symbols = working.values
        working.given(U_ft=symbols["U"] / FOOT, nu_cSt=symbols["nu"] / CENTISTOKES, D_ft=symbols["D"] / FOOT)
        return "max(k_1 * ln(U_ft * sqrt(c / nu_cSt) / D_ft ** 0.2) + k_2, 0)"


def burger_group(flow: DuctFlow, dose: Array) -> Array:
    """U √(c/ν)/D^0.2 in ft/s, ppm, cSt and ft."""
    strength = np.sqrt(dose * CENTISTOKES / flow.kinematic_viscosity)
    return np.asarray(flow.velocity / FOOT * strength / (flow.duct.diameter / FOOT) ** 0.2)


class SaturatingSpec(ProductSpec):
    LABEL: ClassVar = "Saturating curve, DR = c/(a + b c)"

    model: Literal["saturating"]
    a: Entry = quantity("a", kinds.NUMBER, (1e-6, 1e7), "In DR = c/(a + b c), with DR a fraction and c in ppm.")
    b: Entry = quantity("b", kinds.NUMBER, (0, 1e3), "1/b is the most that the product can give.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        law = Saturating(doses, read.value("a"), read.value("b"))
        if doses[1] >= law.a + law.b * doses[1]:
            why = "these constants reach 100% within the dose range; DR here is a fraction, not a percentage"
            read.refuse("b", why)
        return law


class FixedSpec(ProductSpec):
    LABEL: ClassVar = "One fixed %DR"

    model: Literal["fixed"]
    drag_reduction: Entry = quantity("Drag reduction", kinds.FRACTION, REDUCTIONS, "Over the whole dose range.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        if doses[0] == 0:
            read.refuse(("dose_range", 0), "a fixed %DR needs the least dose that gives it, which is above zero")
        return Fixed(doses, read.value("drag_reduction"))


class DosePointSpec(Spec):
    dose: Entry = quantity("Dose", kinds.DOSE, (0, POSITIVE_DOSES[1]), "In rising order.")
    drag_reduction: Entry = quantity("Drag reduction", kinds.FRACTION, REDUCTIONS, "At that dose.")


def read_points(read: Reader[Spec], specs: list[DosePointSpec]) -> tuple[tuple[float, float], ...]:
    readers = read.rows("points", specs)
    points = list(zip(require_rising(readers, "dose"), [r.value("drag_reduction") for r in readers], strict=True))
    if points and points[0][0] == 0 and points.pop(0)[1] > 0:
        readers[0].refuse("drag_reduction", "with no dose it must be zero")
    if not points:
        read.stop("points", "at least one point with a dose is needed")
    return tuple(points)


class TableSpec(ProductSpec):
    LABEL: ClassVar = "Table of dose and %DR"

    model: Literal["table"]
    points: list[DosePointSpec] = rows("Curve", DosePointSpec, "The vendor's points. The origin is added.")

    def doses(self, read: Reader[Self]) -> tuple[float, float]:
        """From the table's first dose above zero to its last, unless a range is given."""
        listed = [dose for row in read.rows("points", self.points) if (dose := row.value("dose")) != 0]
        if not listed:
            read.stop("points", "at least one point with a dose is needed")
        return read.optional_range("dose_range") or (min(listed), max(listed))

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        points = read_points(read, self.points)
        if doses[1] > points[-1][0] * (1 + 1e-9):
            read.refuse(("dose_range", 1), f"it cannot be past the table's last dose, {points[-1][0]:g} ppm")
        return Tabulated(doses, points)


class BurgerSpec(ProductSpec):
    LABEL: ClassVar = "Burger's correlation"

    model: Literal["burger"]
    k1: Entry = quantity(
        "k1",
        kinds.NUMBER,
        (0, 0.5),
        "DR = k1 ln(U √(c/ν)/D^0.2) + k2 in ft/s, cSt and ft. DR is a fraction: divide constants for %DR by 100.",
    )
    k2: Entry = quantity("k2", kinds.NUMBER, (-5, 5), "For DR as a fraction.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        return Burger(doses, read.value("k1"), read.value("k2"))
