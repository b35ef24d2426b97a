"""A log whose rows are close beside a line fill, as readings that each know what the line held."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from drcalc.errors import InputError
from drcalc.line.transport import History
from drcalc.physics.constants import Array, Indices
from drcalc.trials.logs import sifting
from drcalc.trials.logs.contents import CellDoses
from drcalc.trials.logs.record import Log, Use
from drcalc.trials.readings import Readings, refuse_frictionless

# Rows are averaged over this share of a line fill, but into no fewer and no more readings than these.
_RUN, _FEWEST_RUNS, _MOST_RUNS = 1 / 24, 60, 500
# In line fills. What the line holds is found once for rows that are closer than this.
_FINE = 1 / 100
# With rows further apart than this, each change of dose needs a moment of its own.
_COARSE = 1 / 120
# With rows further apart than this, the line's filling could be taken for a spike.
_SMOOTH = 1 / 50


def through_the_fill(rows: Readings, log: Log, dose_before: float | None) -> Readings:
    assert rows.time is not None
    time, fill = rows.time, rows.cells.holdup.fill
    fill_time = fill / sifting.running_flow(log.flow)
    spacing = float(np.median(np.diff(np.unique(time)))) / fill_time
    metered, injecting = np.isfinite(log.flow), np.isfinite(log.dose) & (log.flow > 0)
    log.leave_out(sifting.surging(time, log.flow, float(np.nanmax(rows.distance))), Use.SURGE)
    log.require_rows()
    share = _friction_shares(rows, log, find_spikes=spacing < _SMOOTH)
    history = History(time[metered], log.flow[metered])
    pumped = history.passed(time)
    log = replace(log, is_dose_before_given=dose_before is not None)
    if dose_before is None:
        opening = log.fitted & (np.cumsum(log.dose > 0) == 0)
        is_untreated = sifting.opens_untreated(share[opening], pumped[opening].max(initial=0) / fill)
        dose_before = 0.0 if is_untreated else None
    is_known = injecting | (log.flow == 0)
    gaps = sifting.find_gaps(time[is_known], log.flow[is_known], np.nan_to_num(log.dose[is_known]), fill_time)
    unknown_until = [gap.end for gap in gaps if not gap.is_bridged] + [time[is_known][0]] * (dose_before is None)
    for moment in unknown_until:
        log.leave_out((time >= moment) & (pumped < history.passed(moment) + fill), Use.UNKNOWN_DOSE)
    has_met_a_dose = (np.cumsum(log.dose > 0) > 0) | bool(dose_before)
    if np.any(log.uses == Use.UNKNOWN_DOSE) and not np.any(log.fitted & has_met_a_dose):
        raise InputError(
            "at every dosed row the line still holds liquid from before the log or from a gap, whose dose is unknown; "
            "give the dose before the log (--dose-before), or say that the rows had settled (--settled)"
        )
    dosed_at, doses = pumped[injecting], log.dose[injecting]
    steady_doses = _held_doses(dosed_at, doses, pumped[log.fitted], fill, dose_before)
    log = replace(log, spacing=spacing, gaps=gaps, dose_before=dose_before, held_doses=steady_doses)
    fitted_rows = replace(rows, log=log).where(log.fitted)
    starts = _runs(time, log, fill_time)
    runs, weights = _averaged(fitted_rows, starts)
    thinned = _thinned(pumped[log.fitted], weights, starts, fill)

    def contents_at(lateness: float) -> CellDoses:
        """Had each dose changed at this share of the way from the row before to its own."""
        fronts = np.append(dosed_at[0], dosed_at[:-1] + lateness * np.diff(dosed_at))
        return rows.cells.contents(fronts, np.append(dose_before or 0.0, doses), *thinned)

    if spacing > _COARSE:
        changed_at = time[injecting][1:][np.abs(np.diff(doses)) > 0.2 * np.maximum(doses[1:], doses[:-1])]
        steps = np.searchsorted(changed_at, np.maximum.reduceat(time[log.fitted], starts), side="right")
        runs = replace(runs, steps=steps.astype(float), earlier_contents=contents_at(0.0))
    contents = contents_at(0.5)
    return replace(runs, dose=rows.cells.mean_dose(contents), contents=contents, later_contents=contents_at(1.0))


def _friction_shares(rows: Readings, log: Log, *, find_spikes: bool) -> Array:
    """Measured over untreated friction for each row. Rows where it is impossible, or leaps, are left out."""
    fitted, share = rows.where(log.fitted), np.full(log.rows.size, np.nan)
    share[log.fitted] = (fitted.drop - fitted.other_losses) / fitted.untreated_friction
    if 2 * np.sum(share <= 0) > fitted.rows.size:
        refuse_frictionless(share <= 0, log.rows, log.drop)
    log.leave_out(share <= 0, Use.IMPOSSIBLE)
    if find_spikes:
        leaps = np.zeros(share.size, bool)
        leaps[log.fitted] = sifting.spikes(share[log.fitted])
        log.leave_out(leaps, Use.SPIKE)
    return share


def _held_doses(pumped: Array, dose: Array, fitted_at: Array, fill: float, before: float | None) -> Array:
    """The doses that were held for a while, and were in the line at a fitted row."""
    # A tenth of a fill, or as much more as averages out a meter's noise.
    length = max(fill / 10, float(np.ptp(pumped)) / _MOST_RUNS)
    seen = np.append(fitted_at, np.inf)[np.searchsorted(fitted_at, pumped)] - pumped < fill
    parcel = np.unique(pumped[seen] // length, return_inverse=True)[1]
    counts = np.bincount(parcel)
    means, squares = (np.bincount(parcel, dose[seen] ** power) / counts for power in (1, 2))
    # A parcel with a step in it has a mean that was never injected.
    wobble = np.sqrt((squares - means**2).clip(0))[means > 0] / means[means > 0]
    is_steady = wobble <= max(0.02, 2 * float(np.median(wobble))) if wobble.size else wobble > 0
    steady_doses = np.append(means[means > 0][is_steady], [before] if before and fitted_at[0] < fill else [])
    return np.array([float(f"{value:.3g}") for value in steady_doses])


def _runs(time: Array, log: Log, fill_time: float) -> Indices:
    """Where each run starts among the fitted rows. A run never spans a stop or a change of flow."""
    span = float(np.ptp(time[log.fitted])) or 1.0
    width = min(max(_RUN * fill_time, span / _MOST_RUNS), span / _FEWEST_RUNS)
    breaks = np.cumsum((log.uses == Use.SURGE) | (log.uses == Use.STOPPED))[log.fitted]
    is_new = (np.diff(time[log.fitted] // width) != 0) | (np.diff(breaks) != 0)
    return np.flatnonzero(np.append(True, is_new))


def _averaged(rows: Readings, starts: Indices) -> tuple[Readings, Array]:
    """Each run as one reading with the run's own %DR, and each row's weight in its run."""
    counts = np.diff(starts, append=rows.rows.size)

    def mean(values: Array) -> Array:
        return np.asarray(np.add.reduceat(values, starts) / counts)

    means = {
        key: mean(values)
        for key in ("flow", "temperature", "density", "viscosity", "outlet_pressure", "time")
        if (values := getattr(rows, key)) is not None
    }
    runs = replace(rows.where(starts), counts=counts.astype(float), **means)  # type: ignore[arg-type]
    untreated = mean(rows.untreated_friction)
    share = mean(rows.drop - rows.other_losses) / untreated
    weights = rows.untreated_friction / np.repeat(untreated * counts, counts)
    return replace(runs, drop=runs.other_losses + share * runs.untreated_friction), weights


def _thinned(pumped: Array, weights: Array, starts: Indices, fill: float) -> tuple[Array, Array, Indices]:
    """The same runs, with neighbouring rows taken together at their mean pumped volume."""
    firsts = np.union1d(starts, np.flatnonzero(np.diff(pumped // (_FINE * fill), prepend=-1)))
    totals = np.add.reduceat(weights, firsts)
    return np.add.reduceat(weights * pumped, firsts) / totals, totals, np.searchsorted(firsts, starts)
