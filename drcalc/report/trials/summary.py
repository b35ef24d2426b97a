"""A trial at a glance: what the product does, and how far that can be trusted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.additives.record import DOSE_BASES
from drcalc.report.blocks import Remark, Remarks
from drcalc.report.table import Table
from drcalc.report.tones import Tone
from drcalc.report.trials.fits import constants_table, fit_warnings
from drcalc.report.trials.plan import plan_headline, plan_warnings
from drcalc.report.trials.readings import likely_causes
from drcalc.trials.baseline import Baseline
from drcalc.trials.fitting import Fit
from drcalc.trials.forms import FORMS
from drcalc.trials.plan import Plan
from drcalc.trials.reduction import Reduced
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined

_MOST_CONSTANTS = 4


@dataclass(frozen=True)
class Summary:
    title: str | Phrase
    answer: str | Phrase
    marks: list[tuple[Tone, str | Phrase]]
    basis: str | Phrase = ""
    constants: Table | None = None
    is_refusal: bool = False
    """If so, `basis` says what must be mended."""


NO_TRIAL = Summary("Fit a trial", "Drop a log or a table of readings here", [], "Or open it, or paste it, on the left.")
FIRST_STEPS = Remarks(
    "From a trial to a dose",
    [
        Remark("1. The line", "Under Design, enter the pipe between the two gauges, and its liquid."),
        Remark(
            "2. The readings",
            "A historian's export will do as it is. It needs the time, the flow, the dose or the injection rate, and "
            "both pressures. A few settled rows with no times will do too. Rows with no dose check the line.",
        ),
        Remark("3. The dose", "Make the fit a product. Every dose that is found with it comes with its 95% range."),
    ],
)


def fit_summary(fit: Fit, base: Baseline | None) -> Summary:
    readings = fit.data.readings
    ends = np.unique([fit.tried_doses[0], fit.tried_doses[-1]])
    effects = (
        Phrase("{} at {}", Amount(reduction, kinds.FRACTION, 3), Amount(dose, kinds.DOSE, 3))
        for dose, reduction in zip(ends.tolist(), fit.settled_reduction(ends).tolist(), strict=True)
    )
    marks: list[tuple[Tone, str | Phrase]] = [("warning", warning.lead) for warning in fit_warnings(fit)[:1]]
    marks = marks or [("good", Phrase("Fits to {} points of DR", Amount(100 * fit.error, digits=2)))]
    if readings.is_calibrated:
        marks.append(("good", "Roughness fitted"))
    elif base is None:
        marks.append(("warning", "Baseline not checked"))
    elif base.disagrees:
        marks.append(("fault", Phrase("Baseline is {} out", Amount(abs(base.excess), kinds.FRACTION, 2))))
    else:
        marks.append(("good", "Baseline agrees"))
    if readings.log and (left_out := int((~readings.log.fitted).sum())):
        marks.append(("muted", f"{left_out:,} row{'s' * (left_out > 1)} left out"))
    how = "through the line fill" if readings.contents else "taken as settled"
    basis = f"Basis: {readings.row_count:,} dosed rows, {how}; ppm of {DOSE_BASES[readings.product['dose_basis']]}."
    constants = constants_table("", fit.regression)
    shown = constants if len(constants.rows) <= _MOST_CONSTANTS else None
    title = f"{readings.name}: {FORMS[fit.model][0]}"
    return Summary(title, Phrase("DR {}", joined([*effects], ", ")), marks, basis, shown)


def no_fit_summary(reduced: Reduced) -> Summary:
    causes = " ".join(f"{cause.capitalize()}." for cause in likely_causes(reduced))
    return Summary(reduced.readings.name, "No model fits", [("fault", "The Fit tab says why")], causes)


def plan_summary(plan: Plan) -> Summary:
    count = len(plan_warnings(plan))
    marks: list[tuple[Tone, str | Phrase]] = [("good", "Every step is within the limits given")]
    if count:
        marks = [("fault", f"{count} limit{'s' * (count > 1)} would be broken")]
    if any(check.code == "max-pressure" and check.state == "not-checked" for check in plan.steps[0].settled.checks):
        marks.append(("warning", "MAOP not checked"))
    made_up = "a made-up example product" if plan.additive.origin == "example" else plan.additive.name
    title = Phrase("A trial at {}", Amount(plan.case.flow, kinds.FLOW))
    return Summary(title, plan_headline(plan), marks, f"Basis: the curve of {made_up}.")
