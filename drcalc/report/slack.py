"""Slack stretches in words, as a table, and on the gradient."""

from __future__ import annotations

import numpy as np

from drcalc.limits.breaches import slack_in_words
from drcalc.line.grade import Grade
from drcalc.line.operation import Operation
from drcalc.physics.constants import Array
from drcalc.report.chart import Series, series
from drcalc.report.places import distance_kind
from drcalc.report.table import Column, Table
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

_MOST_ROWS = 12


def slack_in_brief(operation: Operation) -> Phrase:
    return Phrase("It is allowed, and runs {}.", slack_in_words(operation.case, operation.slack))


def slack_table(operation: Operation) -> Table:
    """Empty for a packed line."""
    case, distance = operation.case, distance_kind(operation.case)
    longest = sorted(operation.slack, key=lambda stretch: -stretch.length)[:_MOST_ROWS]
    shown = sorted(longest, key=lambda stretch: stretch.start)
    rows = [
        (
            *(case.line[stretch.element].name, stretch.start, stretch.end, stretch.fill, stretch.lost),
            Amount(stretch.back_pressure, kinds.PRESSURE, 4, "up"),
            "the outlet" if stretch.held_at is None else f"the suction of {case.line[stretch.held_at].name}",
        )
        for stretch in shown
    ]
    columns = (
        Column("Slack flow in"),
        *(Column(title, distance, 4) for title in ("From", "To")),
        Column("Full", kinds.FRACTION, 2),
        Column("Lost", kinds.PRESSURE_DROP, 4),
        Column("Packed by", kinds.PRESSURE, 4),
        Column("Held at"),
    )
    note = "Full is the share of the pipe's area. The pressure that would pack it is not checked against the MAOP."
    if len(shown) < len(operation.slack):
        note += f" These are the {len(shown)} longest of {len(operation.slack)} stretches."
    return Table("Slack flow", columns, rows, note, elements=[stretch.element for stretch in shown])


def slack_lines(grade: Grade, values: Array) -> list[Series]:
    """One line over the slack stretches, of values that are given at each point; none for a packed line."""
    if not grade.slack:
        return []
    starts, ends = np.array([(stretch.start, stretch.end) for stretch in grade.slack]).T
    rounding = 1e-9 * grade.distance[-1]
    last_begun = np.searchsorted(starts, grade.distance + rounding) - 1
    is_slack = (last_begun >= 0) & (grade.distance <= ends[last_begun] + rounding)
    # Two stretches may have no point of the survey between them.
    gaps = np.flatnonzero(np.diff(last_begun)) + 1
    distances = np.insert(grade.distance, gaps, np.nan)
    heights = np.insert(np.where(is_slack, values, np.nan), gaps, np.nan)
    return [series("Slack flow", distances, heights, "slack")]
