"""The places and the pressures along a line of several pipes. Expected values are by hand, with `fluids`' friction."""

import numpy as np
import pytest

from tests.helpers import G, barg, hills, injection, pipe, plain_drop, pump, run

METRE = 840 * G / 1e5


def test_every_point_is_on_the_datum_of_the_first_profile_and_measured_from_the_inlet():
    line = pipe(length=2000, rise="20 m"), hills([[50, 120], [53, 190], [55, 150]]), pump(head="100 m")
    line += (pipe(length=1000, rise="-30 m", max_pressure="40 barg", min_pressure="2 barg"),)
    result = run(*line, inlet=20, outlet=None, solve_for="outlet_pressure")
    grade = result.operation.grade
    assert sorted(set(grade.distance)) == pytest.approx([0, 2000, 5000, 7000, 8000])
    elevation = np.interp(grade.distance, [0, 2000, 5000, 7000, 8000], [100, 120, 190, 150, 120])
    is_last = grade.element == 3
    pressure = 20 - plain_drop(400, length=1) / 1e5 * grade.distance + METRE * (100 - elevation + 100 * is_last)
    assert (grade.elevation, barg(grade.pressure)) == (pytest.approx(elevation), pytest.approx(pressure))
    assert grade.level_of(grade.pressure, 101_325) == pytest.approx(elevation + pressure / METRE)
    at_station = is_last & (grade.distance == 7000)
    assert (barg(grade.limit[at_station]), barg(grade.floor[at_station])) == (pytest.approx(40), pytest.approx(2))
    assert result.notices == ()


def test_the_dose_decays_from_its_own_skid():
    grade = run(
        pipe(length=10_000), injection("decaying", 20), pipe(length=30_000), pipe(length=20_000)
    ).operation.grade
    expected = np.where(grade.element > 0, 20 * np.exp(-1e-5 * (grade.distance - 10_000)), 0)
    assert grade.dose == pytest.approx(expected)
