"""From a project's trial to the readings that can be fitted."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from datetime import datetime

import numpy as np

from drcalc.errors import InputError
from drcalc.fields.reader import Reader
from drcalc.line.case import FASTEST
from drcalc.physics.constants import Array, Flags
from drcalc.physics.sums import running_total
from drcalc.project.faults import validated
from drcalc.project.tree import Tree
from drcalc.project.trial_spec import TrialSpec
from drcalc.trials.baseline import calibrated
from drcalc.trials.columns import all_rows
from drcalc.trials.line import named_case_index, trial_line
from drcalc.trials.logs.filling import through_the_fill
from drcalc.trials.logs.record import Log, Use
from drcalc.trials.logs.sifting import evened_pulses, frozen, running_flow, without_rest_noise, without_wild_cells
from drcalc.trials.logs.stretches import read_stretch
from drcalc.trials.readings import Readings, refuse_rows
from drcalc.trials.reduction import Reduced, reduce

# Rows that are this share of a line fill apart have settled.
_SETTLED = 0.95
# From this many timed rows on, a table is a logger's: its errors drift, and an impossible value is one more bad cell.
_LOGGED = 60
_HIGHEST_DOSE = 1e5
# Under these shares of the usual flow, the line is at rest and the meter shows its noise.
_AT_REST, _AT_REST_IN_A_LOG = 0.01, 0.05


def reduced_trial(tree: Tree, trial: Tree) -> Reduced:
    reduced = reduce(read_readings(tree, trial))
    return calibrated(reduced) if trial.get("calibrate") else reduced


def read_readings(tree: Tree, trial: Tree) -> Readings:
    case, read = trial_line(tree, named_case_index(tree, trial.get("case"))), Reader(validated(TrialSpec, trial))
    dose_before = read.optional("dose_before")
    stretches = [read_stretch(row) for row in read.rows("left_out", read.spec.left_out)]
    readings = _in_order(all_rows(read, case))
    is_logged = readings.time is not None and readings.rows.size >= _LOGGED
    temperature = 0 if readings.temperature is None else readings.temperature
    is_unread = np.isnan(readings.flow + readings.dose + readings.drop + temperature)
    readings = _possible(readings, is_logged)
    usual = running_flow(readings.flow)
    is_filling = not read.spec.settled and _is_filling(readings, usual)
    if is_logged and is_filling:
        readings = _as_carried(readings, usual)
    at_rest = usual * (_AT_REST_IN_A_LOG if is_filling else _AT_REST)
    log = _sifted(readings, is_unread, at_rest, stretches, read.spec.started)
    if is_logged and is_filling:
        log = _without_frozen(readings, log)
    if is_logged:
        log = replace(log, dose=without_rest_noise(log.dose))
        log.leave_out(np.isnan(log.dose), Use.IMPOSSIBLE)
    readings = replace(readings, flow=log.flow, dose=log.dose)
    if is_filling:
        return through_the_fill(readings, log, dose_before)
    if readings.time is not None and not read.spec.settled:
        log.leave_out(_unsettled(readings, readings.time, is_logged), Use.UNSETTLED)
    if is_logged and log.fitted.any():
        fitted, wrong = readings.where(log.fitted), np.zeros(log.rows.size, bool)
        wrong[log.fitted] = fitted.drop <= fitted.other_losses
        log.leave_out(wrong & (2 * wrong.sum() < fitted.rows.size), Use.IMPOSSIBLE)
    log.require_rows()
    return replace(readings, log=log, counts=np.ones(log.rows.size) if is_logged else None).where(log.fitted)


def _in_order(readings: Readings) -> Readings:
    if readings.time is None:
        return readings
    untimed = np.isnan(readings.time)
    if untimed.all():
        return replace(readings, time=None)
    if untimed.any():
        listed = ", ".join(f"{row:.0f}" for row in readings.rows[untimed][:10]) + " and more" * int(untimed.sum() > 10)
        readings = replace(readings, notes=(*readings.notes, f"Rows left out, as their time cannot be read: {listed}."))
    assert readings.time is not None
    return readings.where(np.argsort(readings.time, kind="stable")[: np.sum(~untimed)])


def _possible(readings: Readings, is_logged: bool) -> Readings:
    """A logger's impossible flows and doses become NaN. In a table that someone wrote, they are refused."""
    velocity = readings.flow / min(pipe.duct.area for pipe in readings.case.pipes.values())
    too_fast = velocity > FASTEST
    if not is_logged or 2 * too_fast.sum() > too_fast.size:
        refuse_rows(too_fast, readings.rows, "the flow would run at over 100 m/s; check its unit")
    if not np.any((velocity >= 1e-6) & ~too_fast):
        raise InputError("the flow is never above zero")
    flow = np.where(too_fast, np.nan, readings.flow)
    usual = running_flow(flow)
    backwards = flow < -_AT_REST_IN_A_LOG * usual
    wrong_dose = (flow > _AT_REST * usual) & ((readings.dose < 0) | (readings.dose > _HIGHEST_DOSE))
    if not is_logged:
        refuse_rows(backwards, readings.rows, "the flow must be above zero")
        refuse_rows(wrong_dose, readings.rows, "the dose must be from 0 to 100000 ppm")
    dose = np.where(readings.dose > _HIGHEST_DOSE, np.nan, readings.dose)
    return replace(readings, flow=np.where(backwards, np.nan, flow), dose=dose)


