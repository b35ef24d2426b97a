"""Cost against dose, and maps over velocity and dose."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.report.blocks import Block, remark
from drcalc.report.chart import Axis, Chart, Contours, is_flat, series
from drcalc.report.summary import percent
from drcalc.report.table import Table, figures, listing
from drcalc.report.view import View
from drcalc.solving.cost import missing_prices
from drcalc.solving.unchosen_pumps import Costing
from drcalc.studies.economics import cost_curve, costing_of, price_ratio, reduction_map, saving_map, top_dose
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount

_MAP_POINTS = 50
_NEEDED_ONLY = "Each pump is taken to give only the head that its own leg needs, at the duty's efficiency."
_NO_PUMP = "With no pump listed, energy is the line's pressure drop at the pumping efficiency."


def cost_study(view: View) -> Iterator[Block]:
    solved = view.operation.case
    costing = costing_of(view.result)
    if missing_prices(solved):
        yield remark("Cost", "Enter the price of energy under Prices, and the additive's price at each injection.")
    elif view.result.costs is None:
        yield remark("Cost", "A pump runs where its curve gives no efficiency, so its energy is not known.")
    else:
        yield _cost_table(view)
        if solved.injections:
            yield from _against_dose(costing)
    if solved.injections:
        yield from _maps(view, costing)


def _cost_table(view: View) -> Table:
    case, costs = view.operation.case, view.result.costs
    assert costs and case.prices

    each_second = costs.energy, costs.additive, costs.total, costs.untreated
    by_volume = (Amount(cost / case.flow, kinds.COST_PER_VOLUME) for cost in each_second)
    in_a_year = (Amount(cost * case.prices.running_time, kinds.COST_PER_YEAR) for cost in each_second)
    rows: list[tuple[Cell, ...]] = [("By volume", *by_volume), ("In all", *in_a_year)]
    basis = _NEEDED_ONLY if case.running_pumps else _NO_PUMP
    note = Phrase("Net saving: {}. {}", percent(costs.saving) or "none, as the line needs no energy", basis)
    title = f"Cost in {case.prices.currency}" if case.prices.currency else "Cost"
    return figures(title, ["Energy", "DRA", "Total", "No DRA"], rows, note)


def _against_dose(costing: Costing) -> Iterator[Block]:
    case, curve = costing.case, cost_curve(costing)
    assert case.prices
    doses, total, untreated = curve.doses, curve.energy + curve.additive, curve.untreated
    never = "the additive never pays" if total.argmin() == 0 else Phrase("over {}", Amount(doses[-1], kinds.DOSE))
    rows: list[tuple[str, Cell]] = [
        ("Cheapest dose", amount(curve.cheapest, kinds.DOSE) or "no one dose keeps the limits"),
        ("Net saving there", percent(1 - curve.least_cost / untreated if untreated and curve.least_cost else None)),
        ("Break-even dose", amount(curve.break_even, kinds.DOSE) or never),
    ]
    several = " Solve for the cheapest dose to give each injection its own." * (len(case.injections) > 1)
    yield listing("At this flow", rows, f"The cheapest of the doses that keep every limit.{several}")
    drawn = [
        series("Total", doses, np.where(curve.keeps_limits, total, np.nan) / case.flow, "treated"),
        series("Energy", doses, curve.energy / case.flow),
        series("DRA", doses, curve.additive / case.flow),
        series("No DRA", doses, untreated / case.flow, "untreated"),
    ]
    if not curve.keeps_limits.all():
        drawn.append(series("Breaks a limit", doses, np.where(curve.keeps_limits, np.nan, total) / case.flow, "limit"))
    if curve.cheapest is not None and curve.least_cost is not None:
        drawn.append(series("Cheapest", curve.cheapest, curve.least_cost / case.flow, "onset"))
    if curve.break_even is not None:
        drawn.append(series("Break-even", curve.break_even, untreated / case.flow, "critical"))
    cost = Axis(f"Cost {case.prices.currency[:12]}".strip(), kinds.COST_PER_VOLUME)
    yield Chart("Cost against dose", Axis("Dose", kinds.DOSE), cost, drawn)


def _maps(view: View, costing: Costing) -> Iterator[Chart]:
    case, pipe = view.operation.case, view.pipe
    velocities = pipe.velocity * np.linspace(0.2, 1.8, _MAP_POINTS)
    first, top = next(iter(case.injections.values())), top_dose(case)
    # On an even scale of dose, the contours crowd together at its foot.
    doses = np.geomspace(min(top / 40, 0.7 * first.dose or top), top, _MAP_POINTS)
    flows = velocities / pipe.velocity * pipe.flow_before - case.side_flows[view.pipe_index]
    # No less can enter than the deliveries take.
    velocities, flows = velocities[flows > case.least_flow], flows[flows > case.least_flow]
    is_on_map = first.dose and all(skid.dose == first.dose for skid in case.injections.values())
    duty = [series("Operating point", pipe.velocity, first.dose, "duty")] if is_on_map else []
    axes = Axis(f"Velocity in {pipe.pipe.name[:30]}", kinds.VELOCITY), Axis("Dose", kinds.DOSE, log=True)
    reduction = Contours(velocities, doses, reduction_map(case, flows, doses), kinds.FRACTION)
    note = "The map runs past the tested range, where it is extrapolated."
    note += " Every injection has the same dose." * (len(case.injections) > 1)
    # Where the velocity makes no difference, the chart of %DR against dose says it all.
    if not all(map(is_flat, reduction.values)):
        yield Chart("Map of drag reduction", *axes, duty, note, reduction)
    if not (costing.is_possible and case.prices):
        return
    view.progress(0.7)
    saving, said = saving_map(costing, flows, doses), Phrase("{} Limits are not applied.", note)
    if alpha := price_ratio(case):
        said = Phrase("{} α = (K_E/K_P)(L/D) = {} s²/m².", said, Amount(alpha, digits=3))
    yield Chart("Map of net saving", *axes, duty, said, Contours(velocities, doses, saving, kinds.FRACTION))
