"""The working of an oil's density and viscosity, at the temperature at which it enters."""

from __future__ import annotations

from drcalc.liquids import oils
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import CENTISTOKES
from drcalc.report.symbols import MEANINGS
from drcalc.units import kinds
from drcalc.working import Working

LIQUID = "The liquid"
_SOURCE = "API MPMS 11.1 and ASTM D341"
# In cSt. From here up, the last term of ASTM D341's Z is under a millionth of the viscosity.
_THICK = 3.5


def oil_working(liquid: Liquid) -> Working:
    """It has no steps for a liquid whose properties are typed, or read from a table."""
    working = Working(f"{liquid.name}, as it enters", LIQUID, meanings=MEANINGS)
    if liquid.assay and liquid.temperature:
        _write_density(working, liquid.assay, liquid.temperature, liquid.density)
        _write_viscosity(working, liquid.assay, liquid.temperature, liquid.kinematic_viscosity / CENTISTOKES)
    return working


def _write_density(working: Working, assay: oils.Assay, temperature: float, density: float) -> None:
    k0, k1, k2 = oils.expansion_constants(assay.density_60, crude=assay.is_crude)
    working.given(d_60=assay.density_60, t_F=temperature * 1.8 - 459.67)
    working.given(kinds.DENSITY, rho_60=assay.density_60)
    per_degree = f"{k0} / d_60 ** 2" + f" + {k1} / d_60" * bool(k1) + f" - {-k2}" * bool(k2)
    working.step("Expansion from 60 °F", f"e = ({per_degree}) * (t_F - 60)", _SOURCE)
    working.step("Density", "rho = rho_60 * exp(-e * (1 + 0.8 * e))", _SOURCE, density, kinds.DENSITY)


def _write_viscosity(working: Working, assay: oils.Assay, temperature: float, centistokes: float) -> None:
    (first_at, first), (second_at, second) = ((at, viscosity / CENTISTOKES) for at, viscosity in assay.viscosities)
    working.given(T_K=temperature, T_K1=first_at, T_K2=second_at, nu_1=first, nu_2=second, nu_cSt=centistokes)
    working.step("Weight of viscosity 2", "w = ln(T_K / T_K1) / ln(T_K2 / T_K1)", _SOURCE)
    if min(first, second, centistokes) >= _THICK:
        equation = "nu_cSt = exp(ln(nu_1 + 0.7) ** (1 - w) * ln(nu_2 + 0.7) ** w) - 0.7"
    else:
        for n in (1, 2):
            working.step(f"Z of viscosity {n}, in cSt", f"Z_{n} = nu_{n} + 0.7 + {_thin_term(f'nu_{n}')}", _SOURCE)
        equation = f"nu_cSt = exp(ln(Z_1) ** (1 - w) * ln(Z_2) ** w) - 0.7 - {_thin_term('nu_cSt')}"
    working.step("Viscosity, in cSt", equation, _SOURCE, centistokes)


def _thin_term(symbol: str) -> str:
    return f"exp(-1.47 - 1.84 * {symbol} - 0.51 * {symbol} ** 2)"
