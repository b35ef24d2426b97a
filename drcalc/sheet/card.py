"""The dosing card: each skid's rate against flow, the pressures to hold, and what to do if a skid trips."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from reportlab.platypus import Flowable, PageBreak, Spacer

from drcalc.additives.record import DOSE_BASES
from drcalc.limits.breaches import where
from drcalc.limits.limit import tightest
from drcalc.line.elements.injection import InjectionResult
from drcalc.report import answer, checks
from drcalc.report.blocks import Block, Remark, Remarks
from drcalc.report.comparison import design_flow
from drcalc.report.pages import upsets
from drcalc.report.pages.dosing import duration_kind, round_flows
from drcalc.report.pages.plan import card_blocks, every_set_point
from drcalc.report.set_points import back_pressure, to_set
from drcalc.report.slack import slack_in_brief
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.sheet import styles
from drcalc.sheet.blocks import Typesetter, height_of
from drcalc.sheet.first_page import answer_box, beside_the_verdict, stamp, timeline_line
from drcalc.sheet.styles import shortened, text
from drcalc.sheet.title_block import CaseStart
from drcalc.solving.result import Result
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.upsets import Upset
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, amount

_SKIDS_A_TABLE = 4
_TRIPS = ("skid", "all-skids")
_TITLE_HEIGHT = 45.0
_DESIGN = "◀ design"
_NO_RATE = "No rate may be set from this card"
_ONLY_STEADY = (
    "The calculation sheet shows the timeline. If that is only a study, and not how the line will be run, print the "
    "card from a copy of the case that has no timeline."
)


def dosing_cards(views: Sequence[View], setter: Typesetter) -> Iterator[Flowable]:
    """A case with no dose and no units to choose has no card, unless no other has one."""
    wanted = [view for view in views if view.result.verdict == "fail" or _has_settings(view)]
    for number, view in enumerate(wanted or views):
        yield from [PageBreak()] * bool(number)
        timeline = run_timeline(view.result, view.progress)
        yield CaseStart(view.result.case.name, stamp(view.result, timeline))
        yield from (text(shortened(f"Dosing card: {view.result.case.name}", 200), styles.SECTION), Spacer(0, 5))
        yield from _on_one_page(view, timeline, replace(setter, display=view.display))


def _has_settings(view: View) -> bool:
    return view.operation.case.is_dosed or bool(list(card_blocks(view.result)))


def _on_one_page(view: View, timeline: Timeline | None, setter: Typesetter) -> list[Flowable]:
    """In large type if that fits, since a card is pinned up, and its second page is lost."""
    large = list(_card(view, timeline, replace(setter, zoom=1.13)))
    fits = height_of(large, setter.width) < setter.height - _TITLE_HEIGHT
    return large if fits else list(_card(view, timeline, setter))


def _card(view: View, timeline: Timeline | None, setter: Typesetter) -> Iterator[Flowable]:
    result, display = view.result, view.display
    if result.verdict == "fail":
        yield answer_box(view, _NO_RATE, setter.width)
        yield from setter.blocks([checks.broken_table(result.case, result.checks)])
        yield text("The calculation sheet says why, and what would cure it.")
        return
    if timeline and timeline.verdict == "fail":
        yield answer_box(view, _NO_RATE, setter.width, timeline=timeline)
        yield timeline_line(timeline, view, "")
        yield from setter.blocks([checks.broken_table(result.case, timeline.checks)])
        yield text(_ONLY_STEADY)
        return
    operation = view.operation
    skids = {index: skid for index, skid in operation.injections.items() if skid.injection.dose > 0}
    if not _has_settings(view):
        yield answer_box(view, "Nothing is dosed", setter.width)
        return
    yield answer_box(view, display.say(_headline(view, list(skids.values()))), setter.width, beside_the_verdict(view))
    yield from setter.blocks(card_blocks(result))
    if operation.slack:
        yield text(display.say(slack_in_brief(operation)), lead="Slack flow")
    if timeline:
        yield timeline_line(timeline, view, "See the calculation sheet.")
    places, highest = list(skids), operation.case.flow
    if timeline:
        highest = max(highest, float(timeline.trace.flow.max()))
    starts = range(0, len(places), _SKIDS_A_TABLE)
    by_flow = (_rates(view, places[start : start + _SKIDS_A_TABLE], highest) for start in starts)
    dosing: list[Block] = [_skids(view, skids), *by_flow] if skids else []
    yield from setter.blocks(dosing)
    yield from setter.packed([*every_set_point(result), _pressures(view)])
    yield from setter.blocks([_trips(view), _batches(view), _warnings(result)])


def _warnings(result: Result) -> Remarks:
    """Without that of the back-pressure, which is among the set points."""
    return replace(answer.other_warnings(result), title="Warnings")


def _headline(view: View, skids: Sequence[InjectionResult]) -> Phrase:
    flow, period = design_flow(view.result), view.result.period_shown
    duty = Phrase("{}, in {}", flow, period) if period else flow
    if len(skids) == 1:
        return Phrase("Set {} for {}", _rate(skids[0], skids[0].flow_before, view.operation.case.liquid.density), duty)
    return Phrase("Set {} skids for {}", str(len(skids)), duty) if skids else Phrase("Run {} with no DRA", duty)


def _rate(skid: InjectionResult, flow: float, density: float) -> Amount:
    """Rounded up, to the safe side."""
    mass, volume = skid.injection.rates(flow, skid.injection.dose, density)
    return Amount(mass, kinds.MASS_FLOW, 3, "up") if volume is None else Amount(volume, kinds.SKID_FLOW, 3, "up")


def _skids(view: View, skids: dict[int, InjectionResult]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for place, skid in skids.items():
        injection = skid.injection
        what = Phrase("{}", injection.additive.name)
        if injection.stock:
            what = Phrase("{}, as a solution of {}", what, Amount(injection.stock, kinds.DOSE))
        dose = Amount(injection.dose, kinds.DOSE, 3, "up")
        rate = _rate(skid, skid.flow_before, view.operation.case.liquid.density)
        stroke = None if skid.stroke is None else Amount(skid.stroke, kinds.FRACTION, 2, "up")
        lasts = amount(view.result.mean_injections[place].tank_lasts, kinds.DAYS, 3)
        fills = Amount(skid.time_to_treat, duration_kind(skid.time_to_treat), 2, "up")
        rows.append((injection.name, what, dose, rate, stroke, fills, lasts))
    columns = tuple(map(Column, ("Skid", "Injects", "Dose", "Rate", "Stroke", "Full effect after", "A tank lasts")))
    bases = " or ".join(dict.fromkeys(DOSE_BASES[skid.injection.additive.dose_basis] for skid in skids.values()))
    return without_empty_columns(Table("Skids", columns, rows, f"A dose is ppm of {bases}."))


def _rates(view: View, places: list[int], highest: float) -> Table:
    """Only up to the `highest` flow at which the line was checked."""
    case = view.operation.case
    others = round_flows(case.flow, 0.1, 7, view.display)
    flows = {flow for flow in others if case.least_flow < flow < highest and abs(flow / case.flow - 1) > 1e-3}
    flows |= {case.flow, highest} if highest > 1.01 * case.flow else {case.flow}
    periods = view.result.plans[0].running if view.result.period_shown else []
    flows |= {shift.line_up.flow for shift in periods}
    rows: list[list[Cell]] = []
    for flow in sorted(flows, reverse=True):
        rows.append([design_flow(view.result) if flow == case.flow else Amount(flow, kinds.FLOW)])
        for index in places:
            skid = view.operation.injections[index]
            rate = _rate(skid, flow + case.side_flows[index], case.liquid.density)
            capacity = skid.injection.skid_capacity if skid.stroke is not None else None
            rows[-1] += [rate, Amount(rate.value / capacity, kinds.FRACTION, 2, "up") if capacity else None]
        names = ", ".join(shift.period.name for shift in periods if shift.line_up.flow == flow)
        rows[-1].append(f"◀ {names}" if names else _DESIGN * (flow == case.flow))
    named = (Column(title) for index in places for title in (case.line[index].name, "Stroke"))
    checked = "the design flow and the timeline were" if highest > case.flow else "the design flow was"
    checked = "the periods' flows were" if periods and highest <= case.flow else checked
    note = (
        f"Each rate keeps the design dose at that flow. Only {checked} checked against the limits: do not run "
        "faster, and when slower, watch the pressure in the valleys."
    )
    note += " Deliveries and receipts are taken at their design flows." * any(case.side_flows)
    columns = Column("Flow at the inlet"), *named, Column("")
    return without_empty_columns(Table("Rate against flow", columns, rows, note))


def _pressures(view: View) -> Table:
    """What the gauges should read. The stations' settings are in the table of set points."""
    operation = view.operation
    case, passages = operation.case, operation.pressures.run.passages

    def expected(pressure: float, setting: float | None = None, side: Literal["up", "down"] = "down") -> Cell:
        """One that sits on its setting is rounded as that is, so that it does not read as past it."""
        is_on_it = setting is not None and math.isclose(pressure, setting, rel_tol=1e-4)
        return to_set(setting, side) if is_on_it else Amount(pressure, kinds.PRESSURE)

    def held(template: str, pressure: float | None, side: Literal["up", "down"]) -> Phrase | None:
        setting = to_set(pressure, side)
        return Phrase(template, setting) if setting else None

    is_let_down = any(point.element is None for point in view.result.set_points)
    rows: list[tuple[Cell, ...]] = [
        ("Inlet", expected(operation.inlet, operation.inlet if is_let_down else None), None)
    ]
    for index in sorted({*case.throttles, *case.inflows, *case.outflows}):
        here, name, ceiling = operation.results[index], case.line[index].name, passages[index].set_point
        if index in case.pumps:
            rows.append((f"{name}, suction", expected(here.upstream, case.pumps[index].suction_set_point, "up"), None))
            rows.append((f"{name}, discharge", expected(here.downstream, ceiling), None))
        elif index in case.restrictions:
            rows.append(
                (f"{name}, downstream", expected(here.downstream, ceiling), held("{} or less", ceiling, "down"))
            )
        else:
            rows.append((name, expected(here.upstream), held("{} or more", here.element.floor, "up")))
    rows.append(("Outlet", back_pressure(operation) or expected(operation.outlet), None))
    columns = tuple(map(Column, ("Where", "Expect", "Hold")))
    return without_empty_columns(Table("Pressures", columns, rows, _nearest_the_maop(view.result)))


