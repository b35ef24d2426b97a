"""Tables of the pipes and the liquid, with no DRA beside with DRA."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult, Treatment
from drcalc.physics.constants import GRAVITY
from drcalc.report.elements import by_group
from drcalc.report.places import distance_kind
from drcalc.report.summary import percent
from drcalc.report.table import Column, Table, figures, without_empty_columns
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount

Row = tuple[str, Cell, Cell]


def _both(name: str, untreated: float, treated: float, kind: kinds.Kind = kinds.NUMBER, digits: int = 4) -> Row:
    return name, Amount(untreated, kind, digits), Amount(treated, kind, digits)


def _beside(title: str, rows: list[Row], note: str, *, is_treated: bool) -> Table:
    if is_treated:
        return figures(title, ["No DRA", "With DRA"], rows, note)
    return figures(title, ["No DRA"], [row[:2] for row in rows], note)


def line_table(operation: Operation) -> Table:
    pipes, drop, weight = operation.pipes.values(), kinds.PRESSURE_DROP, operation.case.liquid.density * GRAVITY
    friction = operation.untreated_friction, operation.friction
    slack = sum(pipe.untreated_slack_loss for pipe in pipes), sum(pipe.slack_loss for pipe in pipes)
    others = {"Fittings": sum(pipe.fittings_loss for pipe in pipes)}
    for group, results in by_group(operation).items():
        if results[0].element.IS_RESTRICTION:
            others[group] = sum(result.loss for result in results)
    others["Elevation change"] = sum(pipe.lift for pipe in pipes)
    rows = [_both("Friction", *friction, drop)]
    rows += [_both(name, value, value, drop) for name, value in others.items() if value]
    if operation.slack:
        rows.append(_both("Lost in slack flow", *slack, drop))
    if len(rows) > 1:
        rest = sum(others.values())
        rows.append(_both("Pressure drop", friction[0] + slack[0] + rest, friction[1] + slack[1] + rest, drop))
    rows.append(_both("Friction, as head", friction[0] / weight, friction[1] / weight, kinds.HEAD))
    rows.append(("Hydraulic power saved", None, Amount(operation.power_saved, kinds.POWER)))
    return _beside("The whole line, at equal flow", rows, "", is_treated=operation.case.is_dosed)


def liquid_table(operation: Operation) -> Table:
    liquid = operation.case.liquid
    rows: list[tuple[str, Cell]] = [
        ("Density", Amount(liquid.density, kinds.DENSITY, 4)),
        ("Dynamic viscosity", Amount(liquid.viscosity, kinds.DYNAMIC_VISCOSITY)),
        ("Kinematic viscosity", Amount(liquid.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY)),
        ("Vapour pressure", amount(liquid.vapour_pressure, kinds.ABSOLUTE_PRESSURE)),
        ("Atmosphere, for gauge pressures", Amount(operation.case.atmosphere, kinds.ABSOLUTE_PRESSURE, 6)),
    ]
    title = f"{liquid.name}, at the inlet" if operation.case.is_heated else liquid.name
    return figures(title, [""], rows, f"Source of the properties: {liquid.source}.")


def pipe_table(operation: Operation, index: int) -> Table:
    """What someone with one pipe came for."""
    pipe, drop = operation.pipes[index], kinds.PRESSURE_DROP
    rest, ratio = pipe.fittings_loss + pipe.lift, pipe.untreated_fanning / pipe.fanning
    treated_drop = pipe.friction + pipe.slack_loss + rest
    rows = [_both("Pressure drop", treated_drop + pipe.pressure_saved, treated_drop, drop)]
    rows += [_both("Friction alone", pipe.untreated_friction, pipe.friction, drop)] * bool(rest)
    rows += [
        _both("Darcy factor", 4 * pipe.untreated_fanning, 4 * pipe.fanning),
        _both("Fanning factor", pipe.untreated_fanning, pipe.fanning),
        ("Drag reduction", None, percent(pipe.reduction)),
        (f"{pipe.limit_name}'s maximum", None, percent(pipe.most_reduction)),
        _both("Velocity", pipe.velocity, pipe.velocity, kinds.VELOCITY, 3),
        _both(f"Reynolds number, {pipe.regime}", pipe.reynolds, pipe.reynolds),
        _both("Entry length", pipe.entry_length, pipe.entry_length, kinds.LENGTH, 3),
        _both("Wall shear rate", pipe.wall_stress * ratio / pipe.viscosity, pipe.shear_rate, kinds.SHEAR_RATE, 3),
    ]
    if pipe.treatment:
        rows += [(name, None, cell) for name, cell in _degradation(pipe, pipe.treatment)]
    note = "" if pipe.is_even else "The bore or the liquid changes along this pipe, so these are means over its length."
    return _beside(pipe.pipe.name, rows, note, is_treated=pipe.treatment is not None)


def _degradation(pipe: PipeResult, treatment: Treatment) -> Iterator[tuple[str, Cell]]:
    if critical := treatment.critical:
        yield "Critical shear rate", Amount(critical.shear_rate, kinds.SHEAR_RATE, 3)
        yield "Critical velocity", Amount(critical.velocity, kinds.VELOCITY, 3)
        if (chain := _chain_left(pipe, treatment)) is not None:
            yield "Degradation: molar mass left", percent(chain)
        else:
            yield "Degradation by shear", "past the critical" if (pipe.critical_margin or 0) < 0 else "none"
    if dose := _dose_left(treatment):
        yield "Dose left at the end", dose


def _chain_left(pipe: PipeResult, treatment: Treatment) -> float | None:
    """The share of the molar mass. None where the chains are whole."""
    law, entering = treatment.additive.law, treatment.entering
    chain = float(law.surviving_chain(pipe.flow, np.asarray(pipe.fanning), np.asarray(entering.chain)))
    return chain if chain < 1 - 1e-6 else None


def _dose_left(treatment: Treatment) -> Amount | None:
    """None where it does not decay."""
    has_decayed = treatment.leaving.dose < treatment.entering.dose * (1 - 1e-6)
    return Amount(treatment.leaving.dose, kinds.DOSE, 3) if has_decayed else None


def _degradation_in_words(pipe: PipeResult, treatment: Treatment) -> Phrase:
    by_shear: Phrase | str = "none by shear" if treatment.critical else "shear not checked"
    if treatment.critical and (chain := _chain_left(pipe, treatment)) is not None:
        by_shear = Phrase("{} of the molar mass is left", Amount(chain, kinds.FRACTION, 3))
    elif (pipe.critical_margin or 0) < 0:
        by_shear = "past the critical shear"
    dose = _dose_left(treatment)
    return Phrase("decays to {}; {}", dose, by_shear) if dose else Phrase("{}", by_shear)


def pipes_in_brief(operation: Operation) -> Table:
    """The friction factor, entry length, critical velocity and degradation of each dosed pipe, or of the only pipe."""
    listed = {index: pipe for index, pipe in operation.pipes.items() if pipe.treatment or len(operation.pipes) == 1}
    rows: list[tuple[Cell, ...]] = []
    for pipe in listed.values():
        critical: Cell = None
        darcy = degradation = None
        if treatment := pipe.treatment:
            critical = treatment.critical.velocity if treatment.critical else "not known"
            darcy, degradation = 4 * pipe.fanning, _degradation_in_words(pipe, treatment)
        plain = pipe.pipe.name, pipe.reynolds, pipe.entry_length, pipe.velocity
        rows.append((*plain, critical, 4 * pipe.untreated_fanning, darcy, degradation))
    columns = (
        Column("Pipe"),
        Column("Re", digits=4),
        Column("Entry length", kinds.LENGTH, 3),
        Column("Velocity", kinds.VELOCITY, 3),
        Column("Critical velocity", kinds.VELOCITY, 3),
        Column("Darcy factor, no DRA", digits=4),
        Column("Darcy factor, with DRA", digits=4),
        Column("Degradation"),
    )
    return without_empty_columns(Table("Pipes", columns, rows, elements=list(listed)))


def pipe_facts(operation: Operation, index: int) -> Table:
    """The rest of a pipe's figures."""
    pipe = operation.pipes[index]
    duct, treatment = pipe.pipe.duct, pipe.treatment
    rows: list[tuple[str, Cell]] = [
        ("Bore" if duct.is_round else "Hydraulic diameter", Amount(duct.diameter, kinds.BORE, 5)),
        ("Roughness", Amount(duct.roughness, kinds.BORE, 3)),
        ("Wall stress", Amount(pipe.wall_stress, kinds.STRESS)),
        ("Shear velocity", Amount(pipe.shear_velocity, kinds.VELOCITY, 3)),
    ]
    if treatment:
        rows.append(("Effective dose, entering", Amount(treatment.entering.dose, kinds.DOSE, 3)))
        if onset := treatment.onset:
            rows.append(("Onset velocity", Amount(onset.velocity, kinds.VELOCITY, 3)))
            rows.append(("Onset shear rate", Amount(onset.shear_rate, kinds.SHEAR_RATE, 3)))
            rows.append(("Onset stress", Amount(onset.stress, kinds.STRESS, 3)))
        if critical := treatment.critical:
            rows.append(("Critical stress", Amount(critical.stress, kinds.STRESS)))
        rows.append(("Margin to the critical velocity", percent(pipe.critical_margin)))
        rows += treatment.additive.law.facts(treatment.entering, operation.case.liquid.temperature)
    return figures(f"At the wall: {pipe.pipe.name}", [""], rows)


