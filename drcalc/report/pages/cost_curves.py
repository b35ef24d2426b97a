"""Cost against dose, and maps over velocity and dose."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.report.blocks import Block, remark
from drcalc.report.chart import Axis, Chart, Contours, is_flat, series
from drcalc.report.costs import cost_table
from drcalc.report.pages.stations_off import stations_off_table
from drcalc.report.summary import percent
from drcalc.report.table import listing
from drcalc.report.view import View
from drcalc.solving.cost import missing_prices
from drcalc.solving.savings import Savings
from drcalc.solving.unchosen_pumps import Costing
from drcalc.studies.economics import cost_curve, costing_of, price_ratio, reduction_map, saving_map, top_dose
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount

_MAP_POINTS = 50
_THESIS = "The Thesis's study, with pumps not yet chosen"
_LEAST_HEADS = "Each pump that has no curve gives only the head that its own leg needs, with DRA and with none."
_CHOOSE_THE_UNITS = "To choose the units, their speeds and the doses for this flow, set Find to Cheapest operation."


def cost_study(view: View) -> Iterator[Block]:
    solved, savings = view.operation.case, view.result.savings
    if missing_prices(solved):
        yield remark("Cost", "Enter the price of energy under Prices, and the additive's price at each injection.")
    elif savings is None:
        yield remark("Cost", "A pump runs where its curve gives no head or no efficiency, so its energy is not known.")
    else:
        yield cost_table(view.result)
        yield from stations_off_table(view)
        if not view.result.plans and any(pump.curve for pump in solved.pumps.values()):
            yield remark("A cheaper way to run", _CHOOSE_THE_UNITS)
    costing = costing_of(view.result)
    # The study doses at every skid, even one that this case leaves off.
    are_all_priced = all(skid.price is not None for skid in solved.injections.values())
    is_studied = bool(savings and savings.has_thesis_study and are_all_priced and costing.is_possible)
    if savings and is_studied and solved.injections:
        yield from _against_dose(costing, savings)
    if solved.injections:
        yield from _maps(view, costing if is_studied else None)


def _against_dose(costing: Costing, savings: Savings) -> Iterator[Block]:
    case, curve = costing.case, cost_curve(costing)
    assert case.prices
    doses, total, untreated = curve.doses, curve.energy + curve.additive, curve.untreated
    never = "the additive never pays" if total.argmin() == 0 else Phrase("over {}", Amount(doses[-1], kinds.DOSE))
    has_a_rival = savings.thesis_share is not None and curve.least_cost is not None
    rows: list[tuple[str, Cell]] = [
        ("Net saving at this dose", percent(savings.thesis_share) or "none, as no DRA breaks a limit"),
        ("Cheapest dose", amount(curve.cheapest, kinds.DOSE) or "no one dose keeps the limits"),
        ("Net saving there", percent(1 - (curve.least_cost or 0) / untreated if has_a_rival else None)),
        ("Break-even dose", (amount(curve.break_even, kinds.DOSE) or never) if has_a_rival else None),
    ]
    several = " Solve for the cheapest dose to give each injection its own." * (len(case.injections) > 1)
    yield listing(_THESIS, rows, f"{_LEAST_HEADS} The cheapest dose keeps every limit.{several}")
    drawn = [
        series("Total", doses, np.where(curve.keeps_limits, total, np.nan) / case.flow, "treated"),
        series("Energy", doses, curve.energy / case.flow),
        series("DRA", doses, curve.additive / case.flow),
        *[series("No DRA", doses, untreated / case.flow, "untreated")] * has_a_rival,
    ]
    if not curve.keeps_limits.all():
        drawn.append(series("Breaks a limit", doses, np.where(curve.keeps_limits, np.nan, total) / case.flow, "limit"))
    if curve.cheapest is not None and curve.least_cost is not None:
        drawn.append(series("Cheapest", curve.cheapest, curve.least_cost / case.flow, "onset"))
    if has_a_rival and curve.break_even is not None:
        drawn.append(series("Break-even", curve.break_even, untreated / case.flow, "critical"))
    cost = Axis(f"Cost {case.prices.currency[:12]}".strip(), kinds.COST_PER_VOLUME)
    yield Chart("Cost against dose", Axis("Dose", kinds.DOSE), cost, drawn, f"{_THESIS}.")


def _maps(view: View, costing: Costing | None) -> Iterator[Chart]:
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
    if costing is None:
        return
    view.progress(0.7)
    saving, said = saving_map(costing, flows, doses), Phrase("{}. {} Limits are not applied.", _THESIS, note)
    if alpha := price_ratio(case):
        said = Phrase("{} α = (K_E/K_P)(L/D) = {} s²/m².", said, Amount(alpha, digits=3))
    yield Chart("Map of net saving", *axes, duty, said, Contours(velocities, doses, saving, kinds.FRACTION))
