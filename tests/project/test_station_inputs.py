"""A station's speeds and limits, and the prices, from the typed text to the sheet's inputs."""

import pytest

from drcalc.errors import FieldError
from drcalc.project.build import read_case
from drcalc.project.inputs import case_inputs
from drcalc.report.plain_text import as_plain_text
from drcalc.sheet.inputs import CaseInputs
from drcalc.sheet.references import References
from drcalc.studies.sweep import sweepable
from drcalc.units.display import Display
from tests.helpers import CURVE, G, barg, codes, injection, message, pipe, plain_drop, project, pump, run
from tests.sheet.reading import words

SHORT = pipe(length=1000)
TARIFF = [
    {"name": "Day", "duration": "16 h", "energy": "0.15 /kWh"},
    {"duration": "480 min", "energy": "6 c/kWh"},
]


def faults_of(tree):
    with pytest.raises(FieldError) as refused:
        read_case(tree, 0)
    return {fault.path[-1]: fault.reason for fault in refused.value.faults}


def inputs_text(tree):
    tables = CaseInputs(tree, 0, read_case(tree, 0), References()).tables()
    return " ".join(as_plain_text(tables, Display()).split())


@pytest.mark.parametrize(
    ("speeds", "rpm"),
    [
        ({"rated_speed": "2980 rpm", "speed": "2384 rpm"}, 2384),
        ({"rated_speed": "2980 rpm", "speed": "80 %"}, 2384),
        ({"rated_speed": "2980 rpm", "speed": "40 Hz"}, 2384),
        ({"rated_speed": "1780 rpm", "speed": "48 Hz"}, 1424),
        ({"rated_speed": "4500 rpm", "rated_frequency": "75 Hz", "speed": "60 Hz"}, 3600),
        ({"rated_speed": "60 Hz", "speed": "48 hertz"}, None),
        ({"speed": "80 %"}, None),
    ],
)
def test_four_fifths_of_the_speed_however_it_is_typed(speeds, rpm):
    # 80 m³/h at 0.8 of the speed is the curve's point at 100 m³/h, whose 85 m becomes 85 × 0.64.
    (found,) = run(pump(curve=CURVE, **speeds), SHORT, flow=80.0).operation.pumps.values()
    assert found.head == pytest.approx(54.4)
    assert (found.pump.speed and 60 * found.pump.speed) == (rpm and pytest.approx(rpm))


@pytest.mark.parametrize(
    ("speeds", "key", "reason"),
    [
        ({"speed": "2400 rpm"}, "rated_speed", "needed"),
        ({"rated_speed": "50 Hz", "speed": "2400 rpm"}, "rated_speed", "in rpm"),
        ({"rated_speed": "4500 rpm", "speed": "40 Hz"}, "rated_frequency", "needs the frequency"),
        # Eight poles at 50 Hz, or ten at 60.
        ({"rated_speed": "715 rpm", "speed": "40 Hz"}, "rated_frequency", "needs the frequency"),
        ({"rated_speed": "50 Hz", "rated_frequency": "60 Hz"}, "rated_frequency", "another frequency"),
        ({"speed": "2400 %"}, "speed", "check its unit"),
        ({"min_speed": "101 %"}, "min_speed", "over the rated"),
        ({"rated_speed": "3000 rpm", "speed": "34 Hz", "min_speed": "70 %"}, "speed", "under the drive's"),
    ],
)
def test_a_speed_that_cannot_be_read_is_refused_at_the_field_that_mends_it(speeds, key, reason):
    assert reason in faults_of(project(pump(curve=CURVE, **speeds), SHORT))[key]


def test_a_speed_is_not_found_under_the_drives_minimum_and_the_pressure_to_spare_is_told():
    station = pump(curve=CURVE, rated_speed="3000 rpm")
    free, held = (
        run(station | drive, SHORT, flow=80.0, inlet=3, solve_for="pump_speed")
        for drive in ({}, {"min_speed": "40 Hz"})
    )
    assert 60 * free.operation.case.pumps[0].speed < 2000
    assert 60 * held.operation.case.pumps[0].speed == pytest.approx(2400)
    spare = (840 * G * 54.4 - plain_drop(80, length=1000)) / 1e5
    assert barg(held.operation.outlet) == pytest.approx(3 + spare, rel=1e-4)
    assert f"{spare:.3g} bar to spare" in message(held, "pressure-to-spare")


