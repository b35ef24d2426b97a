"""The published problems among the tests' cases, and the other solvers that the tests compare with."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterator
from typing import Any

from build_spec.tasks import ROOT
from build_spec.validation.markdown import table
from drcalc import run_file
from drcalc.units.numbers import format_number

_CASES = ROOT / "tests" / "cases"
_GROUPS = ("line", "additives", "sizing", "limits", "real-lines")
# The thesis has its own section.
_NOT_PUBLISHED = ("computed", "inputs of", "the thesis")
_OTHER_SOLVERS = """\
## Other solvers

The tests hold each of these comparisons to the figure that is given. The lines are made up.

| What | Against | Held to | Test in `tests` |
| --- | --- | --- | --- |
| The flow of pumped lines | EPANET 2.2 | The gap between its Swamee-Jain friction and Colebrook's, and 0.05% | `line/test_solvers.py` |
| Flows and heads with two deliveries and a receipt | EPANET 2.2 | 0.4% in flow; 0.3 m of 280 m | `line/test_real_lines.py` |
| A front's arrival, and the dose after a receipt | EPANET's water quality | 90 s in 15 h; 0.01 ppm | `line/test_timelines.py` |
| Buried and insulated hot crude, into laminar flow | SciPy's integrator, with the laws of `ht` and `fluids` | 0.02 K; 0.1% in friction | `line/test_real_lines.py` |
| Cooling with no friction heat | The 36.632 °C that pandapipes is quoted to give; it was not run here | 0.002 K | `line/test_real_lines.py` |
| Diesel displacing petrol | The closed form, 18.427 h; and a quadrature over a hill | 0.005 h; 0.02% | `line/test_timelines.py` |
| Capacity, heads and bore on random hilly lines | A separate plain model, on `fluids` | 0.003 bar; 1% better fails | `limits/test_designs.py` |
| Minimum and cheapest doses on those lines | SciPy's SLSQP on that model | 1% | `limits/test_designs.py` |
| The cheapest operation, the next five, and the cheapest with no DRA | Every line-up, each by SLSQP, on a separate plain model | 0.3% | `cheapest/test_against_every_line_up.py` |"""  # noqa: E501


def _rows() -> Iterator[tuple[str, ...]]:
    for group in _GROUPS:
        expected = json.loads((_CASES / f"{group}.expected.json").read_text("utf-8"))
        for case in run_file(_CASES / f"{group}.json")["cases"]:
            source, values = expected[case["name"]]["source"], expected[case["name"]]["values"]
            for path, value, *_ in [] if any(word in source for word in _NOT_PUBLISHED) else values:
                ours: Any = functools.reduce(
                    lambda part, key: part[int(key) if key.isdigit() else key], path.split("."), case
                )
                yield (
                    source,
                    f"`{path.split('.')[-1]}`",
                    format_number(value, 5),
                    format_number(ours, 5),
                    f"{abs(ours / value - 1):.2%}",
                )


def published() -> str:
    about = "Each is in `tests/cases`, with its inputs. Values are in SI, and pressures are absolute."
    rows = table(("Source", "What", "Published", "Ours", "Difference"), _rows())
    return "\n\n".join(["## Published problems", about, rows, _OTHER_SOLVERS])
