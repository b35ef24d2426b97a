"""A profile of over 64 points is pruned to its summits and its valleys, and each limit must read the right ones.

Expected pressures are worked out at every point, from the friction of `fluids` and the weight of the liquid.
"""

import numpy as np
import pytest

from tests.helpers import G, barg, hills, plain_drop, run

FLOW, KM = 200.0, 84.0
METRE = 840 * G / 1e5
POINTS = pytest.mark.parametrize("count", [57, 85, 841, 4201])


def ground(count):
    """A valley 400 m deep near km 27 and a summit 250 m high near km 57, on rough ground."""
    km = np.linspace(0, KM, count)
    bumps = np.random.default_rng(count).uniform(-8, 8, count)
    levels = 250 * np.exp(-(((km - 57) / 5) ** 2)) - 400 * np.exp(-(((km - 27) / 5) ** 2)) + bumps
    return km, levels - levels[0]


def line(count, **limits):
    return hills(np.column_stack(ground(count)).tolist(), **limits)


def drops(count, flow=FLOW):
    """In bar, from the inlet to each point."""
    km, levels = ground(count)
    return plain_drop(flow) / 1e5 * km / KM + METRE * levels


def from_inlet(pipe, inlet):
    return run(pipe, flow=FLOW, inlet=inlet, outlet=None, solve_for="outlet_pressure")


def check(result, code):
    return next(check for check in result.checks if check.code == code)


@POINTS
def test_the_maop_is_checked_in_the_deepest_valley(count):
    result, pressures = from_inlet(line(count, max_pressure="40 barg"), 35), 35 - drops(count)
    maop = check(result, "max-pressure")
    assert (maop.state, result.verdict) == ("fail", "fail")
    assert barg(maop.limit.value) == pytest.approx(pressures.max(), abs=1e-3)
    assert maop.limit.distance == pytest.approx(1000 * ground(count)[0][pressures.argmax()])


@POINTS
def test_the_minimum_and_the_vapour_pressure_are_checked_on_the_highest_summit(count):
    result, pressures = from_inlet(line(count, min_pressure="15 barg"), 35), 35 - drops(count)
    for code, state in (("min-pressure", "fail"), ("packed", "pass")):
        found = check(result, code)
        assert found.state == state
        assert barg(found.limit.value) == pytest.approx(pressures.min(), abs=1e-3)
        assert found.limit.distance == pytest.approx(1000 * ground(count)[0][pressures.argmin()])


@POINTS
def test_the_highest_and_the_lowest_pressure_are_those_of_every_point(count):
    found, pressures = from_inlet(line(count), 35).operation, 35 - drops(count)
    assert barg(found.highest_pressure) == pytest.approx(pressures.max(), abs=1e-3)
    assert barg(found.pressures.lowest) == pytest.approx(pressures.min(), abs=1e-3)


@POINTS
def test_a_capacity_touches_the_maop_in_the_valley_and_the_minimum_on_the_summit(count):
    pipe = line(count, max_pressure="65 barg", min_pressure="4 barg")
    found = run(pipe, flow=None, inlet=60, outlet=4, solve_for="capacity").operation
    pressures = barg(found.inlet) - drops(count, 3600 * found.case.flow)
    assert (pressures.max(), pressures.min()) == pytest.approx((65, 4), abs=1e-3)
    assert 0 < pressures.argmax() < pressures.argmin() < count - 1
