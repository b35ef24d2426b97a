"""One input of a case stepped through a range."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from drcalc.errors import FieldError
from drcalc.line.case import UNKNOWNS
from drcalc.progress import Progress, unwatched
from drcalc.project.build import read_case
from drcalc.project.inputs import Input
from drcalc.project.tree import Tree
from drcalc.report.blocks import Block
from drcalc.report.chart import Axis, Chart, is_flat, series
from drcalc.report.costs import plan_in_brief
from drcalc.report.pages.cases import figures
from drcalc.report.summary import SOLVED_KINDS, VALID, status_word
from drcalc.report.table import Column, Table
from drcalc.solving.result import Result
from drcalc.solving.solver import solved_values
from drcalc.studies.sweep import stepped
from drcalc.units.display import Amount, Cell

_FIRST_ONLY = "Of the values that are solved for, the first in the line is shown."


def sweep(
    tree: Tree, index: int, swept: Input, ends: tuple[str, str], steps: int, progress: Progress = unwatched
) -> Iterator[Block]:
    study = stepped(tree, index, swept, ends, steps, progress)
    values = np.array(study.values)
    case = read_case(tree, index)
    unknown = case.solve_for
    has_several = any(sum(element.is_open for element in part.values()) > 1 for part in (case.injections, case.pumps))
    step_rows = [_step(outcome) for outcome in study.outcomes]
    is_planned = unknown == "cheapest_operation"
    has_several = has_several and not is_planned
    shown = {} if is_planned or unknown == "set_points" else {UNKNOWNS[unknown]: SOLVED_KINDS[unknown]}
    shown |= {label: cell.kind for cells, _, _ in step_rows for label, cell in cells.items() if cell}
    name = f"{swept.group}: {swept.declared.label}" + (f" ({study.unit})" if study.unit else "")
    columns = (Column(name), Column("Result"), *(Column(*item) for item in shown.items()), Column("Warnings"))
    rows: list[list[Cell]] = [
        [value, status, *(cell.value if (cell := cells.get(label)) else None for label in shown), said]
        for value, (cells, status, said) in zip(values.tolist(), step_rows, strict=True)
    ]
    if is_planned:
        columns = (*columns[:2], Column("Units"), *columns[2:])
        for row, outcome in zip(rows, study.outcomes, strict=True):
            row.insert(2, plan_in_brief(outcome.plans[0]) if isinstance(outcome, Result) and outcome.plans else None)
    for label in dict.fromkeys([UNKNOWNS[unknown], "Drag reduction", "Cost", "Net saving"]):
        figures_of_valid = (cells.get(label) if status == VALID else None for cells, status, _ in step_rows)
        valid = np.array([cell.value if cell else np.nan for cell in figures_of_valid])
        if not is_flat(valid):
            drawn = [series("", values, valid, "treated"), series("", values, valid, "dots")]
            note = "Steps that are invalid, or that break a limit, are left out. " if np.isnan(valid).any() else ""
            note += _FIRST_ONLY if has_several and label == UNKNOWNS[unknown] else ""
            yield Chart(f"{label} over the sweep", Axis(name[-60:]), Axis(label, shown[label]), drawn, note)
    yield Table("Sweep", columns, rows, _FIRST_ONLY if has_several else "")


def _step(result: Result | FieldError) -> tuple[dict[str, Amount | None], str, str]:
    if isinstance(result, FieldError):
        return {}, "REFUSED", str(result)
    cells, unknown = figures(result), result.case.solve_for
    if result.operation and unknown not in ("cheapest_operation", "set_points"):
        solved = float(solved_values(result.case, result.operation.case)[0])
        cells[UNKNOWNS[unknown]] = Amount(solved, SOLVED_KINDS[unknown])
    return cells, status_word(result), ", ".join(dict.fromkeys(notice.code for notice in result.notices))
