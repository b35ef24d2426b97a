"""A case's timeline, on one page."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportlab.platypus import Flowable, PageBreak

from drcalc.report import checks
from drcalc.report.pages import timeline as blocks
from drcalc.report.tones import signed
from drcalc.report.view import View
from drcalc.sheet import styles
from drcalc.sheet.blocks import GUTTER, Typesetter, beside, height_of
from drcalc.sheet.first_page import stamp
from drcalc.sheet.styles import text, varied
from drcalc.sheet.title_block import CaseStart
from drcalc.solving.time.timeline import Timeline

_CHART_HEIGHTS = (85.0, 170.0)
# The line at one moment has bars under it, so it takes more room than a chart against time.
_TALLER = 1.6
_MOST_BATCHES = 10


def timeline_page(view: View, timeline: Timeline, setter: Typesetter) -> Iterator[Flowable]:
    """The charts have the room that the tables leave."""
    result, left = view.result, setter.narrowed(0.42 * setter.width)
    right = setter.narrowed(setter.width - left.width - GUTTER)
    tone, said = blocks.timeline_verdict(timeline)
    above: list[Flowable] = [
        text("Timeline", styles.SECTION),
        text(signed(tone, view.display.say(said)), varied(styles.VERDICT, tone)),
    ]
    batches = blocks.batches_table(timeline)
    is_long = batches is not None and len(batches.rows) > _MOST_BATCHES
    others = [table for table in (None if is_long else batches, blocks.additive_table(timeline)) if table]
    narrow = [table for table in others if right.fits(table)]
    on_the_right = [part for table in narrow for part in right.parts(table, titled=False)]
    on_the_left = left.parts(blocks.answers_table(timeline), titled=False)
    above.append(beside(on_the_left, on_the_right, (left.width, right.width)))
    limits = checks.checks_table(timeline.case, timeline.checks, "Limits, each at its worst moment")
    rest = [limits, *(table for table in others if table not in narrow), blocks.timeline_warnings(timeline)]
    below = [part for block in rest if block for part in setter.parts(block)]
    against_time = filter(None, (blocks.flow_chart(timeline), blocks.pressure_chart(timeline)))
    # The axis of a chart against time says what its title would.
    charts = [(replace(chart, title=""), 1.0) for chart in against_time]
    charts.append((blocks.moment_chart(timeline, blocks.telling_time(timeline)), _TALLER))
    around = [part for chart, _ in charts for part in setter.parts(chart, 1)]
    room = setter.height - height_of([*above, *around, *below], setter.width) - 4
    height = min(max(room / sum(share for _, share in charts), _CHART_HEIGHTS[0]), _CHART_HEIGHTS[1])
    yield from (PageBreak(), CaseStart(result.case.name, stamp(result, timeline)), *above)
    yield from (part for chart, share in charts for part in setter.parts(chart, height * share))
    yield from below
    yield from setter.blocks([batches] if batches and is_long else [])
