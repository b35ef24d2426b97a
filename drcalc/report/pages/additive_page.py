"""An additive's record, and its curves in the pipe where it was tested."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.additives.catalogue import catalogue_entries
from drcalc.additives.models.by_viscosity import ByViscosity
from drcalc.additives.models.commercial import Fixed, Saturating, Tabulated
from drcalc.additives.models.rig import RigLaw
from drcalc.additives.record import DOSE_BASES, Additive, Trial
from drcalc.liquids.aqueous import property_table
from drcalc.physics.constants import CENTISTOKES, ZERO_CELSIUS
from drcalc.physics.ducts import DuctFlow, round_pipe
from drcalc.report.blocks import Block
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.pages.flow_field import viscosity_chart
from drcalc.report.pages.friction_charts import PK_X, PK_Y, habibpour_lines, pk_guides
from drcalc.report.table import Table, listing
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount, joined, span

_ORIGINS = {"paper": "A published laboratory study", "own": "Your own data", "example": "Made up, as an example"}
# Only for drawing the curves of a product that records no test.
_SAMPLE_PIPE = Trial(0.3, 4.5e-5, (0.3, 4.0))
_SAMPLE_OIL = (840.0, 840.0 * 4 * CENTISTOKES)
# Against velocity, these would be flat lines.
_BY_DOSE_ALONE = (Tabulated, ByViscosity, Saturating, Fixed)


def record_table(additive: Additive) -> Table:
    def tested(trial: Trial) -> Phrase:
        bore = Amount(trial.bore, kinds.BORE)
        if trial.velocities:
            return Phrase("{} at {}", bore, span(*trial.velocities, kinds.VELOCITY))
        return Phrase("{}", bore)

    law = additive.law
    rows: list[tuple[str, Cell]] = [
        ("Id in files", additive.id if additive.id in catalogue_entries() else None),
        ("Model", additive.model),
        ("Basis", _ORIGINS[additive.origin]),
        ("Source", additive.source or "not recorded"),
        ("Molar mass", amount(additive.molar_mass, kinds.MOLAR_MASS)),
        ("Tested doses", Phrase("{}, {}", span(*additive.doses, kinds.DOSE, 4), DOSE_BASES[additive.dose_basis])),
        ("Tested in", joined([*map(tested, additive.trials)], "; ") if additive.trials else "not recorded"),
        ("Tested Re", span(*law.rig.reynolds, digits=5) if isinstance(law, RigLaw) else None),
        ("Tested at", span(*additive.temperatures, kinds.TEMPERATURE) if additive.temperatures else None),
        ("Dissolves in", "any liquid" if additive.dissolves_in == "any" else additive.dissolves_in),
        ("In a centrifugal pump", "survives" if additive.survives_pumps else "destroyed"),
        ("Notes", f"{additive.notes} {additive.temperature_note}".strip() or None),
    ]
    return listing(additive.name, rows)


def _test_flow(additive: Additive) -> tuple[DuctFlow, Phrase]:
    """Over the velocities of its first test, and those conditions in words."""
    law, trial = additive.law, additive.trials[0] if additive.trials else _SAMPLE_PIPE
    temperature = float(np.clip((additive.temperatures or (293.15,))[0], ZERO_CELSIUS, ZERO_CELSIUS + 200))
    in_water = additive.dissolves_in == "water"
    density, viscosity = property_table("water").properties(temperature)[:2] if in_water else _SAMPLE_OIL
    velocities = np.linspace(*(trial.velocities or (0.3, 9.0)), 120)
    flow = DuctFlow(round_pipe(trial.bore, trial.roughness), density, viscosity, velocities)
    if isinstance(law, RigLaw):
        flow = flow.at_reynolds(np.linspace(*law.rig.reynolds, 60))
    liquid = Phrase("water at {}", Amount(temperature, kinds.TEMPERATURE, 3)) if in_water else "a sample oil of 4 cSt"
    return flow, Phrase("In a bore of {}, with {}.", Amount(trial.bore, kinds.BORE), liquid)


def dose_chart(additive: Additive) -> Chart:
    """Up to the top of its dose range, with a vendor's own points."""
    law, (flow, note) = additive.law, _test_flow(additive)
    velocity = float(np.median(flow.velocity))
    flow = DuctFlow(flow.duct, flow.density, flow.viscosity, np.asarray(velocity))
    doses = np.linspace(0, additive.doses[1], 81)
    reductions = [1 - float(law.friction(flow, dose) / flow.untreated) if dose else 0.0 for dose in doses]
    drawn = [series("", doses, reductions, "treated")]
    if isinstance(law, ByViscosity):
        named = {Phrase("{}", Amount(at, kinds.KINEMATIC_VISCOSITY, 3)): curve for at, curve in law.curves}
        drawn = [series(name, doses, curve.reduction(flow, doses)) for name, curve in named.items()]
    if isinstance(law, Tabulated):
        drawn.append(series("Vendor's points", np.array(law.points)[:, 0], np.array(law.points)[:, 1], "dots"))
    axes = Axis("Dose", kinds.DOSE), Axis("Drag reduction", kinds.FRACTION)
    note = Phrase("{} At {}.", note, Amount(velocity, kinds.VELOCITY, 3))
    return Chart("%DR against dose", *axes, drawn, "" if isinstance(law, _BY_DOSE_ALONE) else note)


def additive_page(additive: Additive) -> Iterator[Block]:
    law = additive.law
    if law.gives_credit:
        yield dose_chart(additive)
    yield record_table(additive)
    if not law.gives_credit or isinstance(law, _BY_DOSE_ALONE):
        return
    (flow, note), (low, high) = _test_flow(additive), additive.doses
    doses = np.unique([float(f"{dose:.2g}") for dose in np.geomspace(max(low, high / 30), high, 4)]).clip(low, high)
    curves = {f"{dose:g} ppm": law.friction(flow, dose) for dose in doses}
    drawn = [series(label, flow.velocity, 1 - fanning / flow.untreated) for label, fanning in curves.items()]
    floor = max(min(float(line.y.min()) for line in drawn), -1.0)
    reduction = Axis("Drag reduction", kinds.FRACTION, limits=(min(floor, 0) - 0.03, 0.9))
    yield Chart("%DR against velocity", Axis("Velocity", kinds.VELOCITY), reduction, drawn, note)
    if isinstance(law, RigLaw):
        curves = {f"{dose:g} ppm, as published": law.published(flow.reynolds, dose) for dose in doses}
    drawn = [series(label, flow.reynolds * np.sqrt(f), 1 / np.sqrt(f)) for label, f in curves.items()]
    ends = min(float(line.x.min()) for line in drawn) / 2, 1.5 * max(float(line.x.max()) for line in drawn)
    if additive.family == "polyacrylamide":
        drawn += habibpour_lines(np.geomspace(*ends, 5))
    axes = Axis(PK_X, log=True, limits=ends), Axis(PK_Y, limits=(0, 1.3 * max(float(line.y.max()) for line in drawn)))
    yield Chart("Prandtl-Kármán chart", *axes, [*pk_guides(*ends), *drawn], note)
    if additive.flow_curves:
        yield viscosity_chart(additive.flow_curves)
