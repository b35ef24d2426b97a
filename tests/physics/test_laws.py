import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from drcalc.physics import friction, mixing_length, thinning_flow
from drcalc.physics.ducts import annulus, rectangle, round_pipe
from drcalc.physics.entry_flow import march_from_inlet
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.physics.pump_curves import Curve, PumpCurve, ViscousCorrection
from drcalc.physics.rheology import FlowCurve, carreau, cross
from drcalc.physics.roots import find_first, find_least


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-3, 0.05, 0.25])
def test_colebrook_against_mpmath(roughness):
    reynolds = np.geomspace(4000, 1e10, 15)
    with mpmath.workdps(30):
        roots = [
            mpmath.findroot(lambda y, re=re: y + 4 * mpmath.log10(roughness / 3.7 + 1.255 * y / re), 10)
            for re in reynolds
        ]
    assert friction.colebrook(reynolds, roughness) == pytest.approx([float(y**-2) for y in roots], rel=1e-12)


def test_a_long_array_gives_the_same_as_a_short_one():
    reynolds = np.geomspace(4000, 1e8, 40_000)
    assert friction.colebrook(reynolds, 1e-4)[::999] == pytest.approx(
        friction.colebrook(reynolds[::999], 1e-4), rel=1e-14
    )


def test_a_reynolds_number_that_is_not_positive_is_refused():
    with pytest.raises(ValueError, match="above zero"):
        friction.untreated_friction(-5.0, 0.0)


@pytest.mark.parametrize("reynolds", [4e3, 1e5, 1e8])
def test_virks_asymptote_against_brent(reynolds):
    y = brentq(lambda y: y - 19 * np.log10(reynolds / y) + 32.4, 1, 200, xtol=1e-14)
    assert friction.virk_friction(np.array(reynolds)) == pytest.approx(y**-2, rel=1e-12)


def test_laminar_ducts_against_shah_and_london():
    found = [duct.laminar_f_re for duct in (rectangle(2, 2), rectangle(4, 2), annulus(2, 1))]
    assert found == pytest.approx([14.227, 15.548, 23.813], abs=1e-3)


def test_the_viscosity_laws_against_their_formulas():
    assert carreau(0.5, 0.002, 3, 0.4).viscosity(7) == pytest.approx(0.002 + 0.498 * (1 + 21**2) ** -0.3)
    assert cross(0.5, 0.002, 3, 0.7).viscosity(7) == pytest.approx(0.002 + 0.498 / (1 + 21**0.7))


def test_laminar_thinning_flow_against_a_quadrature():
    curve, stress, bore = FlowCurve(1.06243, 0.00195, 3.68927, 0.796, 0.68), 1.5, 0.1

    def rate(tau):
        return brentq(lambda gamma: float(curve.viscosity(gamma)) * gamma - tau, 0, 1e5)

    velocity = bore / 2 * quad(lambda tau: tau**2 * rate(tau), 0, stress)[0] / stress**3
    table = thinning_flow.friction_curve(thinning_flow.Solution(curve, 0.61, 0.2), round_pipe(bore), 998.2)
    assert velocity < table.laminar_end[0]
    assert np.exp(table.log_friction(velocity)) == pytest.approx(2 * stress / (998.2 * velocity**2), rel=1e-4)


def test_developed_mixing_length_against_the_specified_figures():
    assert mixing_length.developed_profile(36_873).fanning == pytest.approx(0.005573, rel=2e-4)
    assert mixing_length.ratio_for_friction(36_873, 0.005573 * 0.827) == pytest.approx(0.831, abs=1e-3)
    assert mixing_length.published_ratio(36_873, 85) == pytest.approx(0.575, abs=1e-3)


def test_the_march_against_laminar_entrance_flow():
    # Shah and London: an excess drop of 1.25 velocity heads, and 99% of the centre velocity at 0.056 Re D.
    entry = march_from_inlet(1000, 0, 250, steps=600)
    assert entry.pressure_drop[-1] - 64 / 1000 * 250 == pytest.approx(1.25, abs=0.03)
    assert np.interp(1.98, entry.centre_velocity, entry.distance) == pytest.approx(56, rel=0.03)


@pytest.mark.parametrize("ratio", [1.0, 0.831])
def test_the_march_reaches_the_quadrature_as_its_grid_is_refined(ratio):
    exact = mixing_length.developed_profile(36_873, ratio).fanning
    errors = [abs(march_from_inlet(36_873, ratio, 400, cells).fanning[-1] / exact - 1) for cells in (20, 40, 80)]
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert errors[2] < 0.002


def test_the_viscous_correction_against_the_standards_example():
    found = ViscousCorrection.at_best_point(120e-6, 110 / 3600, 77, 2950 / 60)
    assert (found.b, found.flow, found.efficiency) == pytest.approx((5.52, 0.938, 0.738), abs=2e-3)


def test_a_curve_passes_its_points_without_overshoot_and_obeys_the_affinity_laws():
    heads = Curve((0, 1, 2, 3, 4), (100, 99, 98, 60, 10))
    assert heads(np.array(heads.flows)) == pytest.approx(heads.values)
    assert np.all(np.diff(heads(np.linspace(0, 6, 200))) < 0)
    assert PumpCurve(heads, speed_ratio=0.8, trim=0.9).head(3 * 0.72) == pytest.approx(60 * 0.72**2)


def test_the_next_motor():
    assert (next_iec_motor(45_000), next_iec_motor(45_001), next_iec_motor(1e8)) == (45_000, 55_000, None)
    assert next_nema_motor(40_000) == pytest.approx(60 * 745.7, rel=1e-5)


def test_searches_are_not_caught_by_the_wrong_dip_or_a_narrow_peak():
    grid = np.linspace(0, 10, 21)
    assert find_least(lambda x: np.minimum((x - 2) ** 2, 4 * (x - 7.25) ** 2 - 0.01), grid) == pytest.approx(7.25)
    assert find_first(lambda x: 0.01 - (x - 3.25) ** 2, grid) == pytest.approx(3.15)
