"""Finds the rows of a log that say nothing of the additive. Every threshold here is this program's own rule."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from drcalc.physics.constants import Array, Flags
from drcalc.trials.logs.record import Gap

# A skid that shows less than this share of its highest dose is off.
_SKID_OFF = 0.01
# A surge dies away in about five round trips of a pressure wave, which travels at about 1000 m/s.
_SURGE_SECONDS_PER_METRE = 5 * 2 / 1000
_SUDDEN = 0.1
_SPIKE = 0.03
# In line fills: a gap that is always bridged, and one that is bridged if flow and dose are the same on both sides.
_SHORT_GAP, _QUIET_GAP = 0.02, 0.25
_SAME = 0.1
# A signal flickers if it turns round at this share of its rows, and repeats at under that. It is then frozen where it
# repeats so many times running.
_TURNS, _REPEATS, _FROZEN_ROWS = 0.3, 0.25, 12
# A skid pulses if it starts at this share of the rows. The pulses mix if they come within this share of a fill.
_PULSES, _MIXED = 0.05, 1 / 40


def running_flow(flow: Array) -> float:
    """The median by volume, which a long shutdown does not move."""
    ordered = np.sort(flow[flow > 0])
    totals = np.cumsum(ordered)
    return float(ordered[np.searchsorted(totals, totals[-1] / 2)])


def _running_median(values: Array, reach: int) -> Array:
    windows = sliding_window_view(np.pad(values, reach, "reflect"), 2 * reach + 1)
    return np.sort(windows, axis=1)[:, reach]


def scatter(values: Array) -> float:
    """The standard deviation of a slow signal's noise, from its steps. A few large ones do not move it."""
    return 1.4826 / 2**0.5 * float(np.median(np.abs(np.diff(values)))) if values.size > 1 else 0.0


def without_wild_cells(values: Array) -> Array:
    """NaN for a lone flow or dose of over twice any that was held. It would be carried down the line for hours."""
    known = values[np.isfinite(values)]
    highest_steady = float(_running_median(known, 2).max()) if known.size >= 5 else 0.0
    return np.where(values > 2 * highest_steady, np.nan, values) if highest_steady > 0 else values


def frozen(values: Array) -> Flags:
    """Where a signal that usually flickers stands still: a historian repeats the last value while its link is down."""
    known, is_frozen = np.flatnonzero(np.isfinite(values)), np.zeros(values.size, bool)
    # A gauge's reading may have been rebuilt from a difference, with an error in its last digits.
    steps = np.diff(values[known])
    steps[np.abs(steps) <= 1e-9 * np.abs(values[known][1:])] = 0
    run = np.cumsum(steps != 0)
    is_stuck = (steps == 0) & (np.bincount(run)[run] > _FROZEN_ROWS)
    live = steps[~is_stuck]
    # A historian that stores only large changes repeats most of its values, and those are still good.
    is_mostly_live = live.size > max(2 * _FROZEN_ROWS, steps.size / 2)
    if is_mostly_live and np.mean(live[1:] * live[:-1] < 0) > _TURNS and np.mean(live == 0) < _REPEATS:
        is_frozen[known[1:]] = is_stuck
    return is_frozen


def evened_pulses(time: Array, dose: Array, fill_time: float) -> Array | None:
    """The mean dose of a skid whose meter shows single strokes or bursts. None if it does not pulse."""
    known = np.isfinite(dose)
    values = dose[known]
    if values.size < 2 or not (span := float(np.ptp(time[known]))):
        return None
    highest = float(np.quantile(values, 0.99))
    starts = np.flatnonzero((values[:-1] <= _SKID_OFF * highest) & (values[1:] > 10 * _SKID_OFF * highest))
    if starts.size < max(_PULSES * values.size, 2):
        return None
    cycle = round(float(np.median(np.diff(starts))))
    if cycle * span / values.size > _MIXED * fill_time or 2 * cycle >= values.size:
        return None
    # A triangle leaves little ripple where the cycles differ. A wider one would blur the steps that show the decay.
    weights, evened = np.bartlett(2 * cycle + 1), dose.copy()
    evened[known] = np.convolve(values, weights, "same") / np.convolve(np.ones(values.size), weights, "same")
    return evened


def without_rest_noise(dose: Array) -> Array:
    """Zero where the skid is off and its meter only flickers. A dose that is well under zero is NaN."""
    known, cleaned = np.isfinite(dose), dose.copy()
    if known.sum() < 5:
        return cleaned
    values, smooth = dose[known], _running_median(dose[known], 2)
    highest = max(float(np.quantile(smooth, 0.99)), 0.0)
    is_off = (smooth <= _SKID_OFF * highest) & (values <= 5 * _SKID_OFF * highest)
    # A low dose that is held steady is no flicker.
    flickers = values[is_off & (values > 0)]
    if 10 * scatter(flickers) < (low := np.median(np.append(flickers, 0))):
        is_off &= smooth < low / 2
    cleaned[known] = np.where(values < -5 * _SKID_OFF * highest, np.nan, np.where(is_off, 0.0, values.clip(0)))
    return cleaned


def surging(time: Array, flow: Array, length: float) -> Flags:
    """Rows soon after a start or a sudden change of flow, while the line packs and its flow is not steady."""
    known = np.isfinite(flow)
    sudden = max(_SUDDEN * running_flow(flow), 7 * scatter(flow[flow > 0]))
    lags = np.array([0.25, 0.5, 1]) * length * _SURGE_SECONDS_PER_METRE
    changes = [np.abs(flow - np.interp(time - lag, time[known], flow[known])) for lag in lags]
    return np.asarray(np.any([change > sudden for change in changes], axis=0))


def spikes(share: Array) -> Flags:
    """Where the friction, as a share of the untreated, leaps from that of its neighbours."""
    if share.size < 7:
        return np.zeros(share.size, bool)
    return np.asarray(np.abs(share - _running_median(share, 3)) > max(_SPIKE, 7 * scatter(share)))


def find_gaps(time: Array, flow: Array, dose: Array, fill_time: float) -> tuple[Gap, ...]:
    """Between rows whose flow and dose are known."""
    steps = np.diff(time)
    usual = float(np.median(steps[steps > 0]))

    def same(values: Array, place: int) -> bool:
        return bool(abs(values[place + 1] - values[place]) <= _SAME * max(values[place], values[place + 1]))

    return tuple(
        Gap(time[at], time[at + 1], steps[at] < _QUIET_GAP * fill_time and same(flow, at) and same(dose, at))
        for at in np.flatnonzero(steps > max(3.5 * usual, _SHORT_GAP * fill_time)).tolist()
    )


def opens_untreated(share: Array, fills: float) -> bool:
    """From the rows before the skid first runs, which span `fills`: whether the line held no additive before them.

    Additive that was leaving the line would show as friction that is too low and rising.
    """
    if not share.size:
        return False
    first, last = share[: max(share.size // 6, 1)], share[-max(share.size // 3, 1) :]
    doubt = 3 * scatter(share) * (1 / first.size + 1 / last.size) ** 0.5
    is_rising = np.median(last) - np.median(first) > 0.02 + doubt
    return bool(not is_rising and (fills >= 0.15 or np.median(share) > 0.98))