def element_table(operation: Operation) -> Table:
    columns = (
        Column("Pipe"),
        Column("Length", distance_kind(operation.case), 3),
        Column("Velocity", kinds.VELOCITY, 3),
        Column("Re", digits=4),
        Column("Darcy factor", digits=3),
        Column("DR", kinds.FRACTION, 3),
        *(Column(title, kinds.PRESSURE_DROP, 3) for title in ("Friction", "Fittings", "Elevation change")),
        *(Column(title, kinds.TEMPERATURE, 3) for title in ("In", "Out")),
    )
    rows = [
        (
            *(pipe.pipe.name, pipe.pipe.length, pipe.velocity, pipe.reynolds, 4 * pipe.fanning),
            round(pipe.reduction, 9) if operation.case.is_dosed else None,
            *(pipe.friction, pipe.fittings_loss or None, pipe.lift or None),
            *(pipe.temperatures or (None, None)),
        )
        for pipe in operation.pipes.values()
    ]
    return without_empty_columns(Table("Pipes", columns, rows, elements=list(operation.pipes)))


def fittings_table(operation: Operation) -> Table:
    listed = [(index, pipe, fitting) for index, pipe in operation.pipes.items() for fitting in pipe.pipe.fittings]
    rows = [
        (pipe.pipe.name, fitting.label, fitting.count, float(fitting.coefficient(pipe.flow)), fitting.source)
        for _, pipe, fitting in listed
    ]
    columns = Column("Pipe"), Column("Fitting"), Column("Count"), Column("K, all together", digits=3), Column("Source")
    return Table("Fittings", columns, rows, elements=[index for index, _, _ in listed])


def ratings_table(operation: Operation) -> Table:
    """Each length of one wall and one rating."""
    case = operation.case
    listed = [(index, pipe, part) for index, pipe in case.pipes.items() for part in pipe.sections]
    rows = [
        (pipe.name, case.distances[index] + part.start, part.wall, part.grade, part.design_pressure, part.max_pressure)
        for index, pipe, part in listed
    ]
    columns = (
        Column("Pipe"),
        Column("From", distance_kind(case), 3),
        Column("Wall", kinds.BORE, 3),
        Column("Grade"),
        Column("Design pressure", kinds.PRESSURE, 4),
        Column("MAOP", kinds.PRESSURE, 4),
    )
    is_derived = any(part.design_pressure for _, _, part in listed)
    note = Phrase("The design pressure is only a ceiling: a component or a pressure test can lower the MAOP.")
    table = Table("Ratings", columns, rows, note if is_derived else "", elements=[index for index, _, _ in listed])
    return without_empty_columns(table)