def _nearest_the_maop(result: Result) -> Phrase | str:
    """A line with no set point has a ceiling all the same."""
    case = result.case
    limit = tightest(limit for limit in result.limits if limit.code == "max-pressure" and limit.element in case.pipes)
    if limit is None:
        return "No MAOP is given, so the pipes' pressure was not checked."
    maop, pressure = (Amount(float(value), kinds.PRESSURE) for value in (limit.limit, limit.value))
    return Phrase("The line is nearest to its MAOP of {} in {}, with {}.", maop, where(case, limit), pressure)


def _time_to_act(upset: Upset) -> Cell:
    if upset.verdict == "pass":
        return None
    if upset.time_to_breach is None:
        return "as it cools" if upset.flush and upset.flush.first_breach else "not known"
    said = checks.when(upset.time_to_breach)
    return Phrase(said.template.removeprefix("after "), *said.parts)


def _trips(view: View) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for upset in upsets.worth_showing(view.upsets):
        is_trip = upset.kind in _TRIPS
        if is_trip or upset.state == "fail":
            action = upsets.what_to_do(upset) or "Restart dosing."
            time = _time_to_act(upset) if is_trip else None
            rows.append((upset.title, upsets.STATES[upset.state], upsets.what_happens(upset), time, action))
    columns = tuple(map(Column, ("Upset", "Result", "What happens", "Time to act", "What to do")))
    act_early = " The safe flow is worked out from the moment of the trip, so act early."
    note = "What happens is with the pumps and the set points left as they are."
    note += act_early * any(upset.flush for upset in upsets.needing_action(view.upsets))
    note += " Surge is not calculated: move valves slowly."
    has_others = any(upset.kind not in _TRIPS for upset in upsets.needing_action(view.upsets))
    title = "If a skid trips" + ", and other upsets" * has_others
    return without_empty_columns(Table(title if view.operation.case.is_dosed else "Upsets", columns, rows, note))


def _batches(view: View) -> Remarks:
    schedule = view.result.case.schedule
    liquids = [event.liquid for event in schedule.events if event.liquid] if schedule else []
    names = dict.fromkeys(liquid.name for liquid in liquids if not liquid.takes_additive)
    buffer: Phrase | str = ""
    if schedule and schedule.buffer:
        buffer = Phrase(", and for {} before and after it", Amount(schedule.buffer, kinds.LINE_VOLUME, rounded="up"))
    said = [Remark(name, Phrase("It takes no DRA. Stop each skid while it passes{}.", buffer)) for name in names]
    return Remarks("Batches", said)
