"""What a timeline counts: times, volumes and additive. At a held flow each is a volume over a flow, worked by hand."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from drcalc.findings import Assumption
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.notices import timeline_notices
from tests.helpers import DIESEL, VENDOR, barg, injection, pipe, plain_drop, pump, run

LIGHT = DIESEL | {"density": "740 kg/m3"}
UNDOSED = DIESEL | {"takes_additive": False}
LEG = pipe(length=20_000)
HOLDUP = math.pi / 4 * 0.307**2 * 20_000
SKID = injection(dose=10, name="Skid")


def followed(line, *events, hours=12, timeline=None, **case):
    timeline = {"duration": f"{hours} h", "step": "0.5 h", "hold": "flow", "events": list(events), **(timeline or {})}
    return run_timeline(run(*line, timeline=timeline, **case))


def batch(hours, fluid):
    return {"at": f"{hours} h", "fluid": fluid}


def dosing(hours, dose):
    return {"at": f"{hours} h", "injection": "Skid", "dose": f"{dose} ppm"}


def side(kind, flow):
    return {"kind": kind, "flow": f"{flow} m3/h"}


def reduction(dose):
    return dose / (9 + 1.6 * dose)


def warned(timeline):
    return [notice.code for notice in timeline_notices(timeline)]


def test_batches_reach_a_delivery_and_the_outlet():
    timeline = followed([LEG, side("delivery", 150), LEG], batch(1, LIGHT), batch(7, DIESEL))
    first, second = timeline.arrivals
    assert (first.enters / 3600, first.volume, second.volume) == pytest.approx((1, 6 * 400, 5 * 400))
    assert first.at_deliveries[1] / 3600 == pytest.approx(1 + HOLDUP / 400)
    assert first.at_outlet / 3600 == pytest.approx(1 + HOLDUP / 400 + HOLDUP / 250)
    assert (second.at_deliveries[1] / 3600, second.at_outlet) == (pytest.approx(7 + HOLDUP / 400), None)
    assert (3600 * timeline.mean_flow, 3600 * timeline.lowest_flow) == pytest.approx((400, 400))


def test_where_the_batches_lie_at_a_moment():
    moment = followed([LEG, side("delivery", 150), LEG], batch(1, LIGHT), batch(5, DIESEL)).moment(7 * 3600)
    tail, head = 20_000 * 2 * 400 / HOLDUP, 20_000 * (1 + (6 - HOLDUP / 400) * 250 / HOLDUP)
    found = [(liquid.density, start, end) for liquid, start, end in moment.batches]
    assert np.array(found) == pytest.approx(np.array([(840, 0, tail), (740, tail, head), (840, head, 40_000)]))


@pytest.mark.parametrize(("kind", "flow"), [("delivery", 300), ("receipt", 500)])
def test_a_skid_doses_the_flow_that_passes_it(kind, flow):
    timeline = followed([LEG, side(kind, 100), SKID, LEG], dosing(2, 25), dosing(9, 0))
    volume = flow * (2 * 10 + 7 * 25) * 1e-6
    assert timeline.additive_used[2] == pytest.approx((920 * volume, volume))


def test_a_dose_by_mass_follows_each_batchs_density():
    products = {"vendor": VENDOR | {"dose_basis": "product-mass"}}
    mass = 400 * (3 * 840 + 9 * 740) * 10e-6
    timeline = followed([SKID, LEG], batch(3, LIGHT), products=products)
    assert timeline.additive_used[0] == pytest.approx((mass, mass / 920))


@pytest.mark.parametrize("buffer", [0, 200])
def test_every_skid_stops_for_a_batch_that_takes_no_additive_and_its_buffer(buffer):
    line = SKID, LEG, pump(head="1 m"), injection(dose=20), LEG
    timeline = followed(line, batch(2, UNDOSED), batch(5, DIESEL), timeline={"buffer": f"{buffer} m3"})
    dosed = 400 * (12 - 3) - 2 * buffer
    assert [timeline.additive_used[skid][1] for skid in (0, 3)] == pytest.approx([dosed * 10e-6, dosed * 20e-6])
    assert ("no-buffer" in warned(timeline)) == (buffer == 0)


def test_an_undosed_line_needs_no_buffer():
    assert warned(followed([injection(dose=0), LEG], batch(2, UNDOSED))) == []


@pytest.mark.parametrize(("kind", "flow", "dose"), [("delivery", 300, 10), ("receipt", 500, 8)])
def test_the_pressure_follows_a_front_through_a_side_stream(kind, flow, dose):
    report = followed([SKID, LEG, side(kind, 100), LEG], dosing(1, 0)).report
    since = report.times / 3600 - 1
    flushed = (since * 400 / HOLDUP).clip(0, 1), ((since - HOLDUP / 400) * flow / HOLDUP).clip(0, 1)
    friction = sum(
        plain_drop(own_flow, length=20_000) * (1 - reduction(own_dose) * (1 - share))
        for own_flow, own_dose, share in zip((400, flow), (10, dose), flushed, strict=True)
    )
    speeding_up = 420 * (flow**2 - 400**2) / (900 * math.pi * 0.307**2) ** 2
    assert report.times / 3600 == pytest.approx(np.arange(25) / 2)
    assert report.inlet - report.outlet == pytest.approx(friction + speeding_up, rel=1e-5)


@pytest.mark.parametrize("share", [0.13, 0.5, 0.87])
def test_a_limit_is_reached_when_that_share_of_the_line_is_flushed(share):
    untreated = plain_drop(400, length=20_000) / 1e5
    maop = 3 + untreated * (1 - reduction(10) * (1 - share))
    timeline = followed([SKID, LEG | {"max_pressure": f"{maop} barg"}], dosing(1, 0))
    breach = timeline.first_breach
    assert (breach.code, breach.time / 3600) == ("max-pressure", pytest.approx(1 + share * HOLDUP / 400, rel=1e-4))
    worst = next(check.limit for check in timeline.checks if check.code == "max-pressure")
    assert barg(worst.value) == pytest.approx(3 + untreated)
    assert timeline.worst_at(breach.time - 60) is None
    assert timeline.worst_at(breach.time + 60).code == "max-pressure"


@pytest.mark.parametrize("target", [390, 430, 470, 600])
def test_when_the_flow_reaches_its_target(target):
    # At held pressures, a flow is reached once the share of the line that is treated pays for its extra friction.
    drop, flows = plain_drop(400, length=20_000), np.linspace(400, max(target, 400), 400)
    treated = np.array([1 - drop / plain_drop(flow, length=20_000) for flow in flows.tolist()]) / reduction(10)
    hours = 0 if target < 400 else 1 + np.trapezoid(HOLDUP / flows, treated)
    timeline = followed(
        [SKID | {"dose": "0 ppm"}, LEG], dosing(1, 10), timeline={"hold": "pressures", "target_flow": f"{target} m3/h"}
    )
    assert timeline.target_time == (None if treated[-1] > 1 else pytest.approx(3600 * hours, rel=2e-3))
    assert 3600 * timeline.lowest_flow == pytest.approx(400)
    assert timeline.assumptions == (Assumption.STEADY_INSTANTS,)


@pytest.mark.parametrize(("volume", "expected"), [(4700, []), (4900, ["event-missed"])])
def test_an_event_by_a_volume_that_is_never_pumped(volume, expected):
    assert warned(followed([SKID, LEG], {"volume": f"{volume} m3", "injection": "Skid", "dose": "5 ppm"})) == expected


@pytest.mark.parametrize(("start", "later", "expected"), [(10, 20, []), (10, 1, ["outside-range"]), (1, 1.5, [])])
def test_a_later_dose_is_warned_of_unless_the_steady_case_already_is(start, later, expected):
    assert warned(followed([SKID | {"dose": f"{start} ppm"}, LEG], dosing(2, later))) == expected


@pytest.mark.parametrize(("tested", "expected"), [([1e5, 1.2e5], []), ([2e5, 2e6], ["outside-range"])])
def test_a_later_dose_is_judged_at_the_lines_own_flow(tested, expected):
    # Re is 115,200.
    products = {"vendor": VENDOR | {"reynolds_range": tested}}
    assert warned(followed([SKID | {"dose": "0 ppm"}, LEG], dosing(2, 10), products=products)) == expected


def test_a_receipt_thins_each_parcel_by_the_flow_as_it_passes():
    # A step-by-step march at held pressures, as the skid's front fills the line and the flow rises.
    flows = np.linspace(250, 800, 200)
    drops = [plain_drop(flow, length=20_000) for flow in flows.tolist()]

    def drop(flow, first, second):
        speeding_up = 420 * ((flow + 200) ** 2 - flow**2) / (900 * math.pi * 0.307**2) ** 2
        return np.interp([flow, flow + 200], flows, drops) @ [1 - first, 1 - second] + speeding_up

    held, step, pumped, joined, spared, expected = drop(300, 0, 0), 1 / 100, 0.0, [-HOLDUP, 0.0], [0.0, 0.0], []
    for _ in range(1001):
        first = reduction(10) * min(pumped / HOLDUP, 1)
        second = (spared[-1] - np.interp(joined[-1] - HOLDUP, joined, spared)) / HOLDUP
        expected.append(flow := brentq(lambda flow, *left: drop(flow, *left) - held, 250, 600, (first, second)))
        pumped += flow * step
        dosed_share = np.clip((pumped - HOLDUP) / (flow * step), 0, 1)
        joined.append(joined[-1] + (flow + 200) * step)
        spared.append(spared[-1] + (flow + 200) * step * dosed_share * reduction(10 * flow / (flow + 200)))
    line = SKID | {"dose": "0 ppm"}, LEG, side("receipt", 200), LEG
    report = followed(line, dosing(0, 10), hours=10, timeline={"hold": "pressures"}, flow=300.0).report
    assert 3600 * report.flow == pytest.approx(expected[::50], rel=5e-4)
