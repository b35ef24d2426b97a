"""The limits of the pumps, the skids and the additive itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from drcalc.limits.limit import Key, Limit, at_most
from drcalc.line.pipe_run import Offer
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array
from drcalc.units import kinds


def equipment_limits(found: Pressures, without: Iterable[Key] = ()) -> list[Limit]:
    case, left_out = found.run.case, set(without)
    limits = [limit for index in case.running_pumps for limit in _pump(found, index)]
    limits += [limit for index in case.injections for limit in _skid(found, index)]
    for index, run in found.run.pipes.items():
        limits += [limit for offer in run.local.offers for limit in _shear(found, index, offer)]
    return [limit for limit in limits if limit.key not in left_out]


def motor_load(found: Pressures, index: int) -> Array:
    """The shaft power of each pump of a station. With no efficiency it is nil, and the check says so."""
    pump, flow = found.run.pumps[index], found.run.local_flow_at(index)
    return np.asarray(
        np.nan_to_num(flow * found.rises[index] / pump.efficiencies(flow) / (pump.parallel * pump.series))
    )


def _pump(found: Pressures, index: int) -> Iterator[Limit]:
    case, flow = found.run.case, found.run.local_flow_at(index)
    pump, distance = found.run.pumps[index], case.distances[index]
    if pump.motor_rating is not None:
        yield at_most("motor", index, distance, motor_load(found, index), pump.motor_rating, kinds.POWER)
    if pump.curve:
        least, most = pump.curve.flow_range
        run_out = at_most("pump-range", index, distance, flow / pump.parallel, most, kinds.FLOW)
        yield run_out
        if pump.curve.heads.flows[0] > 0:
            yield replace(run_out, limit=least, margin=flow / pump.parallel - least, is_upper=False)


def _skid(found: Pressures, index: int) -> Iterator[Limit]:
    run, state = found.run, found.run.states[index]
    injection, distance = run.case.injections[index], run.case.distances[index]
    density = at_start(state.by_liquid(lambda liquid: liquid.density))
    rate = injection.volume_rate(run.flow_at(index), run.doses[index], density)
    if injection.skid_capacity is not None and rate is not None:
        yield at_most("skid-capacity", index, distance, rate, injection.skid_capacity, kinds.SKID_FLOW)
    injected = at_start(state.injected) + run.doses[index]
    for number, liquid in enumerate(state.liquids):
        if liquid.most_additive is not None:
            is_here = True if state.which is None else state.which[..., 0] == number
            yield at_most("additive-limit", index, distance, injected * is_here, liquid.most_additive, kinds.DOSE)


def _shear(found: Pressures, index: int, offer: Offer) -> Iterator[Limit]:
    run, chain = found.run.pipes[index], offer.stream.chain
    fanning = np.where(offer.dose > 0, offer.fanning, run.flow.untreated)
    for value, critical, kind in offer.stream.additive.law.shear_limits(run.flow, fanning, offer.dose, chain):
        values, limits, starts = np.broadcast_arrays(value * (offer.dose > 0), critical, run.cells.edges[..., :-1])
        worst = (values / limits).argmax(axis=-1)[..., None]
        along, value, critical = (np.take_along_axis(part, worst, -1)[..., 0] for part in (starts, values, limits))
        yield at_most("critical-shear", index, found.run.case.distances[index] + along, value, critical, kind)
