"""How an injection skid is shown. Its tables are on the Dosing tab."""

from __future__ import annotations

from typing import Any

from drcalc.line.elements.injection import InjectionResult
from drcalc.line.operation import Operation
from drcalc.line.state import at_start
from drcalc.report.elements.view import ElementView, Symbol, as_percent
from drcalc.report.symbols import as_at_the_inlet
from drcalc.units import kinds
from drcalc.working import ASSUMPTION, Working


class InjectionView(ElementView[InjectionResult]):
    title, json_key = "Skids", "injections"
    sheet_symbol = Symbol(
        lines=(((0, 0), (0, -8)),),
        outline=((-4.5, -13), (4.5, -13), (4.5, -8), (-4.5, -8)),
        solid=((0, -1), (-2, -5), (2, -5)),
    )
    list_symbol = Symbol(solid=((-5, -4), (5, -4), (0, 5)))
    columns = ()
    summary_words = {"dose": ""}

    def as_json(self, result: InjectionResult) -> dict[str, Any]:
        injection = result.injection
        return {
            "additive": injection.additive.id,
            "dose_ppm": injection.dose,
            "dose_basis": injection.additive.dose_basis,
            "injected_kg_s": result.mass_rate,
            "injected_m3_s": result.volume_rate,
            "stroke_pct": as_percent(result.stroke),
            "tank_lasts_s": result.tank_lasts,
            "time_to_treat_s": result.time_to_treat,
        }

    def write_working(self, working: Working, result: InjectionResult, operation: Operation) -> None:
        skid = result.injection
        if not skid.dose:
            return
        as_at_the_inlet(working, result)
        working.given(kinds.DOSE, c=skid.dose, c_s=skid.stock or 0)
        _write_dose_after(working, result)
        if skid.stock:
            equation = "Q_i = Q * c / (c_s - c)"
        elif skid.by_volume:
            equation = "Q_i = Q * c / 1e6"
        elif skid.additive.product_density:
            working.given(kinds.DENSITY, rho_p=skid.additive.product_density)
            equation = "Q_i = rho * Q * c / (1e6 * rho_p)"
        else:
            working.step("Injection rate by mass", "m_i = rho * Q * c / 1e6", "", result.mass_rate, kinds.MASS_FLOW)
            return
        working.step("Injection rate", equation, "", result.volume_rate, kinds.SKID_FLOW)


def _write_dose_after(working: Working, result: InjectionResult) -> None:
    """Where it is not simply the skid's: some arrives from upstream, or it is past the top of the curve."""
    skid = result.injection
    before, after = (
        sum(float(at_start(stream.dose)) for stream in state.streams if stream.additive is skid.additive)
        for state in (result.arriving, result.leaving)
    )
    working.given(kinds.DOSE, c_1=before, c_max=skid.additive.held_dose)
    total = "c_1 + c" if before else "c"
    if before + skid.dose > skid.additive.held_dose:
        working.step("Dose, held at the top of the curve", f"c_2 = min({total}, c_max)", ASSUMPTION, after, kinds.DOSE)
    elif before:
        working.step("Dose after the skid", f"c_2 = {total}", "", after, kinds.DOSE)


VIEW = InjectionView()
