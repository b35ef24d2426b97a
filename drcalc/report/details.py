"""Tables of a result, element by element."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.line.results import Operation, PipeResult, PumpResult
from drcalc.physics.constants import GRAVITY
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.report.summary import percent
from drcalc.report.table import Column, Table, listing, side_by_side
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount, in_unit

_SIDE_BY_SIDE = 3


def line_table(found: Operation) -> Table:
    liquid, pipes = found.case.liquid, found.pipes.values()

    def both(treated: float, untreated: float, kind: kinds.Kind) -> tuple[Cell, Cell]:
        return Amount(treated, kind), Amount(untreated, kind)

    weight, drop = liquid.density * GRAVITY, kinds.PRESSURE_DROP
    fittings, lift = sum(pipe.fittings_loss for pipe in pipes), sum(pipe.lift for pipe in pipes)
    friction = found.friction, found.untreated_friction
    rows = [
        ("Friction loss", *both(*friction, drop)),
        ("Friction, as head", *both(friction[0] / weight, friction[1] / weight, kinds.HEAD)),
        ("Fittings", *both(fittings, fittings, drop)),
        ("Lift", *both(lift, lift, drop)),
        ("Pressure drop, all three", *both(friction[0] + fittings + lift, friction[1] + fittings + lift, drop)),
        ("Hydraulic power saved", Amount(found.power_saved, kinds.POWER), None),
    ]
    return side_by_side("The line, at equal flow", ["Treated", "Untreated"], rows)


def liquid_table(found: Operation) -> Table:
    liquid = found.case.liquid
    rows: list[tuple[str, Cell]] = [
        ("Density", Amount(liquid.density, kinds.DENSITY, 5)),
        ("Dynamic viscosity", Amount(liquid.viscosity, kinds.DYNAMIC_VISCOSITY)),
        ("Kinematic viscosity", Amount(liquid.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY)),
        ("Vapour pressure", amount(liquid.vapour_pressure, kinds.ABSOLUTE_PRESSURE) or "not given"),
        ("Atmosphere, for gauge pressures", Amount(found.case.atmosphere, kinds.ABSOLUTE_PRESSURE, 6)),
    ]
    return listing(liquid.name, rows, f"Source of the properties: {liquid.source}.")


def pipe_table(found: Operation, index: int) -> Table:
    pipe = found.pipes[index]
    duct = pipe.pipe.duct
    rows: list[tuple[str, Cell]] = [
        ("Bore" if duct.is_round else "Hydraulic diameter", Amount(duct.diameter, kinds.BORE, 5)),
        ("Roughness", Amount(duct.roughness, kinds.BORE)),
        ("Velocity", Amount(pipe.velocity, kinds.VELOCITY)),
        ("Reynolds number", Phrase("{}, {}", Amount(pipe.reynolds), pipe.regime)),
        ("Darcy factor", Phrase("{}; untreated {}", Amount(4 * pipe.fanning), Amount(4 * pipe.untreated_fanning))),
        ("Fanning factor", Phrase("{}; untreated {}", Amount(pipe.fanning), Amount(pipe.untreated_fanning))),
        ("Drag reduction", percent(pipe.reduction)),
        (f"Most that {pipe.limit_name}'s limit allows", percent(pipe.most_reduction)),
        ("Wall stress", Amount(pipe.wall_stress, kinds.STRESS)),
        ("Wall shear rate", Amount(pipe.shear_rate, kinds.SHEAR_RATE)),
        ("Shear velocity", Amount(pipe.shear_velocity, kinds.VELOCITY)),
        ("Entry length", Amount(pipe.entry_length, kinds.LENGTH, 3)),
    ]
    return listing(pipe.pipe.name, [*rows, *_treatment_rows(pipe, found.case.liquid.temperature)])


def _treatment_rows(pipe: PipeResult, temperature: float | None) -> Iterator[tuple[str, Cell]]:
    treatment = pipe.treatment
    if treatment is None:
        return
    doses = Amount(treatment.entering.dose, kinds.DOSE), Amount(treatment.leaving.dose, kinds.DOSE)
    yield "Effective dose", doses[0] if doses[0] == doses[1] else Phrase("{}, decaying to {}", *doses)
    for name, threshold in (("Onset", treatment.onset), ("Critical", treatment.critical)):
        if threshold:
            share = Amount(pipe.velocity / threshold.velocity, digits=3)
            yield (
                f"{name} velocity",
                Phrase("{}; the flow is {} times it", Amount(threshold.velocity, kinds.VELOCITY), share),
            )
            shear = Amount(threshold.shear_rate, kinds.SHEAR_RATE), Amount(threshold.stress, kinds.STRESS)
            yield f"{name} shear rate and stress", Phrase("{}; {}", *shear)
        else:
            yield f"{name} velocity", "none is known for this additive"
    yield from treatment.additive.law.facts(treatment.entering, temperature)


def element_table(found: Operation) -> Table:
    columns = (
        Column("Pipe"),
        Column("Velocity", kinds.VELOCITY),
        Column("Re"),
        Column("Darcy factor"),
        Column("DR", kinds.FRACTION),
        *(Column(title, kinds.PRESSURE_DROP) for title in ("Friction", "Fittings", "Lift")),
    )
    rows = [
        (p.pipe.name, p.velocity, p.reynolds, 4 * p.fanning, round(p.reduction, 9), p.friction, p.fittings_loss, p.lift)
        for p in found.pipes.values()
    ]
    return Table("Pipes", columns, rows)


def fittings_table(found: Operation) -> Table:
    rows = [
        (pipe.pipe.name, fitting.label, fitting.count, float(fitting.coefficient(pipe.flow)), fitting.source)
        for pipe in found.pipes.values()
        for fitting in pipe.pipe.fittings
    ]
    return Table("Fittings", tuple(map(Column, ("Pipe", "Fitting", "Count", "K, all together", "Source"))), rows)


def _motor(found: PumpResult, standard: str) -> Cell:
    if not found.motor_needed:
        return None
    size, unit = (next_iec_motor, "kW") if standard == "IEC" else (next_nema_motor, "hp")
    watts = size(found.motor_needed)
    return in_unit(watts, kinds.POWER, unit, 3) if watts else "above the standard sizes"


def _pump_cells(found: PumpResult) -> dict[str, Cell]:
    pump, viscous = found.pump, found.pump.curve.viscous if found.pump.curve else None
    numbers = (viscous.b, viscous.flow, viscous.efficiency) if viscous else ()
    factors = Phrase("B {}; flow ×{}; efficiency ×{}", *map(Amount, numbers)) if numbers else None
    return {
        "Pumps": f"{pump.parallel} parallel × {pump.series} in series" if pump.is_running else "switched off",
        "Flow, each": Amount(found.flow_each, kinds.FLOW),
        "Head, station": Amount(found.head, kinds.HEAD),
        "Suction": Amount(found.suction, kinds.PRESSURE),
        "Discharge": Amount(found.discharge, kinds.PRESSURE),
        "Throttled": amount(found.throttled or None, kinds.PRESSURE_DROP),
        "Efficiency": percent(found.efficiency),
        "Share of best-efficiency flow": percent(found.share_of_best_flow),
        "Viscous correction": factors,
        "Hydraulic power, station": Amount(found.hydraulic_power, kinds.POWER),
        "Shaft power, station": amount(found.shaft_power, kinds.POWER),
        "Electrical power, station": amount(found.electrical_power, kinds.POWER),
        "Motor load": percent(found.motor_load),
        "Motor margin": percent(pump.motor_margin if found.motor_needed else None),
        "Next IEC motor, each": _motor(found, "IEC"),
        "Next NEMA motor, each": _motor(found, "NEMA"),
        "NPSH available": Amount(found.npsh_available, kinds.HEAD),
        "NPSH required": amount(found.npsh_required, kinds.HEAD),
    }


def pump_tables(found: Operation) -> Iterator[Table]:
    pumps = list(found.pumps.values())
    note = "Motors are sized for the duty point. Check them against the case where dosing stops, and at run-out."
    for start in range(0, len(pumps), _SIDE_BY_SIDE):
        some = pumps[start : start + _SIDE_BY_SIDE]
        cells = [_pump_cells(pump) for pump in some]
        rows = [(label, *(column[label] for column in cells)) for label in cells[0]]
        yield side_by_side("Pumps", [pump.pump.name for pump in some], rows, note)
