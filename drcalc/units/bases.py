"""Units that count something else than the core does: a flow by mass or at standard conditions, a dose on its own
basis, a head of water. Each needs a density, and is refused where that is not known."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from drcalc.errors import InputError
from drcalc.physics.constants import SIXTY_FAHRENHEIT, Numbers
from drcalc.units.convert import Value
from drcalc.units.kinds import Unit

STANDARD_TEMPERATURES = {"standard-15C": 288.15, "standard-60F": SIXTY_FAHRENHEIT}
_CONVENTIONAL_WATER = 1000.0
_FLOW_FORMS = ("mass", *STANDARD_TEMPERATURES)
_DOSE_FORMS = ("by-volume", "by-mass", "mass-per-volume")


def flowing_volume(flow: Value, unit: Unit, density: Numbers | None, standard: tuple[float, ...] | None) -> Value:
    """m³/s at the flowing temperature, from `to_base`'s value. `standard` has the densities at 15 °C and 60 °F."""
    if unit.form not in _FLOW_FORMS:
        return flow
    if density is None:
        raise InputError(f"{unit.label} needs a liquid's density, which is not known here; give the flow by volume")
    if unit.form != "mass" and standard is None:
        raise InputError(
            f"{unit.label} is a standard volume, and this liquid's expansion is not known; "
            "give the flow at the flowing temperature, or by mass"
        )
    mass_of_one = dict(zip(STANDARD_TEMPERATURES, standard or (), strict=False)).get(unit.form, 1.0)
    return flow * mass_of_one / density  # type: ignore[return-value]


def basis_of(unit: Unit) -> Literal["product-volume", "product-mass"] | None:
    """What a dose in this unit counts. Plain ppm does not say."""
    return None if unit.form not in _DOSE_FORMS else "product-volume" if unit.form == "by-volume" else "product-mass"


def dose_on_basis(
    dose: Value, unit: Unit, basis: str | None, liquid_density: Numbers | None, product_density: float | None
) -> Value:
    """ppm on an additive's `basis`, from `to_base`'s value."""
    if unit.form not in _DOSE_FORMS:
        return dose
    is_volume, wants_volume = unit.form == "by-volume", basis == "product-volume"
    fault = f"{unit.label} counts the additive by {'volume' if is_volume else 'mass'}"
    if basis is None:
        raise InputError(f"{fault}, and the dose's basis is not known here; write ppm")
    if is_volume and basis == "active-mass":
        raise InputError(f"{fault}, but this dose is of the active ingredient by mass; write ppm or ppmw")
    if unit.form != "mass-per-volume" and is_volume == wants_volume:
        return dose
    if liquid_density is None:
        ppm = "ppmv" if wants_volume else "ppmw"
        raise InputError(f"{fault}, and no liquid's density is known here to turn it into {ppm}; write ppm or {ppm}")
    # 1 mg/L is 1 g/m³, so in a liquid of 1000 kg/m³ it is 1 ppm by mass.
    factor: Any = 1000 / liquid_density if unit.form == "mass-per-volume" else 1.0
    if is_volume != wants_volume:
        if product_density is None:
            raise InputError(f"{fault}, and the product's density is needed to convert it; give that, or write ppm")
        factor = factor * (product_density / liquid_density if is_volume else liquid_density / product_density)
    return dose * factor  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Medium:
    """What is known of the liquid and the additive, at the place where a value is typed."""

    density: float | None = None
    standard_densities: tuple[float, ...] | None = None
    dose_basis: str | None = None
    product_density: float | None = None

    def factor(self, unit: Unit) -> float:
        """From `to_base`'s value to what the core counts. It is 1 for most units."""
        if unit.form == "water-column":
            if self.density is None:
                raise InputError(f"{unit.label} needs a liquid's density, which is not known here; write m")
            return _CONVENTIONAL_WATER / self.density
        flow = flowing_volume(1.0, unit, self.density, self.standard_densities)
        return dose_on_basis(flow, unit, self.dose_basis, self.density, self.product_density)
