"""The plan of a trial, as a table for the operator and a chart of the pressure to expect."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.additives.record import DOSE_BASES
from drcalc.limits.breaches import named_breach
from drcalc.project.tree import Tree
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.table import Column, Table
from drcalc.report.trials.log import duration
from drcalc.trials.plan import Plan, Step
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Display, Phrase


def plan_headline(plan: Plan) -> Phrase:
    product = Amount(plan.volume, kinds.VOLUME, 3) if plan.volume is not None else Amount(plan.mass, kinds.MASS, 3)
    doses = f"{len(plan.steps) - 2} doses"
    return Phrase("{} in {}, with {} of product", doses, duration(plan.duration), product)


def plan_warnings(plan: Plan) -> list[Remark]:
    """The first step at which each limit is broken."""
    by_check: dict[str, Remark] = {}
    for step in plan.steps:
        for check in step.settled.checks:
            if check.state == "fail" and check.limit:
                lead = f"At {step.dose:g} ppm" if step.dose else "With no DRA"
                advice = "Try another flow" + (", or a lower highest dose." if step.dose else " or outlet pressure.")
                breach = named_breach(plan.case, check.limit)
                by_check.setdefault(check.code, Remark(lead, Phrase("{} {}", breach, advice)))
    return list(by_check.values())


def plan_blocks(plan: Plan) -> Iterator[Block]:
    if warnings := plan_warnings(plan):
        yield Remarks("Do not run this plan as it stands", warnings)
    yield _steps(plan)
    times = np.linspace(0, plan.duration, 600)
    drawn = [series("Inlet pressure", times, plan.inlet_pressures(times), "treated")]
    yield Chart("Pressure to expect", Axis("Time", kinds.HOURS), Axis("Inlet pressure", kinds.PRESSURE), drawn)
    yield Remarks("How to run it", list(_advice(plan)))


def _steps(plan: Plan) -> Table:
    by_volume = plan.volume is not None

    def row(number: int, step: Step) -> tuple[Cell, ...]:
        name = "Baseline" if number == 0 else f"Dose {number}" if step.dose else "Flush"
        rate, line = (step.volume_rate if by_volume else step.mass_rate) or 0.0, step.settled.operation
        assert line
        return name, step.start, step.hold, step.dose, rate, rate * step.hold, round(line.reduction, 3), line.inlet

    columns = (
        Column("Step"),
        Column("From", kinds.HOURS),
        Column("Hold", kinds.HOURS),
        Column("Dose", kinds.DOSE),
        Column("Injection", kinds.SKID_FLOW if by_volume else kinds.MASS_FLOW),
        Column("Product", kinds.VOLUME if by_volume else kinds.MASS),
        Column("DR", kinds.FRACTION),
        Column("Inlet", kinds.PRESSURE),
    )
    conditions = Amount(plan.case.flow, kinds.FLOW), Amount(plan.case.outlet.pressure, kinds.PRESSURE)
    note = Phrase("At {}, with {} at the outlet. DR and inlet pressure are those at the end of each step.", *conditions)
    return Table("Steps", columns, [row(*numbered) for numbered in enumerate(plan.steps)], note)


def _advice(plan: Plan) -> Iterator[Remark]:
    additive, fill = plan.additive, duration(plan.fill_time)
    source = "This is a made-up example. " * (additive.origin == "example")
    expected = "{}The pressures rest on the curve of {}, and the trial is there to correct them. Doses are ppm of {}."
    yield Remark("Basis", Phrase(expected, source, additive.name, DOSE_BASES[additive.dose_basis]))
    if plan.steps[-2].dose > additive.highest_dose * (1 + 1e-9):
        top = Amount(additive.highest_dose, kinds.DOSE)
        yield Remark("Past the curve", Phrase("Above {} no more effect is expected, as the curve ends there.", top))
    before = "Inject nothing for a line fill, {}, before the baseline, and stay on one liquid at one temperature."
    yield Remark("Before", Phrase(before, fill))
    logging = (
        "Log the time, the flow, the injection rate and both pressures every {}. Keep the rows taken while the line "
        "fills, because they show the decay."
    )
    yield Remark("During", Phrase(logging, duration(plan.logging_interval)))
    yield Remark("Product", "The amount allows nothing for priming the skid or for repeating a step.")


def plan_as_json(plan: Plan) -> Tree:
    def step_as_json(step: Step) -> Tree:
        line = step.settled.operation
        assert line
        times = {"dose_ppm": step.dose, "start_s": step.start, "hold_s": step.hold}
        rates = {"injected_kg_s": step.mass_rate, "injected_m3_s": step.volume_rate}
        return times | rates | {"drag_reduction_pct": 100 * line.reduction, "inlet_pressure_pa": line.inlet}

    return {
        "additive": plan.additive.id,
        "dose_basis": plan.additive.dose_basis,
        "flow_m3_s": plan.case.flow,
        "outlet_pressure_pa": plan.case.outlet.pressure,
        "line_fill_s": plan.fill_time,
        "duration_s": plan.duration,
        "logging_interval_s": plan.logging_interval,
        "product_kg": plan.mass,
        "product_m3": plan.volume,
        "verdict": "fail" if plan_warnings(plan) else "pass",
        "notes": [f"{note.lead}. {Display().say(note.text)}" for note in (*plan_warnings(plan), *_advice(plan))],
        "steps": [step_as_json(step) for step in plan.steps],
    }
