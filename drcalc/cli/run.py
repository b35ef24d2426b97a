"""The commands run and report."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from drcalc.errors import InputError, quoted
from drcalc.project.calculated import calculated
from drcalc.project.faults import case_name
from drcalc.project.own_units import own_display
from drcalc.project.text_files import write_atomic
from drcalc.project.tree import Tree
from drcalc.report import caution, checks, details, set_points, summary
from drcalc.report.as_json import case_as_json
from drcalc.report.blocks import Block
from drcalc.report.elements import element_tables
from drcalc.report.pages.plan import plan_blocks
from drcalc.report.pages.upsets import upsets_table
from drcalc.report.plain_text import as_plain_text
from drcalc.report.pump_tables import pump_tables
from drcalc.report.slack import slack_table
from drcalc.report.table import listing
from drcalc.sheet.provenance import version_notice
from drcalc.solving.result import Result
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.upsets import upsets
from drcalc.units.display import Display


def case_index(tree: Tree, name: str | None) -> int:
    names = [case_name(tree, index) for index in range(len(tree["cases"]))]
    if name is not None and name not in names:
        raise InputError(f"there is no case {quoted(name)}; the project has {', '.join(map(quoted, names))}")
    return 0 if name is None else names.index(name)


def exit_status(results: list[Result]) -> int:
    return int(any(result.status != "ok" for result in results))


def _blocks(result: Result, timeline: Timeline | None, display: Display, *, with_upsets: bool) -> Iterator[Block]:
    headline = f"{display.say(summary.headline(result))}\nVerdict: {checks.verdict_line(result)}"
    if timeline:
        headline += f"\nTimeline: {checks.verdict_of_checks(timeline.checks)}"
    yield listing(f"== {result.case.name} ==\n{headline}", [*summary.key_figures(result), *caution.notes(result)])
    yield summary.warnings(result)
    if result.plans:
        yield from plan_blocks(result)
    if operation := result.operation:
        yield checks.checks_table(operation.case, result.checks, limits=result.limits)
        if operation.slack:
            yield slack_table(operation)
        if result.without_survival and not result.plans:
            yield from set_points.table_if_any(result)
        if with_upsets and result.status == "ok":
            yield upsets_table(upsets(result))
        if timeline:
            title = "Limits over the timeline, each at its worst moment"
            yield checks.checks_table(operation.case, timeline.checks, title)
        is_one_pipe = len(operation.pipes) == 1
        yield details.pipe_table(operation, operation.main_pipe) if is_one_pipe else details.element_table(operation)
        yield from pump_tables(operation)
        yield from element_tables(operation)
        yield summary.rests_on(result)


def _tell_of_another_version(path: Path, tree: Tree) -> None:
    if path.suffix.lower() == ".pdf" and (notice := version_notice(path, tree)):
        print(f"drcalc: {notice}", file=sys.stderr)


def run(options: argparse.Namespace) -> int:
    tree, results = calculated(options.project)
    _tell_of_another_version(options.project, tree)
    pairs = [(result, run_timeline(result)) for result in results]
    if options.json:
        cases = [case_as_json(*pair, options.units, with_upsets=options.upsets) for pair in pairs]
        print(json.dumps({"cases": cases}, indent=1, allow_nan=False))
    for result, timeline in [] if options.json else pairs:
        display = Display(options.units, atmosphere=result.case.atmosphere)
        print(as_plain_text(_blocks(result, timeline, display, with_upsets=options.upsets), display), end="\n\n")
    has_failed = any(judged and judged.verdict == "fail" for pair in pairs for judged in pair)
    return exit_status(results) or int(options.strict and has_failed)


def report(options: argparse.Namespace) -> int:
    from drcalc.sheet.document import SheetOptions, make_sheet

    tree, results = calculated(options.project)
    _tell_of_another_version(options.project, tree)
    if options.output.suffix.lower() != ".pdf":
        raise InputError(f"{options.output}: the sheet's name must end in .pdf")
    chosen = tuple(case_index(tree, name) for name in options.case or ()) or tuple(range(len(results)))
    has_own = options.units is None and tree.get("units")
    display = own_display(tree, Display()) if has_own else Display(options.units or "metric")
    extras = options.studies, options.appendix
    sheet = make_sheet(tree, SheetOptions(chosen, options.content, display, options.paper, *extras))
    write_atomic(options.output, sheet.pdf)
    for notice in sheet.notices:
        print(f"drcalc: {notice}", file=sys.stderr)
    return exit_status([results[index] for index in chosen])
