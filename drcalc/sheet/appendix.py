"""What a sheet has only when it is asked for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportlab.platypus import Flowable

from drcalc.report import details
from drcalc.report.blocks import Block
from drcalc.report.pages import topics
from drcalc.report.pages.additive_page import record_table
from drcalc.report.pages.friction_charts import friction_charts
from drcalc.report.pages.stations_off import STATIONS_OFF
from drcalc.report.view import View
from drcalc.report.workings import workings
from drcalc.sheet.blocks import Typesetter, section
from drcalc.sheet.numbers import working_display
from drcalc.sheet.working_pages import WorkingPages

# These are on page one.
_PRINTED_BEFORE = ("Hydraulic gradient", "Upsets", "Stations", "Limits", "Ratings", "Fittings")


def appendix(view: View, working: WorkingPages, setter: Typesetter) -> Iterator[Flowable]:
    operation = view.operation
    blocks: list[Block] = [table(operation, view.pipe_index) for table in (details.pipe_table, details.pipe_facts)]
    blocks += friction_charts(view)
    pumps, skids, costs = operation.pumps, operation.injections, view.result.costs
    wanted = {"line": True, "pumps": pumps, "dosing": skids, "upsets": True, "cost": costs}
    blocks += [block for topic, applies in wanted.items() if applies for block in topics.topic_blocks(topic, view)]
    # The Pumps and the Cost tab both ask whether a station can be switched off.
    repeated = [block for block in blocks if block.title == STATIONS_OFF][1:]
    blocks = [block for block in blocks if not any(block is other for other in repeated)]
    blocks += map(record_table, operation.case.additives)
    yield from setter.blocks(block for block in blocks if block.title not in _PRINTED_BEFORE)
    printed = working.in_full_already
    if rest := [part for part in workings(view.result) if (view.result, part.group, part.title) not in printed]:
        yield from section("The rest of the working")
        for part in rest:
            yield from working.in_full(part, replace(setter, display=working_display(setter.display)))
