"""The first page of a result: the picture, the stations, and the checks in few words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from drcalc.limits.breaches import where
from drcalc.limits.checks import Check
from drcalc.limits.limit import Limit
from drcalc.line.case import Case
from drcalc.report import checks, details, set_points
from drcalc.report.chart import Chart
from drcalc.report.comparison import stations_table
from drcalc.report.gradient import hydraulic_gradient
from drcalc.report.pages import upsets
from drcalc.report.pages.friction_charts import prandtl_karman
from drcalc.report.places import is_one_short_pipe
from drcalc.report.table import Column, Table
from drcalc.report.tones import SIGNS
from drcalc.report.view import View
from drcalc.solving.result import Result
from drcalc.solving.upsets import Upset
from drcalc.units.display import Amount, Cell, Display, Phrase

_Row = tuple[tuple[Cell, Cell, Cell], int | None]
_ROWS = 7
_MOST_UPSETS = 3
_MOST_COLUMNS = 7


@dataclass(frozen=True, eq=False)
class Overview:
    pipe: Table | None
    """For one short pipe, its figures lead, and there is no table of stations."""
    gradient: Chart
    friction: Chart
    stations: Table | None
    set_points: Table | None


def overview(view: View) -> Overview:
    charts = hydraulic_gradient(view.result), prandtl_karman(view, is_brief=True)
    held = next(iter(set_points.table_if_any(view.result)), None)
    if is_one_short_pipe(view.operation.case):
        return Overview(details.pipe_table(view.operation, view.pipe_index), *charts, None, held)
    return Overview(None, *charts, _stations(view.result), held)


def _stations(result: Result) -> Table:
    """Where columns are many, the distance gives way: the gradient above it shows that."""
    table = stations_table(result)
    if len(table.columns) <= _MOST_COLUMNS:
        return table
    rows = [(row[0], *row[2:]) for row in table.rows]
    return replace(table, columns=(table.columns[0], *table.columns[2:]), rows=rows)


def checks_in_brief(result: Result, display: Display, tried: Sequence[Upset] = ()) -> Table:
    """What needs doing comes first. The limits that are met with most to spare share a row, if rows are short."""
    case = result.case
    compared = [p for p in checks.compared_limits(case, result.checks, result.limits) if p[0].state != "not-checked"]
    failed = [_compared(case, *pair, display) for pair in compared if pair[0].state == "fail"]
    met = [pair for pair in compared if pair[0].state == "pass"]
    telling = [limit.code for limit in (result.bottleneck, result.tightest) if limit]
    met.sort(key=lambda pair: telling.index(pair[1].code) if pair[1].code in telling else len(telling))
    actions = list(_actions(case, upsets.needing_action(tried) if result.verdict == "pass" else []))
    unchecked = [check for check in result.checks if check.state == "not-checked"]
    has_a_row_each = len(compared) + len(actions) + len(unchecked) <= _ROWS
    gaps = list(map(_gap, unchecked)) if has_a_row_each else _together([c.name for c in unchecked], "not-checked")
    room = max(_ROWS - len(failed) - len(actions) - len(gaps), 2)
    shown = len(met) if len(met) <= room else room - 1
    others = _together([limit.name for _, limit in met[shown:]], "pass")
    rows = [*failed, *(_compared(case, *pair, display) for pair in met[:shown]), *others, *actions, *gaps]
    columns = Column("Check"), Column("Result"), Column("Where")
    return Table("Checks", columns, [cells for cells, _ in rows], elements=[element for _, element in rows])


def _compared(case: Case, check: Check, limit: Limit, display: Display) -> _Row:
    # A breach that is small must not read as two equal figures.
    digits = 3 if check.state == "pass" or abs(float(limit.margin)) > 0.01 * abs(float(limit.limit)) else 5
    value, bound = (Amount(float(number), limit.kind, digits) for number in (limit.value, limit.limit))
    said = Phrase("{} {}, limit {}", SIGNS["good" if check.state == "pass" else "fault"], display.figure(value), bound)
    if checks.is_slack(limit):
        said = Phrase("{} it runs slack", SIGNS["fault"])
    return (limit.name, said, where(case, limit)), limit.element


def _gap(check: Check) -> _Row:
    why = check.gap.removesuffix(".").split(". ")[0]
    return (check.name, f"{checks.STATES[check.state]}: {why[0].lower()}{why[1:]}", ""), None


def _together(listed: list[str], state: str) -> list[_Row]:
    if not listed:
        return []
    if len(listed) == 1:
        return [((listed[0], checks.STATES[state], ""), None)]
    names = ", ".join(listed)
    count = f"{len(listed)} more met" if state == "pass" else f"{len(listed)} not checked"
    return [((count, f"{SIGNS['good' if state == 'pass' else 'muted']} {names}", ""), None)]


def _actions(case: Case, failing: list[Upset]) -> Iterator[_Row]:
    shown = len(failing) if len(failing) <= _MOST_UPSETS else _MOST_UPSETS - 1
    for upset in failing[:shown]:
        limit = (upset.flush.first_breach if upset.flush else None) or upset.worst
        said = Phrase("{} {}", SIGNS["warning"], upsets.in_brief(upset))
        yield (upset.title, said, where(case, limit) if limit else ""), limit.element if limit else None
    if failing[shown:]:
        yield (f"{len(failing) - shown} more upsets", f"{SIGNS['warning']} Action: see the Upsets tab", ""), None
