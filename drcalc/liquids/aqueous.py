"""Water, seawater and glycol mixtures, from tables that build_spec/make_liquid_tables.py makes with CoolProp."""

from __future__ import annotations

import functools
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from drcalc.physics.constants import Array


@dataclass(frozen=True, eq=False)
class PropertyTable:
    fractions: Array
    freezing: Array
    warmest: float
    logs: Array
    """ln of density, viscosity and vapour pressure, by fraction and by even steps from freezing to `warmest`."""

    def coldest(self, fraction: float) -> float:
        return float(np.interp(fraction, self.fractions, self.freezing))

    def properties(self, temperature: float, fraction: float = 0.0) -> tuple[float, float, float]:
        """Density, viscosity and vapour pressure."""
        coldest = self.coldest(fraction)
        if not (coldest - 1e-6 <= temperature <= self.warmest + 1e-6 and 0 <= fraction <= self.fractions[-1] + 1e-9):
            raise ValueError("outside the table")
        share, steps = (temperature - coldest) / (self.warmest - coldest), np.linspace(0, 1, self.logs.shape[2])
        density, viscosity, vapour = (
            float(np.exp(np.interp(fraction, self.fractions, [np.interp(share, steps, row) for row in rows])))
            for rows in self.logs
        )
        return density, viscosity, vapour


@functools.cache
def property_table(name: str) -> PropertyTable:
    table = json.loads(Path(__file__).parent.joinpath("tables", f"{name}.json").read_text("utf-8"))
    logs = np.log([table["density"], table["viscosity"], table["vapour_pressure"]])
    return PropertyTable(np.array(table["fractions"]), np.array(table["freezing"]), table["warmest"], logs)