@pytest.mark.parametrize(
    ("more", "fails"),
    [({}, False), ({"parallel": 2}, True), ({"series": 2}, False), ({"parallel": 2, "switched_off": True}, False)],
)
def test_the_minimum_flow_is_of_each_pump_that_runs(more, fails):
    result = run(pump(curve=CURVE, min_flow="60 m3/h", **more), SHORT, flow=100.0, outlet=20)
    assert ("min-flow" in codes(result), result.verdict == "fail") == (fails, fails)


def test_a_tariff_gives_the_mean_price_and_must_fill_a_day():
    prices = read_case(project(SHORT, prices={"periods": TARIFF, "demand": "12 /kW"}), 0).prices
    assert (prices.energy * 3.6e6, prices.demand) == pytest.approx(((16 * 0.15 + 8 * 0.06) / 24, 0.012))
    assert "make 16 h" in faults_of(project(SHORT, prices={"periods": TARIFF[:1]}))["periods"]
    seven = [{"duration": f"{24 / 7} h", "energy": "1 /kWh"}] * 7
    assert "at most 6" in faults_of(project(SHORT, prices={"periods": seven}))["periods"]


def test_the_sheet_lists_every_price_and_no_standby_that_is_not_there():
    line = pump(curve=CURVE, name="Hill", energy_price="0.2 /kWh"), injection(dose=5, price="6 /L"), SHORT
    text = inputs_text(project(*line, prices={"periods": TARIFF, "demand": "12 /kW/month"}))
    for row in ("Day 0.15 /kWh for 16 h", "Period 2 6 c/kWh for 480 min", "charge 12 /kW/month", "at Hill 0.2 /kWh"):
        assert row in text
    assert (text.count("0.2 /kWh"), "Standby" in text) == (1, False)


def test_the_sheet_of_a_plan_says_that_the_units_are_those_installed():
    line = pump(curve=CURVE, series=3, min_speed="70 %"), SHORT
    text = inputs_text(project(*line, inlet=3, solve_for="cheapest_operation", prices={"energy": "0.1 /kWh"}))
    assert "Installed in series 3" in text
    assert "Speed solved for" in text


def test_with_no_rated_rpm_the_working_and_the_data_sheet_give_the_speed_as_a_share():
    tree = project(pump(curve=CURVE, speed="80 %", min_speed="60 %"), SHORT, flow=80.0, outlet=8)
    assert "s = speed" in words(tree)
    for row in ("Speed, of rated (%) 80", "Minimum speed, of rated (%) 60"):
        assert row in words(tree, "pump")


def test_a_plan_has_a_data_sheet_for_each_station_that_it_runs():
    driven, fixed = pump(curve=CURVE, name="Hill", min_speed="50 %"), pump(curve=CURVE, name="Vale")
    dear = pump(curve=CURVE, name="Dear", energy_price="9 /kWh")
    # At 80 m³/h each gives about 7.4 bar, so 12 bar takes two of them.
    line = driven, fixed, dear, SHORT
    tree = project(*line, flow=80.0, inlet=3, outlet=15, solve_for="cheapest_operation", prices={"energy": "0.1 /kWh"})
    text = words(tree, "pump")
    assert [f"Pump data sheet: {name}" in text for name in ("Hill", "Vale", "Dear")] == [True, True, False]


def test_a_periods_price_is_swept_and_compared_but_its_duration_is_only_compared():
    tree = project(pump(curve=CURVE), SHORT, prices={"periods": TARIFF})
    swept = {key for key in sweepable(tree, 0) if "periods" in key or "standby" in key}
    assert swept == {"prices.periods.0.energy", "prices.periods.1.energy"}
    compared = {(found.group, found.declared.label): found.text for found in case_inputs(tree, 0)}
    assert (compared["Period 1 (Day)", "Duration"], compared["Period 2", "Energy price"]) == ("16 h", "6 c/kWh")
