"""Inside one pipe: the other definitions of %DR, viscosity at the wall, velocity profiles and the entry region."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from drcalc.additives.models.rig_fits import Slaiman
from drcalc.line.pipe_result import PipeResult
from drcalc.physics import friction, mixing_length, thinning_flow
from drcalc.physics.constants import Array
from drcalc.physics.rheology import FlowCurve
from drcalc.physics.roots import find_root
from drcalc.report.blocks import Block, remark
from drcalc.report.chart import Axis, Chart, Role, series
from drcalc.report.summary import percent
from drcalc.report.table import Table, figures, listing
from drcalc.report.view import View
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell

_ENTRY_DIAMETERS = 100


def other_reductions(pipe: PipeResult) -> dict[str, float | None]:
    """Of this pipe's friction alone."""

    def excess(log_velocity: Array) -> Array:
        flow = pipe.flow.at_velocity(np.exp(log_velocity))
        return np.asarray(np.log(flow.untreated * flow.dynamic_pressure / pipe.wall_stress))

    middle = math.log(pipe.velocity)
    untreated_velocity = math.exp(find_root(excess, middle - 5, middle + 15))
    at_wall = None
    if pipe.regime == "turbulent":
        x = pipe.wall_reynolds * math.sqrt(pipe.fanning)
        newtonian = x * float(friction.colebrook_y(x, pipe.pipe.duct.relative_roughness))
        at_wall = 1 - math.pow(pipe.wall_reynolds / newtonian, -2 / float(thinning_flow.exponent(pipe.wall_reynolds)))
    at_wall_reynolds = float(pipe.flow.at_reynolds(pipe.wall_reynolds).untreated)
    return {
        "At equal flow, used everywhere else": pipe.reduction,
        "At equal wall Reynolds number": 1 - pipe.fanning / at_wall_reynolds,
        "At equal friction Reynolds number": at_wall,
        "At equal pressure drop": 1 - untreated_velocity / pipe.velocity,
        "Flow increase at equal friction loss": pipe.velocity / untreated_velocity - 1,
    }


def definitions_table(view: View) -> Table:
    rows: list[tuple[str, Cell]] = [(name, percent(value)) for name, value in other_reductions(view.pipe).items()]
    whole = view.result
    rows.append(("Whole line: flow increase, same end pressures and pumps", percent(whole.flow_increase)))
    if whole.untreated_flow_at_equal_head != whole.untreated_flow:
        increase = whole.increase_over(whole.untreated_flow_at_equal_head)
        rows.append(("Whole line: flow increase, same end pressures and heads", percent(increase)))
    note = "The manual's page on methods gives the source of each."
    return figures(f"Drag reduction by each definition: {view.pipe.pipe.name}", [""], rows, note)


def viscosity_chart(curves: Mapping[float, FlowCurve], shear_rate: float | None = None) -> Chart:
    rates = np.geomspace(0.01, max(1e5, 3 * (shear_rate or 0)), 120)
    drawn = [series(f"{dose:g} ppm", rates, curve.viscosity(rates)) for dose, curve in curves.items()]
    if shear_rate:
        ends = min(c.infinite_shear for c in curves.values()), max(c.zero_shear for c in curves.values())
        drawn.append(series("Operating wall shear rate", shear_rate, ends, "limit"))
    axes = Axis("Shear rate", kinds.SHEAR_RATE, log=True), Axis("Viscosity", kinds.DYNAMIC_VISCOSITY, log=True)
    return Chart("Viscosity of the solutions, as measured", *axes, drawn)


def flow_field(view: View) -> Iterator[Block]:
    pipe, treatment = view.pipe, view.pipe.treatment
    if treatment:
        yield definitions_table(view)
        if treatment.additive.flow_curves:
            yield viscosity_chart(treatment.additive.flow_curves, pipe.shear_rate)
    flows: list[tuple[str, float, float, Role]] = [("No DRA", pipe.reynolds, pipe.untreated_fanning, "untreated")]
    if treatment:
        flows.append(("With DRA", pipe.wall_reynolds, pipe.fanning, "treated"))
    ratios = [mixing_length.ratio_for_friction(reynolds, fanning) for _, reynolds, fanning, _ in flows]
    if not pipe.pipe.duct.is_round or pipe.regime != "turbulent" or None in ratios:
        yield remark("Velocity profiles", "The mixing-length model is drawn for turbulent flow in a round pipe only.")
        return
    matched = [(name, re, ratio or 0.0, role) for (name, re, _, role), ratio in zip(flows, ratios, strict=True)]
    rows: list[tuple[str, Cell]] = [
        (f"Rc, {name[0].lower()}{name[1:]}", Amount(ratio, digits=3)) for name, _, ratio, _ in matched
    ]
    if treatment and isinstance(law := treatment.additive.law, Slaiman):
        (least, most), dose = law.rig.reynolds, treatment.entering.dose
        if least <= pipe.reynolds <= 1.001 * most and law.rig.doses[0] <= dose <= law.rig.doses[1]:
            published = Amount(mixing_length.published_ratio(pipe.reynolds, dose), digits=3)
            rows.append(("Rc by Slaiman's Table 1, for comparison only (±0.36)", published))
    note = (
        "Rc scales the mixing length to match this pipe's friction. The model's wall is smooth, so roughness raises it."
    )
    yield listing(f"Mixing length: {pipe.pipe.name}", rows, note)
    yield from _profiles(matched)
    yield _entry(view, matched)


def _profiles(flows: list[tuple[str, float, float, Role]]) -> Iterator[Chart]:
    profiles = [(name, mixing_length.developed_profile(re, ratio), role) for name, re, ratio, role in flows]
    drawn = [series(name, profile.radius, profile.velocity, role) for name, profile, role in profiles]
    yield Chart("Velocity profile", Axis("r/R"), Axis("Velocity over the bulk velocity"), drawn)
    y_plus = np.geomspace(11.6, max(profile.y_plus[-1] for _, profile, _ in profiles), 30)
    drawn = [
        series("u⁺ = 2.5 ln y⁺ + 5.5", y_plus, mixing_length.log_law(y_plus), "guide"),
        series("Virk, u⁺ = 11.7 ln y⁺ − 17", y_plus, mixing_length.virk_ultimate_profile(y_plus), "limit"),
        *(series(name, profile.y_plus[1:], profile.u_plus[1:], role) for name, profile, role in profiles),
    ]
    top = 1.3 * max(profile.u_plus[-1] for _, profile, _ in profiles)
    axes = Axis("y⁺", log=True, limits=(1, y_plus[-1])), Axis("u⁺", limits=(0, top))
    yield Chart("Velocity profile in wall units", *axes, drawn)


def _entry(view: View, flows: list[tuple[str, float, float, Role]]) -> Block:
    from drcalc.physics.entry_flow import march_from_inlet

    title, pipe, drawn = "Entry region, from a flat profile", view.pipe, []
    for name, reynolds, ratio, role in flows:
        view.progress(0.5)
        try:
            entry = march_from_inlet(reynolds, ratio, _ENTRY_DIAMETERS)
        except ArithmeticError:
            return remark(title, "The marching solution did not converge at this Reynolds number.")
        drawn.append(series(name, entry.distance, entry.centre_velocity, role))
    top = max(float(line.y.max()) for line in drawn)
    drawn.append(series("Entry length, 4.4 Re^(1/6)", pipe.entry_length / pipe.pipe.duct.diameter, (1, top), "guide"))
    return Chart(title, Axis("Diameters from the inlet"), Axis("Centre over bulk velocity"), drawn)
