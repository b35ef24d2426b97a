"""A trial against time: what was measured and fitted, and which rows were left out, and why."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from drcalc.physics.constants import Array
from drcalc.report.blocks import Remark
from drcalc.report.chart import Axis, Band, Chart, Role, Stack, series
from drcalc.trials.fitting import Fit
from drcalc.trials.logs.record import Log, Use
from drcalc.trials.readings import Readings
from drcalc.trials.reduction import Reduced
from drcalc.units import kinds
from drcalc.units.display import Amount, Display, Phrase, in_unit, joined

_MOST_LISTED = 6
# A short name for the chart, and the reason.
LEFT_OUT = {
    Use.BAD_CELL: ("Bad cell", "A cell holds no number."),
    Use.STOPPED: ("Stopped", "The line is at rest, so nothing moves and nothing is fitted."),
    Use.BY_HAND: ("Left out", "You left them out. Their flow and dose still count for what the line holds."),
    Use.UNKNOWN_DOSE: ("Dose unknown", "The line still holds liquid from before the log, or from a gap in it."),
    Use.SURGE: ("Surge", "The flow has just changed suddenly, and the line is still packing."),
    Use.IMPOSSIBLE: (
        "Impossible",
        "A value cannot be right, such as a flow backwards, or a drop that leaves no friction.",
    ),
    Use.SPIKE: ("Spike", "The friction leaps away from that of the rows on either side."),
    Use.UNSETTLED: ("Not settled", "Less than a line fill has passed since a row at another dose."),
    Use.FROZEN: ("Frozen", "A flow or a pressure that flickers elsewhere stands still, as when a signal is lost."),
}


def duration(seconds: float) -> Phrase:
    unit = "s" if seconds < 60 else "min" if seconds < 7200 else "h" if seconds < 200 * 3600 else "d"
    return in_unit(float(f"{seconds:.6g}"), kinds.TIME, unit, 3)


def _spans(marked: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and the last place of each unbroken stretch."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def _row_numbers(log: Log, marked: NDArray[np.bool_]) -> str:
    spans = _spans(marked)
    ends = (sorted({round(log.rows[place]) for place in span}) for span in spans[:_MOST_LISTED])
    return ", ".join(" to ".join(map(str, pair)) for pair in ends) + (" and more" if spans[_MOST_LISTED:] else "")


def log_remarks(readings: Readings) -> Iterator[Remark]:
    log, fill = readings.log, duration(readings.fill_time)
    assert log
    if readings.contents:
        wording = "A line fill takes {}. Each row's dose is carried down the line, and {} rows are fitted as {} means."
        counts = f"{readings.row_count:,}", str(readings.rows.size)
        yield Remark("Fitted through the line fill", Phrase(wording, fill, *counts))
        yield Remark("Before the log", _before_the_log(log))
    else:
        wording = "{}A line fill takes {}, and each row must have been read that long after its dose was set."
        no_times = "They have no times. " * (log.time is None)
        yield Remark("The rows are taken as settled", Phrase(wording, no_times, fill))
    for is_bridged, lead, meaning in (
        (True, "Gaps bridged", "Flow and dose are the same on both sides, and are taken to have held."),
        (False, "Gaps not bridged", "What was pumped then is unknown, so the next line fill is left out."),
    ):
        if gaps := [gap for gap in log.gaps if gap.is_bridged == is_bridged]:
            first_few = gaps[:_MOST_LISTED]
            listed = (Phrase("{} from {}", duration(g.end - g.start), Amount(g.start, kinds.HOURS)) for g in first_few)
            more = " and more" if gaps[_MOST_LISTED:] else ""
            yield Remark(f"{lead} ({len(gaps)})", Phrase("{}{}. {}", joined([*listed], ", "), more, meaning))
    for use, (name, why) in LEFT_OUT.items():
        # The notes of the table list its bad cells.
        if use != Use.BAD_CELL and (count := int(np.sum(marked := log.uses == use))):
            lead = f"{count:,} row{'s' * (count > 1)} left out" + ("" if use == Use.BY_HAND else f": {name.lower()}")
            yield Remark(lead, f"{why} Row{'s' * (count > 1)} {_row_numbers(log, marked)}.")


def _before_the_log(log: Log) -> Phrase | str:
    if log.dose_before is None:
        return "The dose then is unknown, so the first line fill is left out. Give it if you can."
    if log.is_dose_before_given:
        return Phrase("The line held {}, as given.", Amount(log.dose_before, kinds.DOSE))
    return "The line is taken as untreated: the log opens with no dose and steady friction."


def log_picture(reduced: Reduced, fit: Fit | None) -> Stack | None:
    """The pressure drop, the dose and the flow. What was left out by hand is not shaded here."""
    readings, log = reduced.readings, reduced.readings.log
    if log is None or log.time is None or readings.time is None:
        return None
    times, gaps = log.time, [Band(gap.start, gap.end, "Gap") for gap in log.gaps]
    reach = float(np.median(np.diff(times))) / 2 if times.size > 1 else 0.0
    left_out = [
        Band(times[first] - reach, times[last] + reach, name)
        for use, (name, _) in LEFT_OUT.items()
        if use != Use.BY_HAND
        for first, last in _spans(log.uses == use)
    ]
    since = f"{log.started:%Y-%m-%d %H:%M}" if log.started else "the first row"

    def chart(name: str, kind: kinds.Kind, values: Array) -> Chart:
        drawn = _broken(times, values, np.array([(gap.start + gap.end) / 2 for gap in gaps]))
        role: Role = "dots" if readings.counts is None else "measured"
        # The scale is that of the fitted rows, so that one wild cell does not flatten the rest.
        low, high = float(values[log.fitted].min()) * (kind is kinds.PRESSURE_DROP), float(values[log.fitted].max())
        margin = max(0.12 * (high - low), 0.01 * abs(high)) or 1.0
        y = Axis(name, kind, limits=(low - margin, high + margin))
        return Chart(name, Axis(f"Time from {since}", kinds.HOURS), y, [series("Measured", *drawn, role)])

    drop = chart("Pressure drop", kinds.PRESSURE_DROP, log.drop)
    if fit:
        # The fit is drawn across a bad cell or a spike, but not across a stretch that it did not see.
        unseen = times[~np.isin(log.uses, (Use.FITTED, Use.BAD_CELL, Use.SPIKE))]
        fitted_drop = readings.drop - reduced.friction + fit.friction
        fitted = _broken(readings.time, fitted_drop, np.append(unseen, [gap.end for gap in gaps]))
        drop.series.append(series("Fitted", *fitted, "treated" if readings.counts is not None else "baseline"))
    charts = [drop, chart("Dose", kinds.DOSE, log.dose), chart("Flow", kinds.FLOW, log.flow)]
    return Stack(charts, (0.58, 0.22, 0.20), left_out + gaps)


def row_read_out(log: Stack, time: float, display: Display) -> str:
    """What was measured in the row nearest to a time, and why that row is left out."""
    times = log.charts[0].series[0].x
    row = int(np.abs(times - time).argmin())
    values = [Amount(float(chart.series[0].y[row]), chart.y.kind) for chart in log.charts]
    known = [Amount(float(times[row]), kinds.HOURS), *(amount for amount in values if np.isfinite(amount.value))]
    why = [band.label for band in log.bands if band.start <= times[row] <= band.end]
    return "   ".join([*map(display.say, known), *why[:1]])


def _broken(times: Array, values: Array, at: Array) -> tuple[Array, Array]:
    """With a NaN wherever one of these moments falls between two points, so that no line joins them."""
    places = np.unique(np.searchsorted(times, at))
    places = places[(places > 0) & (places < times.size)]
    return np.insert(times, places, times[places]), np.insert(values, places, np.nan)
