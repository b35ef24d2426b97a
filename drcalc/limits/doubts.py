"""What the inputs leave open. A doubt can take a pass away, but never a failure."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from enum import Enum

import numpy as np

from drcalc.limits.bounds import Reading
from drcalc.limits.limit import Limit
from drcalc.limits.rules import pressure_limits
from drcalc.limits.rules.choking import choking
from drcalc.line.pressures import Pressures
from drcalc.line.state import State
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import Numbers

USUAL_RECOVERY_FACTOR = 0.9
_KELVIN_TO_DOUBLE = 20.0
# Only so that the number stays finite, in a line that has all but stopped against a running pump.
_MOST_DOUBLINGS = 100


class Doubt(Enum):
    """Each says why a check is not checked, and what to enter."""

    FITTING_PLACE = "It depends on where in the pipe the fittings are. Enter a valve as an element of its own."
    WARM_VAPOUR = (
        "The liquid warms, and its vapour pressure is known only at the inlet's temperature. "
        "Enter a minimum pressure or suction that keeps clear of it."
    )
    RECOVERY_FACTOR = "A valve would choke with a recovery factor FL of 0.9. Enter the maker's FL."
    STATION_THROTTLES = (
        "A station holds its suction, and this is met only if the outlet's pressure rises to match. "
        "It is broken if the station throttles its discharge instead."
    )
    NO_CURVE = "A pump with no curve is taken at its duty head, and its head at no flow is higher. Enter its curve."
    SHORT_CURVE = "A pump's curve stops short of no flow, where its head may be higher. Enter its shut-off head."
    RECEIPT = "A receipt's own pressure is not known. Check that its supply cannot pass the MAOP with the outlet shut."


Doubts = Mapping[Doubt, Sequence[Limit]]
"""The limits as they could be, for each doubt."""


def doubts_of(pressures: Pressures) -> dict[Doubt, list[Limit]]:
    """Which doubts there are depends on the line alone, and not on its flow."""
    run, doubts = pressures.run, {}
    if any(np.any(pipe.spread_loss > 0) for pipe in run.pipes.values()):
        at_either_end = Reading(fittings_passed=0.0), Reading(fittings_passed=1.0)
        doubts[Doubt.FITTING_PLACE] = [limit for end in at_either_end for limit in pressure_limits(pressures, end)]
    if unknown := [index for index, throat in run.case.throats.items() if throat.recovery_factor is None]:
        doubts[Doubt.RECOVERY_FACTOR] = [choking(pressures, i, recovery_factor=USUAL_RECOVERY_FACTOR) for i in unknown]
    if run.case.is_heated:
        doubts[Doubt.WARM_VAPOUR] = pressure_limits(pressures, Reading(vapour_pressure=_doubled_by_warming))
    return doubts


def _doubled_by_warming(state: State) -> Numbers:
    assert state.temperature is not None
    warming = np.maximum(state.temperature - state.by_liquid(_vapour_known_up_to), 0)
    doublings = np.minimum(warming / _KELVIN_TO_DOUBLE, _MOST_DOUBLINGS)
    return np.asarray(state.properties.least_pressure * 2**doublings)


def _vapour_known_up_to(liquid: Liquid) -> float:
    return math.inf if liquid.vapour_pressure_follows or liquid.temperature is None else liquid.temperature
