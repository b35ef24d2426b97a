"""The cheapest operation on paper: its part of the calculation sheet, and the line-up table for the control room."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportlab.platypus import Flowable, PageBreak, Spacer

from drcalc.errors import InputError
from drcalc.report import answer
from drcalc.report.chart import Chart
from drcalc.report.costs import cost_table
from drcalc.report.pages.against_flow import break_even, flow_study
from drcalc.report.pages.plan import plan_blocks
from drcalc.report.view import View
from drcalc.sheet import styles
from drcalc.sheet.blocks import Typesetter, height_of, section_over
from drcalc.sheet.first_page import stamp, warnings
from drcalc.sheet.styles import shortened, text
from drcalc.sheet.title_block import CaseStart

_CHART_HEIGHTS = (110.0, 200.0)
_TITLE_HEIGHT = 20.0
_NOT_THE_TARIFF = "Each row is one flow, held all day. The plan that follows the tariff is on the dosing card."


def plan_section(view: View, setter: Typesetter) -> list[Flowable]:
    blocks = [*plan_blocks(view.result), cost_table(view.result), *break_even(view.result)]
    return section_over("Cheapest operation", list(setter.blocks(blocks)), setter.width)


def line_up_tables(views: Sequence[View], setter: Typesetter) -> Iterator[Flowable]:
    """A case of another kind has none."""
    wanted = [view for view in views if view.result.case.is_planned]
    if not wanted:
        raise InputError("a line-up table is made for a case whose Find is Cheapest operation")
    for number, view in enumerate(wanted):
        yield from [PageBreak()] * bool(number)
        yield CaseStart(view.result.case.name, stamp(view.result))
        yield from _page(view, replace(setter, display=view.display))


def _page(view: View, setter: Typesetter) -> list[Flowable]:
    """The chart has the room that the table leaves, and is left out where that is too little."""
    result = view.result
    top = [text(shortened(f"Line-ups: {result.case.name}", 200), styles.SECTION), Spacer(0, 3)]
    if result.verdict == "fail":
        return [
            *top,
            text("No line-up may be set from this page, since the case fails."),
            *setter.parts(warnings(result)),
        ]
    top += [*_basis(view), *[text(_NOT_THE_TARIFF)] * bool(result.period_shown)]
    blocks = list(flow_study(view))
    below = list(setter.blocks(block for block in blocks if not isinstance(block, Chart)))
    for chart in (block for block in blocks if isinstance(block, Chart)):
        room = setter.height - _TITLE_HEIGHT - height_of([*top, *setter.parts(chart, 1), *below], setter.width)
        top += setter.parts(chart, min(room, _CHART_HEIGHTS[1])) if room >= _CHART_HEIGHTS[0] else []
    return [*top, *below]


def _basis(view: View) -> list[Flowable]:
    """Other rows may dose where the case's own flow does not."""
    result = view.result
    if any(additive.origin == "example" for additive in result.case.additives):
        return [styles.caution("Basis: a made-up example product. Do not run the line on it.")]
    if not result.case.injections:
        return []
    tone, basis = answer.basis_line(result)
    words = shortened(
        f"Basis, at the case's own flow: {view.display.say(basis)} Other flows may lie outside the tests.", 500
    )
    return [styles.caution(words) if tone == "warning" else text(words, styles.NOTE)]
