"""Where the bore changes, a static pressure must take the velocity on its own side. Worked by Bernoulli's equation."""

import math

import pytest

from tests.helpers import G, barg, flow_at, pipe, plain_drop, pump, run

WIDE, NARROW = 0.307, 0.15
METRE = 840 * G / 1e5
WIDE_HEAD, NARROW_HEAD = (420 * (400 / flow_at(1, bore)) ** 2 / 1e5 for bore in (WIDE, NARROW))
WIDE_LOSS, NARROW_LOSS = (plain_drop(400, bore, 100) / 1e5 for bore in (WIDE, NARROW))
ARRIVING = 10 - WIDE_LOSS


def between(element):
    line = pipe(WIDE, 100), element, pipe(NARROW, 100)
    return run(*line, inlet=10, outlet=None, solve_for="outlet_pressure")


def value(result, code):
    return next(check.limit.value for check in result.checks if check.code == code)


def test_a_station():
    result = between(pump(head="50 m", min_suction_pressure="2 barg", max_discharge_pressure="30 barg"))
    found, leaving = result.operation.pumps[1], ARRIVING + 50 * METRE + WIDE_HEAD - NARROW_HEAD
    assert (barg(found.suction), barg(found.discharge)) == pytest.approx((ARRIVING, leaving))
    assert (barg(value(result, "suction")), barg(value(result, "max-pressure"))) == pytest.approx((ARRIVING, leaving))
    available = (ARRIVING + WIDE_HEAD - barg(2000)) / METRE
    assert (found.npsh_available, value(result, "npsh")) == pytest.approx((available, available))
    assert barg(result.operation.highest_pressure) == pytest.approx(leaving)


def test_a_station_that_throttles():
    found = between(pump(head="50 m", max_discharge_pressure="12 barg")).operation
    assert found.pumps[1].let_down / 1e5 == pytest.approx(ARRIVING + 50 * METRE + WIDE_HEAD - NARROW_HEAD - 12)
    assert barg(found.outlet) == pytest.approx(12 - NARROW_LOSS)


def test_a_valve_loses_on_the_velocity_before_it():
    found = between({"kind": "valve", "k": 5}).operation.results[1]
    leaving = ARRIVING - 4 * WIDE_HEAD - NARROW_HEAD
    assert (barg(found.upstream), barg(found.downstream), found.loss / 1e5) == pytest.approx(
        (ARRIVING, leaving, 5 * WIDE_HEAD)
    )


def test_a_delivery_is_at_the_pressure_that_arrives():
    result = between({"kind": "delivery", "flow": "100 m3/h", "min_pressure": "2 barg"})
    found = result.operation.results[1]
    assert (barg(found.upstream), barg(value(result, "min-pressure"))) == pytest.approx((ARRIVING, ARRIVING))
    assert 3600 * found.flow_after == pytest.approx(300)


@pytest.mark.parametrize("inlet", ["pipe", "tank"])
@pytest.mark.parametrize("outlet", ["pipe", "tank"])
def test_an_end_in_a_tank_has_no_velocity(inlet, outlet):
    needed = 3 + WIDE_LOSS + NARROW_LOSS + NARROW_HEAD * (outlet == "pipe") - WIDE_HEAD * (inlet == "pipe")
    line, end = (pipe(WIDE, 100), pipe(NARROW, 100)), {"kind": outlet, "pressure": "3 barg"}
    assert barg(run(*line, inlet={"kind": inlet}, outlet=end).operation.inlet) == pytest.approx(needed)
    start = {"kind": inlet, "pressure": f"{needed} barg"}
    for unknown in ("flow", "capacity"):
        found = run(*line, flow=None, inlet=start, outlet=end, solve_for=unknown).operation
        assert 3600 * found.case.flow == pytest.approx(400)
    costs = run(*line, inlet={"kind": inlet}, outlet=end, prices={"energy": "3.6 /kWh"}).costs
    assert costs.energy == pytest.approx(400 / 3600 * (WIDE_LOSS + NARROW_LOSS) * 1e5 * 1e-6)


def test_a_tanks_entrance_is_lost_at_the_very_start_and_its_exit_at_the_very_end():
    first = pipe(WIDE, 100, fittings=[{"type": "tank-entrance"}], max_pressure="20 barg")
    last = pipe(NARROW, 100, fittings=[{"type": "tank-exit"}], min_pressure="1 barg")
    result = run(first, last, inlet={"kind": "tank"}, outlet={"kind": "tank", "pressure": "3 barg"})
    # The exit loses the whole velocity head, so the pipe ends at the tank's pressure.
    assert barg(value(result, "min-pressure")) == pytest.approx(3)
    assert barg(value(result, "max-pressure")) == pytest.approx(3 + WIDE_LOSS + NARROW_LOSS + NARROW_HEAD - WIDE_HEAD)


@pytest.mark.parametrize(
    ("size", "area", "perimeter"),
    [
        ({"width": "400 mm", "height": "150 mm"}, 0.06, 1.1),
        ({"inner_diameter": "400 mm", "core_diameter": "100 mm"}, math.pi / 4 * 0.15, math.pi * 0.5),
    ],
)
def test_a_duct_has_the_friction_of_its_hydraulic_diameter_at_its_true_velocity(size, area, perimeter):
    bore = 4 * area / perimeter
    expected = plain_drop(flow_at(400 / 3600 / area, bore), bore, 1000)
    assert run(pipe(None, 1000, **size)).operation.friction == pytest.approx(expected)


@pytest.mark.parametrize("ends", ["pipe", "tank"])
def test_away_from_a_tank_a_pipe_runs_between_the_pressures_at_its_ends(ends):
    middle = pipe(WIDE, 100, k=6)
    line = [middle] if ends == "pipe" else [pipe(WIDE, 100), middle, pipe(WIDE, 100)]
    grade = run(*line, inlet={"kind": ends}, outlet={"kind": ends, "pressure": "3 barg"}).operation.grade
    leaving = 3 if ends == "pipe" else 3 - WIDE_HEAD + WIDE_LOSS
    inside = barg(grade.pressure[grade.element == line.index(middle)])
    assert inside[inside > inside.mean()] == pytest.approx(leaving + WIDE_LOSS + 6 * WIDE_HEAD)
    assert inside[inside < inside.mean()] == pytest.approx(leaving)


def test_only_an_entrances_own_loss_is_at_the_tank():
    leg = pipe(WIDE, 100, fittings=[{"type": "tank-entrance"}], k=6, max_pressure="20 barg")
    result = run(leg, inlet={"kind": "tank", "pressure": "10 barg"}, outlet=None, solve_for="outlet_pressure")
    assert barg(value(result, "max-pressure")) == pytest.approx(10 - 1.5 * WIDE_HEAD)
