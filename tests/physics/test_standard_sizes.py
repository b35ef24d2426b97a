"""The tables of motors and of pipe ratings, entry by entry."""

import itertools

import pytest
from fluids.constants import hp, psi
from fluids.pump import nema_sizes_hp

from drcalc.physics.motors import next_iec_motor, next_nema_motor
from tests.helpers import WATER, barg, pipe, run


def ladder(next_size):
    sizes = [next_size(1.0)]
    while size := next_size(1.001 * sizes[-1]):
        sizes.append(size)
    return sizes


def test_the_nema_sizes_are_those_of_fluids_that_are_sold():
    expected = [size * hp for size in nema_sizes_hp if size not in (4, 5.5, 175)]
    assert ladder(next_nema_motor) == pytest.approx(expected)


def test_an_iec_size_is_the_metric_name_of_a_horsepower_up_to_110_kw():
    # As on dual-rated nameplates, where 0.75 kW is 1 hp.
    horsepowers = [1 / 6, 1 / 4, 1 / 3, 1 / 2, 3 / 4, 1, 1.5, 2, 3, 4, 5.5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75]
    horsepowers += [100, 125, 150]
    assert ladder(next_iec_motor)[:24] == pytest.approx([size * hp for size in horsepowers], rel=0.04)


def test_the_larger_iec_sizes_are_preferred_numbers():
    # ISO 3's R20 series, in steps of at most R10's.
    sizes = [size / 1000 for size in ladder(next_iec_motor)[24:]]
    series = {100, 112, 125, 140, 160, 180, 200, 224, 250, 280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900}
    assert all(size in series or size / 10 in series for size in sizes[1:])
    assert all(1.1 < larger / smaller < 1.29 for smaller, larger in itertools.pairwise(sizes))
    assert (len(sizes), sizes[0], sizes[-1]) == (23, 132, 4000)


def rating(**size):
    return barg(run(pipe(None, 100, **size), fluid=WATER).operation.pipes[0].pipe.max_pressure)


@pytest.mark.parametrize("ksi", [35, 42, 46, 52, 56, 60, 65, 70, 80])
def test_each_grade_of_steel_by_barlows_formula(ksi):
    found = rating(outside_diameter="400 mm", wall="8 mm", grade="B" if ksi == 35 else f"X{ksi}")
    assert found == pytest.approx(2 * 1000 * ksi * psi * 8 / 400 * 0.72 / 1e5)


@pytest.mark.parametrize("sdr", [17, 13.6, 11, 9, 7.4])
def test_each_class_of_polyethylene_by_its_hoop_stress(sdr):
    # PE100 has a design stress of 8 MPa, and PN = 2 σ/(SDR − 1) rounded down to a preferred number.
    assert rating(outside_diameter="400 mm", sdr=sdr, grade="PE100") == pytest.approx(160 / (sdr - 1), rel=0.02)
