"""In a shortfall an additive gives only a share of its reduction, but all the drag that it adds."""

import pytest
from scipy.optimize import brentq

from drcalc.solving.upsets import upsets
from tests.helpers import WATER, flow_at, injection, pipe, plain_drop, run


def flow_in_a_shortfall(result):
    return 3600 * next(upset.flow for upset in upsets(result) if upset.name == "shortfall")


@pytest.mark.parametrize("share", [30, 80])
def test_the_flow_falls_to_that_of_a_share_of_the_reduction(share):
    # 10 ppm gives 40%. The end pressures stay, and the friction is that of `fluids`.
    expected = brentq(lambda flow: plain_drop(flow) * (1 - 0.4 * share / 100) - 0.6 * plain_drop(400), 100, 400)
    assert flow_in_a_shortfall(run(injection(dose=10), pipe(), shortfall=f"{share} %")) == pytest.approx(expected)


def test_an_additive_that_adds_drag_does_not_add_less():
    flow = flow_at(0.3, 0.1)
    result = run(injection("xanthan-xantural75", 2000), pipe(0.1, 500, 0), flow=flow, fluid=WATER)
    assert result.operation.reduction < 0
    assert flow_in_a_shortfall(result) == pytest.approx(flow)
