"""A project's cases side by side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from drcalc.progress import Progress, tracked, unwatched
from drcalc.project.faults import case_name
from drcalc.project.inputs import case_inputs
from drcalc.project.tree import Tree
from drcalc.report import table as tables
from drcalc.report.answer import use_name
from drcalc.report.blocks import Block, remark
from drcalc.report.costs import line_up_of, three_ways
from drcalc.report.summary import daily_use, percent, status_word
from drcalc.report.table import Table, rows_by_label, side_by_side
from drcalc.solving.result import Result
from drcalc.studies.sweep import outcome_of
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Display

_OTHERS_A_TABLE = 3


def figures(result: Result) -> dict[str, Amount | None]:
    """The numbers by which cases, and the steps of a sweep, are compared."""
    operation, costs, savings = result.operation, result.costs, result.savings
    if operation is None:
        return {}
    powers = [pump.shaft_power for pump in operation.pumps.values()]
    return {
        "Flow": Amount(result.mean_flow, kinds.FLOW),
        "Inlet pressure": Amount(operation.inlet, kinds.PRESSURE),
        "Outlet pressure": Amount(operation.outlet, kinds.PRESSURE),
        "Friction loss": Amount(operation.friction, kinds.PRESSURE_DROP),
        "Drag reduction": percent(operation.reduction),
        "Shaft power": Amount(sum(filter(None, powers)), kinds.POWER) if powers and None not in powers else None,
        **dict(
            zip(("Cost", "Cost a day", "Cost a year"), three_ways(costs.total, result) if costs else (), strict=False)
        ),
        "Net saving": percent(savings.share if savings and result.case.injections else None),
    }


def _on_one_site(result: Result | None, display: Display) -> dict[str, Amount]:
    """Each case's gauge pressures are over its own site's atmosphere."""
    amounts = {label: value for label, value in figures(result).items() if value} if result else {}
    shift = display.atmosphere - result.case.atmosphere if result else 0.0
    return {label: replace(v, value=v.value + shift) if v.kind is kinds.PRESSURE else v for label, v in amounts.items()}


def _cells(result: Result | None, display: Display) -> dict[str, Cell]:
    if result is None:
        return {"Result": "INPUT REFUSED"}
    cells: dict[str, Cell] = {"Result": status_word(result), **_on_one_site(result, display)}
    if result.period_shown:
        cells["Pressures, power and units are of"] = result.period_shown
    if result.operation and len(result.case.pumps) > 1:
        cells["Units running"] = line_up_of(result.operation.case)
    if skids := result.mean_injections.values():
        cells |= {f"Dose, {skid.injection.name}": Amount(skid.injection.dose, kinds.DOSE) for skid in skids}
        use, name = daily_use(skids), use_name(result.case)
        cells[name if use.kind is kinds.DAILY_USE else f"{name}, by mass"] = use
    cells["Warnings"] = ", ".join(dict.fromkeys(notice.code for notice in result.notices)) or "none"
    return cells


def _differences(result: Result | None, first: Result | None, display: Display) -> dict[str, Cell]:
    if not (result and first and first.status == result.status == "ok"):
        return {}
    base, changes = _on_one_site(first, display), dict[str, Cell]()
    for label, value in _on_one_site(result, display).items():
        if label in base and abs(change := value.value - base[label].value) > 1e-6 * abs(value.value):
            changes[label] = Amount(change, kinds.difference_of(value.kind), 3)
    return changes


def _table(title: str, names: list[str], columns: list[dict[str, Cell]]) -> Table:
    warnings_last = sorted(rows_by_label(columns), key=lambda row: row[0] == "Warnings")
    return tables.figures(title, names, warnings_last)


def cases_side_by_side(
    tree: Tree, display: Display, indices: list[int] | None = None, progress: Progress = unwatched
) -> Iterator[Block]:
    indices = list(range(len(tree["cases"]))) if indices is None else indices
    if len(indices) < 2:
        yield remark("Cases side by side", "Duplicate this case and change the copy, to compare the two here.")
        return
    outcomes = {index: outcome_of(tree, index) for index in tracked(indices, progress)}
    results = {index: outcome if isinstance(outcome, Result) else None for index, outcome in outcomes.items()}
    for start in range(1, len(indices), _OTHERS_A_TABLE):
        some = [indices[0], *indices[start : start + _OTHERS_A_TABLE]]
        names = [case_name(tree, index) for index in some]
        yield _table("Cases side by side", names, [_cells(results[index], display) for index in some])
        changes = [_differences(results[index], results[indices[0]], display) for index in some[1:]]
        if any(changes):
            yield _table(f"Difference from {names[0]}", names[1:], changes)
        typed = [{f"{i.group}: {i.declared.label}": i.text for i in case_inputs(tree, index)} for index in some]
        rows = [row for row in rows_by_label(typed) if row[0] not in ("Case: Name", "Case: Notes")]
        note = "Profiles, curves and lists of fittings are not compared point by point."
        yield side_by_side("Inputs that differ", names, [row for row in rows if len(set(row[1:])) > 1], note)
