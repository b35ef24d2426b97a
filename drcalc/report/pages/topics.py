"""The pages of a result. The window has a tab for each; the sheet and the command line print the same blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from drcalc.report import checks, details, set_points, summary
from drcalc.report.blocks import Block, remark
from drcalc.report.comparison import comparison, stations_table
from drcalc.report.pages import upsets
from drcalc.report.pages.against_flow import flow_study
from drcalc.report.pages.along_line import line_page
from drcalc.report.pages.compare import compare_additives
from drcalc.report.pages.cost_curves import cost_study
from drcalc.report.pages.dosing import dosing
from drcalc.report.pages.flow_field import flow_field
from drcalc.report.pages.friction_charts import friction_charts, prandtl_karman
from drcalc.report.pages.plan import plan_blocks
from drcalc.report.pages.pump_charts import pump_charts
from drcalc.report.pages.stations_off import stations_off_table
from drcalc.report.pages.timeline import timeline_page
from drcalc.report.pump_tables import pump_tables
from drcalc.report.table import Table
from drcalc.report.view import View
from drcalc.studies.untreated import pumps_without_dra


def checks_table(view: View) -> Table:
    return checks.checks_table(view.result.case, view.result.checks, limits=view.result.limits)


def _checks(view: View) -> Iterator[Block]:
    yield checks_table(view)
    if view.result.notices:
        yield summary.warnings(view.result)
    yield summary.rests_on(view.result)


def _result(view: View) -> Iterator[Block]:
    yield comparison(view.result, view.display)
    yield stations_table(view.result)
    yield from set_points.table_if_any(view.result)
    yield from _checks(view)


def _pipe(view: View) -> Iterator[Block]:
    yield details.pipe_table(view.operation, view.pipe_index)
    yield prandtl_karman(view)
    yield from friction_charts(view)
    yield details.pipe_facts(view.operation, view.pipe_index)
    yield details.liquid_table(view.operation)
    yield from flow_field(view)


def _pumps(view: View) -> Iterator[Block]:
    operation = view.operation
    if not operation.pumps:
        yield remark("Pumps", "The line has no pump. Solve for the pump head to size one, or add one with its curve.")
        return
    tables = pump_tables(operation, pumps_without_dra(view.result) if operation.case.is_dosed else None)
    # The table of one pump fits beside its curves. That of several is wide, and would push them out of view.
    for blocks in (tables, pump_charts(view))[:: 1 if len(operation.pumps) == 1 else -1]:
        yield from blocks
    yield from stations_off_table(view)


def _line_ups(view: View) -> Iterator[Block]:
    if not view.result.plans:
        yield remark("Line-ups", "They are found for a case that solves for the cheapest operation.")
        return
    yield from plan_blocks(view.result)
    yield from flow_study(view)


TOPICS: dict[str, Callable[[View], Iterator[Block]]] = {
    "result": _result,
    "line-ups": _line_ups,
    "checks": _checks,
    "pipe": _pipe,
    "line": line_page,
    "pumps": _pumps,
    "dosing": dosing,
    "upsets": upsets.upsets_page,
    "timeline": timeline_page,
    "cost": cost_study,
    "compare": compare_additives,
}


def topic_blocks(topic: str, view: View) -> Iterator[Block]:
    if view.result.operation is None:
        return iter([summary.warnings(view.result)])
    return TOPICS[topic](view)