def _is_filling(readings: Readings, usual_flow: float) -> bool:
    """Whether most rows follow each other within a line fill."""
    if readings.time is None or np.unique(readings.distance[np.isfinite(readings.distance)]).size != 1:
        return False
    steps = np.diff(readings.time)
    flows = np.fmax(readings.flow[1:], readings.flow[:-1])
    apart = (steps * flows)[(steps > 0) & (flows > _AT_REST * usual_flow)]
    return bool(apart.size and np.median(apart) < _SETTLED * readings.cells.holdup.fill)


def _as_carried(readings: Readings, usual_flow: float) -> Readings:
    """With the flows and doses that go down the line, where a meter shows others."""
    assert readings.time is not None
    dose = np.where(readings.flow < _AT_REST_IN_A_LOG * usual_flow, np.nan, readings.dose)
    if (evened := evened_pulses(readings.time, dose, readings.cells.holdup.fill / usual_flow)) is not None:
        note = "The injection goes on and off from row to row. The pulses are taken to mix, and their mean is the dose."
        dose, readings = evened, replace(readings, notes=(*readings.notes, note))
    return replace(readings, flow=without_wild_cells(readings.flow), dose=without_wild_cells(dose))


def _sifted(
    readings: Readings, is_unread: Flags, at_rest: float, stretches: list[tuple[float, float]], started: str
) -> Log:
    stopped, when = readings.flow < at_rest, None
    with contextlib.suppress(ValueError):
        when = datetime.fromisoformat(started)
    flow, dose = np.where(stopped, 0.0, readings.flow), np.where(stopped, np.nan, readings.dose)
    log = Log(readings.rows, readings.time, flow, dose, readings.drop, np.zeros(readings.rows.size, int), when)
    log.leave_out(stopped, Use.STOPPED)
    log.leave_out(is_unread | np.isnan(readings.distance), Use.BAD_CELL)
    log.leave_out(np.isnan(flow + dose + readings.viscosity), Use.IMPOSSIBLE)
    if readings.time is not None:
        for start, end in stretches:
            log.leave_out((readings.time >= start) & (readings.time <= end), Use.BY_HAND)
    return log


def _without_frozen(readings: Readings, log: Log) -> Log:
    """While the flow is frozen, what was pumped and injected is unknown, as in a gap."""
    outlet = readings.outlet_pressure
    gauges = [readings.drop] if outlet is None else [outlet, outlet + readings.drop]
    is_unmetered, *others = (frozen(np.where(log.flow > 0, values, np.nan)) for values in (log.flow, *gauges))
    log.leave_out(np.any([is_unmetered, *others], axis=0), Use.FROZEN)
    return replace(log, flow=np.where(is_unmetered, np.nan, log.flow), dose=np.where(is_unmetered, np.nan, log.dose))


def _unsettled(readings: Readings, time: Array, is_logged: bool) -> Flags:
    """Rows that follow one at another dose so soon that the line cannot have filled."""
    known = np.flatnonzero(np.isfinite(readings.flow + readings.dose + readings.distance))
    flow, dose, unsettled = readings.flow[known], readings.dose[known], np.zeros(time.size, bool)
    if known.size:
        # These rows are too far apart to give the flow's history, so the higher flow of each two is taken.
        pumped = running_total(np.diff(time[known]) * np.maximum(flow[1:], flow[:-1]))
        has_changed = np.abs(np.diff(dose)) > 0.1 * np.maximum(dose[1:], dose[:-1])
        last_other = np.maximum.accumulate(np.append(-np.inf, np.where(has_changed, pumped[:-1], -np.inf)))
        fills = readings.cells.holdup.fill * readings.distance[known] / readings.distance[known].max()
        unsettled[known] = pumped - last_other < _SETTLED * fills
        if is_logged:
            # A logger does not wait for the line, so the first of several rows at a new dose may be too early.
            unsettled[known[1:-1]] |= has_changed[:-1] & ~has_changed[1:]
    return unsettled
