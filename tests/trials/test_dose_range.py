"""In a log, a dose past the top of the curve's range is held there at the skid, and decays from there.

So the pressures are those of the same log dosed at the top, which build_spec/made_up_logs.py gives in closed form.
"""

from dataclasses import replace

import pytest

from build_spec.made_up_logs import Trial, as_trial
from drcalc.trials.fitting import fit, product_additive
from drcalc.trials.intake import reduced_trial
from tests.helpers import VENDOR


def overdosed(trial, top):
    held = replace(trial, steps=tuple((at, min(dose, top)) for at, dose in trial.steps))
    return reduced_trial(trial.project(), as_trial(held.log() | {"dose": trial.log()["dose"]}))


@pytest.mark.parametrize("decay", [0.0, 0.012])
def test_a_product_gives_no_more_than_at_its_top(decay):
    reduced = overdosed(Trial(decay=decay, steps=((8, 5), (26, 40), (50, 15))), top=10)
    product = product_additive(VENDOR | {"dose_range": ["2 ppm", "10 ppm"], "decay": f"{decay} 1/km"})
    assert reduced.readings.friction_with(product) == pytest.approx(reduced.friction, rel=2e-3)


def test_a_brief_overdose_neither_widens_the_range_nor_moves_the_fit():
    trial = Trial(steps=((8, 3), (26, 6), (44, 60), (44.5, 6)))
    found = fit(overdosed(trial, top=6), "saturating")
    assert found.product["dose_range"] == ["3 ppm", "6 ppm"]
    assert found.regression.values == pytest.approx({"a": 9, "b": 1.6}, rel=0.005)
