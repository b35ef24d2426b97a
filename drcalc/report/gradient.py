"""The hydraulic gradient over the ground, against the MAOP."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from drcalc.limits.limit import Limit
from drcalc.line.case import Case
from drcalc.line.grade import Grade
from drcalc.physics.constants import GRAVITY
from drcalc.report.chart import Axis, Callout, Chart, Reading, Series, series
from drcalc.report.places import along_the_line, distance_kind
from drcalc.report.slack import slack_lines
from drcalc.solving.result import Result
from drcalc.studies.untreated import at_same_flow
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

# An MAOP this many times the height of the rest would flatten it.
_FAR_ABOVE = 4.0


def hydraulic_gradient(result: Result) -> Chart:
    """Of a result that has an operation. The tightest place, or the bottleneck, is marked."""
    assert result.operation
    case, grade, untreated = result.operation.case, result.operation.grade, at_same_flow(result)
    lines = [head_line(case, grade, "With DRA" if case.is_dosed else "No DRA")]
    if untreated:
        lines.append(replace(head_line(case, untreated.grade, untreated_label(case)), role="untreated"))
    chart = gradient_chart(case, grade, lines)
    note = "No DRA is what the same flow would need, whatever the limits. " if untreated else ""
    return replace(chart, note=Phrase("{}{}", note, chart.note) if note else chart.note, callouts=marked_places(result))


def untreated_label(case: Case) -> str:
    """Where the flow is found, the answer gives a lower one for no DRA, which is not the one drawn."""
    return "No DRA, same flow" if case.solve_for in ("flow", "capacity") else "No DRA"


def marked_places(result: Result, *, as_head: bool = True) -> tuple[Callout, ...]:
    """A broken limit comes before a bottleneck, and that before the tightest place."""
    assert result.operation
    case, grade = result.operation.case, result.operation.grade
    failing = [check.limit for check in result.checks if check.state == "fail" and check.limit]
    failing = [limit for limit in failing if limit.kind is kinds.PRESSURE]
    # Slack flow is also under any minimum pressure, at the same place.
    worst = {limit.is_upper: limit for limit in sorted(failing, key=lambda limit: limit.code == "packed")}
    limit = result.bottleneck or result.tightest
    # The vapour pressure is the tightest limit of any line that has no other, and is no news at its ends.
    is_news = limit and (limit.code != "packed" or 0 < limit.distance < case.distances[-1])
    marked = list(worst.values()) or ([limit] if limit and (is_news or limit is result.bottleneck) else [])
    return tuple(callout(case, grade, at, is_bottleneck=at is result.bottleneck, as_head=as_head) for at in marked)


def head_line(case: Case, grade: Grade, label: str | Phrase) -> Series:
    return series(label, grade.distance, grade.level_of(grade.pressure, case.atmosphere), "treated")


def gradient_chart(case: Case, grade: Grade, lines: list[Series]) -> Chart:
    """These lines of head, with the ground and the MAOP."""
    drawn = [series("Ground", grade.distance, grade.elevation, "ground"), *lines]
    note: Phrase | str = ""
    if np.isfinite(grade.limit).any():
        maop = np.where(np.isfinite(grade.limit), grade.level_of(grade.limit, case.atmosphere), np.nan)
        heights = np.concatenate([line.y for line in drawn])
        if np.nanmin(maop) - heights.min() < _FAR_ABOVE * np.ptp(heights):
            drawn.append(series("MAOP", grade.distance, maop, "limit"))
        else:
            note = Phrase("The MAOP, {}, is far above the chart.", Amount(float(grade.limit.min()), kinds.PRESSURE))
    drawn += slack_lines(grade, grade.level_of(grade.pressure, case.atmosphere))
    chart = along_the_line(case, "Hydraulic gradient", Axis("Head", kinds.HEAD), drawn, note)
    return replace(chart, readings=(Reading("Pressure", kinds.PRESSURE, grade.distance, grade.pressure),))


def callout(case: Case, grade: Grade, limit: Limit, *, is_bottleneck: bool = False, as_head: bool = True) -> Callout:
    distance, value = float(limit.distance), Amount(float(limit.value), limit.kind, 3)
    point = int(np.abs(grade.distance - distance).argmin())
    pressure = value.value if limit.kind is kinds.PRESSURE else float(grade.pressure[point])
    ground = float(np.interp(distance, grade.distance, grade.elevation))
    level = ground + (pressure - case.atmosphere) / (float(grade.density[point]) * GRAVITY)
    place = Amount(distance, distance_kind(case), 3) if limit.element in case.pipes else case.line[limit.element].name
    if limit.code == "packed" and grade.slack:
        text = Phrase("Summit at {}: vapour pressure", place)
    elif not limit.holds:
        text = Phrase("{}: {} at {}", limit.rule.failure, value, place)
    elif limit.code == "outlet":
        text = Phrase("Bottleneck: {} at the outlet", value)
    elif is_bottleneck:
        text = Phrase("Bottleneck: {} at {}", limit.name, place)
    else:
        text = Phrase("Tightest: {} at {}", value, place)
    return Callout(text, distance, level if as_head else pressure, "warning" if limit.holds else "fault", limit.element)
