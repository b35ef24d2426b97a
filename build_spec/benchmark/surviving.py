"""The speed of a design that survives its upsets."""

from __future__ import annotations

import json
from dataclasses import replace

from build_spec.benchmark.timing import Rows, median_seconds, ms
from drcalc.project.build import read_case
from drcalc.solving.calculate import calculate
from drcalc.solving.upsets import upsets
from resources import example

_DESIGNS = {
    "three-stations": "Three minimum doses on the hilly crude line",
    "hot-crude": "The capacity of the hot crude line",
    "cheapest": "The cheapest operation of three stations",
}
_MOST_TIMES = 5


def designs() -> Rows:
    """Both sides include the upsets that the window then shows."""
    for word, what in _DESIGNS.items():
        case = read_case(json.loads(example(word).read_bytes()), 0)
        cases = (replace(case, survives_upsets=is_asked) for is_asked in (True, False))
        ours, bare = median_seconds(*(lambda case=case: upsets(calculate(case)) for case in cases), runs=5)
        measured = f"{ms(ours)} against {ms(bare)}: {ours / bare:.1f} times"
        said = f"{what}, made to survive, against that design and its upsets"
        yield said, measured, f"at most {_MOST_TIMES} times", ours <= _MOST_TIMES * bare
