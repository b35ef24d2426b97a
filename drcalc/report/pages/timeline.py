"""A timeline's answers, its flow and pressures against time, and the line at one moment."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.limits.breaches import where
from drcalc.limits.limit import IN_THE_END
from drcalc.line.case import Case
from drcalc.line.events import Event
from drcalc.report import checks
from drcalc.report.answer import use_name
from drcalc.report.blocks import Block, Remarks, remark
from drcalc.report.chart import Axis, Callout, Chart, Landmark, Series, Span, Strip, is_flat, series
from drcalc.report.gradient import callout, gradient_chart, head_line
from drcalc.report.summary import notice_remarks
from drcalc.report.table import Column, Table, listing, without_empty_columns
from drcalc.report.tones import Tone
from drcalc.report.view import View
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.time.timeline import Moment, Timeline
from drcalc.studies.scenarios import scenarios
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, joined

_STEADY = "Each instant is a steady flow, with no surge and no mixing."
_SHORT_TIMELINE = 1200.0
_DOSE_SHADES = 4
_MOST_EVENTS_NAMED = 12
_MOST_STATIONS_DRAWN = 4


def time_kind(timeline: Timeline) -> kinds.Kind:
    """A hose is flushed in seconds."""
    return kinds.HOURS if timeline.schedule.duration >= _SHORT_TIMELINE else kinds.TIME


def timeline_verdict(timeline: Timeline) -> tuple[Tone, Phrase]:
    """When and where a limit is first broken, or that none is."""
    if first := timeline.first_breach:
        failure = checks.failure_and_when(first)
        return "fault", failure if first.code == "flowing" else Phrase("{}: {}", failure, where(timeline.case, first))
    tone, said = checks.verdict(timeline.checks)
    return tone, Phrase("{}, throughout" if tone == "good" else "{}", said)


def timeline_figures(timeline: Timeline) -> list[tuple[str, Amount | Phrase | str]]:
    case, trace, schedule = timeline.case, timeline.trace, timeline.schedule
    rows: list[tuple[str, Amount | Phrase | str]] = []
    if schedule.target_flow is not None:
        time = timeline.target_time
        reached = "not reached" if time is None else Amount(time, time_kind(timeline), 3, "up")
        if case.is_heated:
            # Its temperatures are held, so its target need not be the flow of the answer.
            rows.append(("Target flow", Amount(schedule.target_flow, kinds.FLOW)))
        rows.append(("Time to the target flow", reached))
    if is_flat(trace.flow):
        rows.append(("Flow", Amount(timeline.mean_flow, kinds.FLOW)))
    else:
        flows = {"Lowest flow": timeline.lowest_flow, "Mean flow": timeline.mean_flow, "Final flow": trace.flow[-1]}
        rows += [(name, Amount(float(flow), kinds.FLOW)) for name, flow in flows.items()]
    if timeline.end and timeline.end.flow and not is_flat(np.array([timeline.end.flow, trace.flow[-1]])):
        rows.append(("Flow once the temperature settles", Amount(timeline.end.flow, kinds.FLOW)))
    rows.append(("Highest pressure", Amount(timeline.highest_pressure, kinds.PRESSURE)))
    used = [pair for pair in timeline.additive_used.values() if pair[0] > 0]
    if used and case.injections:
        volumes = [volume for _, volume in used if volume is not None]
        by_mass = Amount(sum(mass for mass, _ in used), kinds.MASS)
        rows.append((use_name(case), Amount(sum(volumes), kinds.VOLUME) if len(volumes) == len(used) else by_mass))
    return rows


def timeline_basis(timeline: Timeline) -> Phrase:
    what_is_held = {
        "flow": "The flow is held",
        "pressures": "Pumps, set points and end pressures are held",
        "limits": "The outlet's valve raises the flow as fast as the limits allow",
    }[timeline.schedule.hold]
    temperatures = " Temperatures stay as at the start, and the steady state that follows is judged too."
    duration = Amount(timeline.schedule.duration, time_kind(timeline), 3)
    return Phrase("{}, for {}. {}{}", what_is_held, duration, _STEADY, temperatures * timeline.case.is_heated)


def answers_table(timeline: Timeline) -> Table:
    broken = timeline_verdict(timeline)[1] if timeline.first_breach else "none"
    rows = [("First limit broken", broken), *timeline_figures(timeline)]
    return listing("Over the timeline", rows, timeline_basis(timeline))


def figures_table(timeline: Timeline) -> Table:
    """The same figures in one row."""
    figures = timeline_figures(timeline)
    columns = (
        Column(name, cell.kind, cell.digits) if isinstance(cell, Amount) else Column(name) for name, cell in figures
    )
    return Table("Over the timeline", tuple(columns), [[cell for _, cell in figures]])


def batches_table(timeline: Timeline) -> Table | None:
    case = timeline.case
    deliveries = case.outflows
    columns = (
        Column("Batch"),
        Column("Volume", kinds.LINE_VOLUME, 4),
        Column("Enters", time_kind(timeline), 3),
        *(Column(f"At {delivery.name}", time_kind(timeline), 3) for delivery in deliveries.values()),
        Column("At the outlet", time_kind(timeline), 3),
    )
    rows: list[tuple[Cell, ...]] = []
    for arrival in timeline.arrivals:
        times = (arrival.enters, *(arrival.at_deliveries[index] for index in deliveries), arrival.at_outlet)
        rows.append((arrival.liquid.name, arrival.volume, *("later" if time is None else time for time in times)))
    note = "The times are of each batch's front. The volume is what enters within the timeline."
    return Table("Batches", columns, rows, note) if rows else None


def additive_table(timeline: Timeline) -> Table | None:
    """Where there are several skids."""
    used = timeline.additive_used
    rows = [(timeline.case.line[index].name, volume, mass) for index, (mass, volume) in used.items()]
    columns = Column("Skid"), Column("Volume", kinds.VOLUME, 4), Column("Mass", kinds.MASS, 4)
    if len(used) < 2 or not any(mass for mass, _ in used.values()):
        return None
    return without_empty_columns(Table(use_name(timeline.case), columns, rows, elements=list(used)))


def steps_table(timeline: Timeline) -> Table:
    case, report = timeline.case, timeline.report
    traces = {
        Column("Time", time_kind(timeline), 4): report.times,
        Column("Flow", kinds.FLOW, 4): report.flow,
        Column("Inlet", kinds.PRESSURE, 3): report.inlet,
        Column("Highest", kinds.PRESSURE, 3): report.highest,
        Column("Lowest", kinds.PRESSURE, 3): report.lowest,
        Column("Outlet", kinds.PRESSURE, 3): report.outlet,
    }
    doses = [(Column(case.line[index].name, kinds.DOSE, 3), dose) for index, dose in report.doses.items()]
    columns, values = zip(*traces.items(), *doses, strict=True)
    return Table("Step by step", columns, np.column_stack(values).tolist())


def _event_name(case: Case, event: Event) -> Phrase:
    if event.liquid is not None or event.injection is None:
        return Phrase("{}", event.liquid.name if event.liquid else "")
    name = case.line[event.injection].name
    return Phrase("{} {}", name, Amount(event.dose, kinds.DOSE, 3) if event.dose else "stops")


def _against_time(timeline: Timeline, title: str, y: Axis, lines: list[Series]) -> Chart:
    events = {time: event for time, event in timeline.fill.events if 0 < time <= timeline.schedule.duration}
    marks = (Landmark(_event_name(timeline.case, event), time) for time, event in events.items())
    named = tuple(marks) if len(events) <= _MOST_EVENTS_NAMED else ()
    return Chart(title, Axis("Time", time_kind(timeline)), y, lines, landmarks=named)


def flow_chart(timeline: Timeline) -> Chart | None:
    """None where the flow does not change."""
    trace, target = timeline.trace, timeline.schedule.target_flow
    if is_flat(trace.flow):
        return None
    lines, marks = [series("", trace.times, trace.flow, "treated")], []
    if target is not None:
        lines.append(series("Target", trace.times[[0, -1]], target, "guide"))
        if (time := timeline.target_time) is not None:
            reached = Phrase("Reached at {}", Amount(time, time_kind(timeline), 3, "up"))
            marks.append(Callout(reached, time, target, "good"))
    if (first := timeline.first_breach) and first.time is not None and first.time != IN_THE_END:
        flow = float(np.interp(first.time, trace.times, trace.flow))
        marks.append(Callout(checks.failure_and_when(first), first.time, flow, "fault"))
    return replace(_against_time(timeline, "Flow", Axis("Flow", kinds.FLOW), lines), callouts=tuple(marks))


def pressure_chart(timeline: Timeline) -> Chart | None:
    """None where no pressure changes."""
    case, trace = timeline.case, timeline.trace
    lines = [
        series("Highest", trace.times, trace.highest, "treated"),
        series("Lowest", trace.times, trace.lowest, "untreated"),
    ]
    others = [("Inlet", trace.inlet)]
    if len(trace.suctions) <= _MOST_STATIONS_DRAWN:
        others += [(f"{case.line[index].name} suction", values) for index, values in trace.suctions.items()]
    for name, values in others:
        if not is_flat(values) and not any(np.allclose(values, line.y, rtol=2e-3) for line in lines):
            lines.append(series(name, trace.times, values))
    if all(is_flat(line.y) for line in lines):
        return None
    return _against_time(timeline, "Pressures", Axis("Pressure", kinds.PRESSURE), lines)


def telling_time(timeline: Timeline) -> float:
    """The worst moment of the first limit that is broken; or else one with most going on in the line."""
    if first := timeline.first_breach:
        worst = next(check.limit for check in timeline.checks if check.code == first.code)
        return min((worst.time if worst else first.time) or 0.0, timeline.schedule.duration)
    duration, changes = timeline.schedule.duration, timeline.fill.changes
    times = np.linspace(0, duration, 97)
    inside = ((changes[:, :1] < times) & (times < changes[:, -1:])).sum(axis=0)
    busiest = times[inside == inside.max()]
    return float(busiest[busiest.size // 2])


def moment_chart(timeline: Timeline, time: float) -> Chart:
    """The gradient at one time, over bars of the batches and the dose. Its scale is the same at every time."""
    case, moment, samples = timeline.case, timeline.moment(time), _sampled_heads(timeline)
    lines = [replace(samples[0], role="guide")] if time > 0 else []
    chart = gradient_chart(case, moment.grade, [*lines, head_line(case, moment.grade, "")])
    heads = np.concatenate([line.y for line in (*chart.series, *samples)])
    low, high = float(np.nanmin(heads)), float(np.nanmax(heads))
    low = 0.0 if 0 <= low < 0.15 * high else low - 0.06 * (high - low)
    return replace(
        chart,
        y=replace(chart.y, limits=(low, high + 0.16 * (high - low))),
        callouts=(callout(case, moment.grade, worst),) if (worst := timeline.worst_at(time)) else (),
        strips=tuple(_strips(timeline, moment)),
        readings=(*chart.readings, replace(chart.readings[0], label="Dose", kind=kinds.DOSE, y=moment.grade.dose)),
        note=Phrase("At {}, the flow is {}.", Amount(time, time_kind(timeline), 3), Amount(moment.flow, kinds.FLOW)),
    )


@functools.lru_cache(maxsize=1)
def _sampled_heads(timeline: Timeline) -> list[Series]:
    """At the start, and when the pressure is highest and lowest."""
    trace = timeline.trace
    times = 0.0, float(trace.times[trace.highest.argmax()]), float(trace.times[trace.lowest.argmin()])
    return [head_line(timeline.case, timeline.moment(time).grade, "At the start") for time in times]


def _strips(timeline: Timeline, moment: Moment) -> Iterator[Strip]:
    names = list(dict.fromkeys(liquid.name for liquid in timeline.fill.layout.liquids))
    if timeline.arrivals:
        spans = (Span(start, end, liquid.name, 1 + names.index(liquid.name)) for liquid, start, end in moment.batches)
        yield Strip("Batch", tuple(spans))
    most = max((float(dose.max()) for dose in timeline.fill.doses.values()), default=0.0)
    if most > 0:
        yield Strip("Dose", tuple(_dose_spans(moment, most)), is_amount=True)


def _dose_spans(moment: Moment, most: float) -> Iterator[Span]:
    """A span ends where the dose steps. It decays within one, which is then given from end to end."""
    distance, dose = moment.grade.distance, moment.grade.dose
    is_step = (np.diff(distance) <= 1e-6 * distance[-1]) & (np.abs(np.diff(dose)) > 0.01 * most)
    for part in np.split(np.arange(distance.size), np.flatnonzero(is_step) + 1):
        first, last = (float(value) for value in dose[part[[0, -1]]])
        ends: list[Amount | Phrase | str] = [Amount(first, digits=2)] * (first > 1.05 * last)
        text = joined([*ends, Amount(last, kinds.DOSE, 2)], " to ") if first > 0 else "none"
        brief = Phrase("{}", Amount((first + last) / 2, digits=2))
        shade = min(math.ceil(_DOSE_SHADES * (first + last) / 2 / most), _DOSE_SHADES)
        if distance[part[-1]] > distance[part[0]]:
            yield Span(float(distance[part[0]]), float(distance[part[-1]]), text, shade, brief=brief)


def timeline_warnings(timeline: Timeline) -> Remarks | None:
    remarks = notice_remarks(timeline.case, timeline_notices(timeline))
    return Remarks("Warnings", remarks, "warning") if remarks else None


def timeline_page(view: View) -> Iterator[Block]:
    """The case's own timeline, or else the start-up."""
    scenario = next(iter(scenarios(view.result)), None)
    timeline = scenario.run(view.progress) if scenario else None
    if scenario is None or timeline is None:
        why_not = scenario.why_not if scenario else "The case has no timeline, and no dose to start or stop."
        yield remark("Timeline", why_not)
        return
    blocks = (
        remark("Timeline", scenario.name),
        answers_table(timeline),
        timeline_warnings(timeline),
        batches_table(timeline),
        flow_chart(timeline),
        pressure_chart(timeline),
        moment_chart(timeline, telling_time(timeline)),
        checks.checks_table(timeline.case, timeline.checks, "Limits, each at its worst moment"),
        additive_table(timeline),
        steps_table(timeline),
    )
    yield from filter(None, blocks)
