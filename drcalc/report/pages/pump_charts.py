"""Pump curves against the system's, as the solver uses them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.line.elements.pump import PumpResult
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.view import View
from drcalc.studies.pumps import head_given, head_needed
from drcalc.units import kinds


def pump_charts(view: View) -> Iterator[Chart]:
    operation = view.operation
    if not operation.case.running_pumps:
        return
    yield _system_chart(view)
    curved = [pump for pump in operation.pumps.values() if pump.pump.curve and pump.pump.is_running]
    selected = [pump for index, pump in operation.pumps.items() if index == view.element and pump in curved]
    for pump in selected or curved[:1]:
        yield from _efficiency_chart(pump)


def _system_chart(view: View) -> Chart:
    result = view.result
    assert result.solution
    case, pumps = result.solution.available, view.operation.pressures.run.pumps.values()
    spans = [np.array(pump.curve.flow_range) * pump.parallel for pump in pumps if pump.curve]
    least, most = (max(span[0] for span in spans), min(span[1] for span in spans)) if spans else (0, 1.4 * case.flow)
    flows = np.linspace(0.001, 1, 120) * max(most, 1.1 * case.flow)
    flows = np.union1d(flows, [most, max(least, 1e-3 * most), case.flow])
    flows = flows[flows > case.least_flow]

    drawn = [series("System, no DRA", flows, head_needed(result, case.untreated(), flows), "untreated")]
    if case.is_dosed:
        drawn.append(series("System, with DRA", flows, head_needed(result, case, flows), "treated"))
    duty = sum(pump.head for pump in view.operation.pumps.values())
    top, on_curve = 1.6 * max(duty, 1e-3), (least <= flows) & (flows <= most)
    if spans:
        heads = head_given(case, flows)
        top = max(1.2 * float(heads.max()), 1.1 * duty)
        drawn.append(series("Pumps" if len(pumps) > 1 else "Pump", flows[on_curve], heads[on_curve]))
        if not on_curve.all():
            drawn.append(series("Past the curve's ends", flows, np.where(on_curve, np.nan, heads), "guide"))
    drawn.append(series("Operating point", case.flow, duty, "duty"))
    if case.is_dosed and (flow := result.untreated_flow):
        label = "No DRA" if all(pump.curve for pump in pumps) else "No DRA, same head"
        drawn.append(series(label, flow, head_given(case.untreated(), flow), "baseline"))
    note = (
        "The system's head keeps the outlet pressure and the minimum pressures, over summits too. "
        "A point above its system curve is throttled down to it."
    )
    if len(pumps) > 1:
        note = f"The heads of all stations are added, so one leg may hold the flow short of the crossing. {note}"
    axes = Axis("Flow", kinds.FLOW, limits=(0, float(flows[-1]))), Axis("Head", kinds.HEAD, limits=(0, top))
    return Chart("Pump and system curves", *axes, drawn, note)


def _efficiency_chart(station: PumpResult) -> Iterator[Chart]:
    curve = station.pump.curve
    if curve and curve.efficiencies and station.efficiency:
        least, most = curve.flow_range
        flows = np.linspace(least, most, 60)
        drawn = [
            series("", flows, np.asarray(curve.efficiency(flows)), "treated"),
            series("Operating point", station.flow_each, station.efficiency, "duty"),
        ]
        axes = Axis("Flow through one pump", kinds.FLOW), Axis("Efficiency", kinds.FRACTION, limits=(0, 1))
        yield Chart(f"Efficiency: {station.pump.name}", *axes, drawn)
