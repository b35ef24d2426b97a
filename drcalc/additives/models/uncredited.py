"""Additives that are listed, but get no credit in sizing: fibres, and polymers with no constants."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from drcalc.additives.law import Law, Point
from drcalc.additives.product import ProductSpec
from drcalc.additives.record import Trial
from drcalc.fields.declare import Entry, quantity
from drcalc.fields.reader import Reader
from drcalc.findings import Finding, Notice
from drcalc.physics.constants import PPM, Array
from drcalc.physics.ducts import DuctFlow
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase

# Simulations by Paschkewitz et al., in Thesis Tables 1.2 (r = 100) and 1.3 (nL³ = 18).
SIMULATED_BY_CROWDING = {5: 0.074, 9: 0.132, 18: 0.185, 36: 0.262}
SIMULATED_BY_ASPECT_RATIO = {30: 0.108, 50: 0.117, 75: 0.151, 100: 0.185}


def crowding(volume_fraction: float, aspect_ratio: float) -> float:
    """nL³ = 4φr²/π."""
    return 4 * volume_fraction * aspect_ratio**2 / math.pi


def fibre_regime(volume_fraction: float, aspect_ratio: float) -> str:
    """Thesis Table 1.1."""
    if math.pi / 4 * crowding(volume_fraction, aspect_ratio) < 1.5:
        return "dilute"
    packing = volume_fraction * aspect_ratio / (3 * (math.log(2 * aspect_ratio) - 1.80))
    return "concentrated" if volume_fraction >= 0.1 or packing > 0.18 else "semi-dilute"


@dataclass(frozen=True)
class Uncalibrated(Law):
    gives_credit: ClassVar[bool] = False

    def turbulent(self, flow: DuctFlow, dose: Array, chain: Array) -> Array:
        return flow.untreated

    def findings(self, point: Point) -> Iterator[Finding]:
        yield Notice("no-credit", "No constants are known for this additive, so no effect is counted.", "Fit a trial.")


@dataclass(frozen=True)
class Fibres(Uncalibrated):
    aspect_ratio: float
    density: float

    def findings(self, point: Point) -> Iterator[Finding]:
        why = "No effect is counted for fibres: the pipe tests found no drag reduction, and some added drag."
        yield Notice("no-credit", why, "Do not size on the simulated best case.")

    def facts(self, point: Point, temperature: float | None) -> list[tuple[str, Cell]]:
        fraction = point.dose * PPM * float(point.flow.density) / self.density
        crowded = crowding(fraction, self.aspect_ratio)
        by_aspect_ratio = _simulated(SIMULATED_BY_ASPECT_RATIO, self.aspect_ratio)
        return [
            ("Fibre crowding, nL³", Amount(crowded, digits=3)),
            ("Suspension", fibre_regime(fraction, self.aspect_ratio)),
            ("Best case by crowding, simulated at r = 100", _simulated(SIMULATED_BY_CROWDING, crowded)),
            ("Best case by aspect ratio, simulated at nL³ = 18", by_aspect_ratio),
        ]


def _simulated(table: dict[int, float], at: float) -> Cell:
    reduction = Amount(float(np.interp(at, list(table), list(table.values()))), kinds.FRACTION, 3)
    if min(table) <= at <= max(table):
        return reduction
    return Phrase("not simulated; {} at {}", reduction, Amount(min(table) if at < min(table) else max(table)))


class UncalibratedSpec(ProductSpec):
    LABEL: ClassVar = "No constants: needs a calibration"

    model: Literal["uncalibrated"]

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        return Uncalibrated()


class FibreSpec(ProductSpec):
    LABEL: ClassVar = "Fibres: regime and best case only"
    SURVIVES_PUMPS: ClassVar = True

    model: Literal["fibres"]
    aspect_ratio: Entry = quantity("Aspect ratio", kinds.NUMBER, (5, 1e4), "A fibre's length over its diameter.")

    def law(self, read: Reader[Self], doses: tuple[float, float], trials: tuple[Trial, ...]) -> Law:
        return Fibres(read.value("aspect_ratio"), read.value("product_density"))
