"""Tables and charts of a trial's readings, and the checks on them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from drcalc.physics.constants import Array
from drcalc.physics.friction import untreated_friction
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.chart import Axis, Chart, Series, series
from drcalc.report.pages.friction_charts import PK_X, PK_Y, pk_guides
from drcalc.report.table import Column, Table
from drcalc.report.trials.log import log_remarks
from drcalc.trials.baseline import baseline
from drcalc.trials.forms import levels
from drcalc.trials.reduction import Reduced
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

_MOST_DOSES_APART = 7
SLACK = "A summit is under the vapour pressure, so the drop is not all friction. Leave such rows out."
_FLAG_MEANINGS = {
    "slack flow": SLACK,
    "not turbulent": "They are left out of the fits.",
    "beyond Virk's limit": "No polymer does that: check the instruments and the line. They stay in the fits.",
    "falls with velocity": "At one dose, %DR falls as the flow rises: a sign that shear breaks the additive.",
    "falls with distance": "At one dose and flow, %DR falls along the line: a sign of degradation.",
    "falls with time": "At one dose and flow, %DR is lower in later rows: a sign of degradation, if they are in order.",
}


def baseline_remark(reduced: Reduced) -> Remark:
    base = baseline(reduced)
    if base is None:
        return Remark("Baseline not checked", "No row has the line free of DRA, so %DR rests on the roughness entered.")
    if reduced.readings.is_calibrated:
        wording = "It is {}, from the {} with no dose. The 95% ranges allow for its error."
        rows = f"{base.count:,} row{'s' * (base.count > 1)}"
        roughness = Amount(reduced.flow.duct.roughness, kinds.BORE, 3)
        return Remark("The roughness is fitted", Phrase(wording, roughness, rows))
    gap = Amount(round(abs(base.excess), 4), kinds.FRACTION, 2), "above" if base.excess > 0 else "below"
    best: Phrase | str = "No roughness explains them: check the bore, the viscosity and the gauges."
    if base.roughness is not None:
        best = Phrase("A roughness of {} fits them best.", Amount(base.roughness, kinds.BORE, 3))
    risk = " Until the line is corrected or its roughness is fitted, that error is in every %DR." * base.disagrees
    wording = "With no dose, the measured friction is {} {} the calculated. {}{}"
    lead = "The baseline DISAGREES" if base.disagrees else "The baseline agrees"
    return Remark(lead, Phrase(wording, *gap, best, risk))


def likely_causes(reduced: Reduced) -> list[str]:
    """Of readings that no model fits, as clauses."""
    base = baseline(reduced)
    if base is None or not base.disagrees:
        return []
    return [
        f"with no dose, the measured friction is {1 + base.excess:.3g} times the calculated, "
        "so check the units of flow and pressure, the bore and the length"
    ]


def trial_remarks(reduced: Reduced) -> Remarks:
    remarks = [*(Remark("", note) for note in reduced.readings.notes), *log_remarks(reduced.readings)]
    remarks.append(baseline_remark(reduced))
    for name, flagged in reduced.flags().items():
        if flagged.any():
            rows = ", ".join(f"{row:.0f}" for row in reduced.readings.rows[flagged][:10])
            remarks.append(Remark(f"Rows {rows}{' …' if flagged.sum() > 10 else ''}: {name}", _FLAG_MEANINGS[name]))
    return Remarks("Checks of the readings", remarks)


def by_dose(reduced: Reduced, x: Array, y: Array) -> list[Series]:
    dose = reduced.readings.dose
    doses = levels(dose[dose > 0])
    drawn = [series("No dose", x[dose == 0], y[dose == 0], "baseline")] if (dose == 0).any() else []
    if len(doses) > _MOST_DOSES_APART:
        return [*drawn, series("Dosed", x[dose > 0], y[dose > 0], "dots")]
    groups = ((top, (dose > bottom) & (dose <= top)) for bottom, top in zip([0, *doses], doses, strict=False))
    return drawn + [series(Phrase("{}", Amount(top, kinds.DOSE)), x[here], y[here], "dots") for top, here in groups]


def reduced_blocks(reduced: Reduced) -> Iterator[Block]:
    yield trial_remarks(reduced)
    x, y, flow = reduced.x, reduced.fanning**-0.5, reduced.flow
    ends = float(x.min()) / 3, float(x.max()) * 3
    reynolds = np.geomspace(flow.reynolds.min() / 5, flow.reynolds.max() * 4, 80)
    plain = untreated_friction(reynolds, flow.duct.relative_roughness, flow.duct.laminar_f_re)
    untreated = series("This pipe, untreated", reynolds * plain**0.5, plain**-0.5, "untreated")
    axes = Axis(PK_X, log=True, limits=ends), Axis(PK_Y, limits=(0, 1.3 * float(y.max())))
    yield Chart("Prandtl-Kármán chart", *axes, [*pk_guides(*ends), untreated, *by_dose(reduced, x, y)])
    readings, flags = reduced.readings, reduced.flags()
    values = {
        Column("Row"): readings.rows,
        Column("Flow", kinds.FLOW): readings.flow,
        Column("Dose", kinds.DOSE): readings.dose,
        Column("Re"): flow.reynolds,
        Column("Darcy factor"): 4 * reduced.fanning,
        Column("Wall stress", kinds.STRESS): reduced.wall_stress,
        Column("DR", kinds.FRACTION): reduced.reduction.round(4),
    }
    if reduced.uncertainty.any():
        values[Column("±", kinds.FRACTION)] = reduced.reduction_uncertainty.round(5)
    marks = (", ".join(itertools.compress(flags, row)) for row in zip(*flags.values(), strict=True))
    rows = list(zip(*(column.tolist() for column in values.values()), marks, strict=True))
    note = "Lift and fittings are taken out."
    note += "" if reduced.uncertainty.any() else " No instrument uncertainty is entered."
    if readings.contents:
        note += " Each line is the mean of a run of rows, from the one named. Its dose is the mean over the line."
    yield Table("Readings, reduced", (*values, Column("Flags")), rows, note)
