"""The head that a line needs of its pumps, and the head that they give, against the flow."""

from __future__ import annotations

import numpy as np

from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.physics.constants import Array, Numbers
from drcalc.solving.control import ANY_HEAD, designed
from drcalc.solving.result import Result


def head_needed(result: Result, line: Case, flows: Array) -> Array:
    """Of all the stations together, to keep the outlet pressure and every lower limit, such as a summit's."""
    # A station's maximum discharge would hide what a higher flow needs.
    unthrottled = line.changed("max_discharge", dict.fromkeys(line.pumps))
    design = designed(march(unthrottled, flows), result.excused, dict.fromkeys(line.running_pumps, ANY_HEAD))
    return np.asarray(sum(design.heads.values()))


def head_given(line: Case, flows: Numbers) -> Array:
    """By all the stations together, each in the liquid that reaches it."""
    run = march(line, flows)
    heads = (pump.station_head(run.local_flow_at(index)) for index, pump in run.pumps.items())
    return np.asarray(sum(heads, np.zeros(np.shape(flows))))
