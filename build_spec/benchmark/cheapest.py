"""The speed of the cheapest operation."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np

from build_spec.benchmark.timing import Rows, median_seconds, ms
from drcalc.line.case import Case
from drcalc.project.build import read_case
from drcalc.project.tree import Tree, without
from drcalc.solving.calculate import calculate
from drcalc.studies.line_ups import against_flow
from resources import example

_ELEMENTS_A_STATION = 3


def _line(stations: int, *, has_drives: bool, unknown: str = "cheapest_operation") -> Case:
    """The example's stations of three units, each with its skid and its leg, over and over."""
    tree: Tree = json.loads(example("cheapest").read_bytes())
    case = tree["cases"][0]
    line = (case["line"] * stations)[: _ELEMENTS_A_STATION * stations]
    drive = {"min_speed": "70 %"} if has_drives else {}
    line = [without(part, ["name", "min_speed"]) | (drive if part["kind"] == "pump" else {}) for part in line]
    # At this flow the line needs its DRA, so the minimum dose is a real search.
    asked = case | {"solve_for": unknown, "flow": "100000 bbl/d", "line": line}
    return read_case(tree | {"cases": [asked]}, 0)


def plans() -> Rows:
    for has_drives, pumps in ((False, "at fixed speeds"), (True, "all on drives")):
        three, ten = (_line(stations, has_drives=has_drives) for stations in (3, 10))
        minimum_dose = replace(_line(3, has_drives=has_drives, unknown="dose"), prices=None)
        result = calculate(three)

        def table() -> object:
            study = against_flow(result)  # noqa: B023
            assert study
            return study.rows(np.linspace(study.lowest.flow, study.highest.flow, 30).tolist())

        jobs = [lambda case=case: calculate(case) for case in (minimum_dose, three, ten)]
        dose, one, longer, thirty = median_seconds(*jobs, table, runs=5)
        for what, ours, theirs, most in (
            (f"Cheapest operation of three stations of three units {pumps}, against their minimum dose", one, dose, 10),
            ("Ten such stations, against three", longer, one, 12),
            ("Their line-up table of 30 flows, against one flow", thirty, one, 10),
        ):
            measured = f"{ms(ours)} against {ms(theirs)}: {ours / theirs:.1f} times"
            yield what, measured, f"at most {most} times", ours <= most * theirs
