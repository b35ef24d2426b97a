"""Page one of a case, which stands alone: the question, the answer, the verdict, the picture, limits and upsets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Spacer
from reportlab.platypus import Table as PdfTable

from drcalc.limits.limit import IN_THE_END, broken
from drcalc.report import answer, checks, details, set_points
from drcalc.report.blocks import Remarks
from drcalc.report.chart import Chart
from drcalc.report.comparison import comparison, stations_table
from drcalc.report.gradient import hydraulic_gradient
from drcalc.report.pages import upsets
from drcalc.report.pages.friction_charts import prandtl_karman
from drcalc.report.slack import slack_table
from drcalc.report.summary import notice_remarks
from drcalc.report.table import Table
from drcalc.report.tones import Tone, signed
from drcalc.report.view import View
from drcalc.sheet import styles
from drcalc.sheet.blocks import BARE, GUTTER, Typesetter, beside, height_of
from drcalc.sheet.styles import shortened, text, varied
from drcalc.solving.result import Result
from drcalc.solving.time.timeline import Timeline
from drcalc.units import kinds

_CHART_HEIGHTS = (135.0, 250.0)
# The gradient of one pipe that is shorter than this, with no pump and no profile, is a straight line that says little.
_SHORT_PIPE = 5000.0
_STAMPS = {"invalid": "INVALID RESULT: NOT FOR DESIGN", "no-solution": "NO SOLUTION: NOT FOR DESIGN"}
_WHITE = {style: ParagraphStyle("", parent=style, textColor=colors.white) for style in (styles.ANSWER, styles.VERDICT)}


def stamp(result: Result, timeline: Timeline | None = None) -> str:
    """Across the top of every page of a case that may not be used."""
    if result.verdict == "fail":
        return _STAMPS.get(result.status, "BREAKS A LIMIT: NOT FOR DESIGN")
    return "THE TIMELINE BREAKS A LIMIT: DO NOT RUN IT" if timeline and timeline.verdict == "fail" else ""


def timeline_verdict(timeline: Timeline) -> tuple[Tone, str]:
    tone, said = checks.verdict(timeline.checks)
    is_stopped = timeline.verdict == "fail" and tone != "fault"
    return ("fault", f"{checks.FAILED}: the line stalls") if is_stopped else (tone, said)


def verdict(result: Result, timeline: Timeline | None = None) -> tuple[Tone, str]:
    """Given a `timeline`, it is the verdict on both."""
    if timeline and timeline.verdict == "fail" and result.verdict != "fail":
        return "fault", f"{timeline_verdict(timeline)[1]}, in its timeline"
    if result.status == "ok":
        return checks.verdict(result.checks)
    return "fault", checks.not_valid(result) if result.operation else "NOT FOR DESIGN"


def answer_box(view: View, words: str, width: float, more: str = "", timeline: Timeline | None = None) -> Flowable:
    """A failed verdict and an invalid result are both white on red, and so white on dark in a grey copy."""
    result = view.result
    tone, said = verdict(result, timeline)
    is_fault = tone == "fault"
    left, right = (_WHITE[style] if is_fault else style for style in (styles.ANSWER, styles.VERDICT))
    right = varied(right, None if is_fault else tone, to_right=True)
    rows: list[list[Any]] = [[text(shortened(words, 300), left), text(signed(tone, said), right)]]
    if result.operation:
        basis_tone, basis = answer.basis_line(result)
        words = shortened(f"Basis: {view.display.say(basis)}", 500)
        basis_text = styles.caution(words) if basis_tone == "warning" else text(words, styles.CELL)
        rows.append([basis_text, text(more, varied(styles.CELL, to_right=True))])
    colour = styles.TONES["fault"] if is_fault else styles.INK
    style = [
        *BARE,
        ("BOX", (0, 0), (-1, -1), 2.5 if is_fault else 1.2, colour),
        ("VALIGN", (0, 0), (-1, 0), "MIDDLE"),
        ("LEFTPADDING", (0, 0), (0, -1), 9),
        ("RIGHTPADDING", (-1, 0), (-1, -1), 9),
        ("TOPPADDING", (0, 0), (-1, 0), 6),
        ("TOPPADDING", (0, 1), (-1, -1), 3 if is_fault else 0),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 6),
        *[("BACKGROUND", (0, 0), (-1, 0), colour)] * is_fault,
    ]
    return PdfTable(rows, [0.61 * width, 0.39 * width], style=style)


def beside_the_verdict(view: View) -> str:
    if view.result.status != "ok":
        return ""
    count = checks.unchecked(view.result.checks)
    parts = upsets.upsets_line(view.upsets)[1], f"{count} limit{'s' * (count != 1)} not checked"
    return "; ".join(filter(None, parts))


def shows_prandtl_karman(view: View) -> bool:
    """In place of the gradient, unless that has a broken limit to show."""
    case = view.operation.case
    (pipe, *others) = case.pipes.values()
    is_plain = not (others or case.pumps or pipe.ground.is_surveyed)
    breaks_a_pressure = any(limit.kind is kinds.PRESSURE for limit in broken(view.result.limits))
    return is_plain and pipe.length < _SHORT_PIPE and not breaks_a_pressure


def warnings(result: Result) -> Remarks:
    return Remarks("Warnings" if result.operation else "Why", notice_remarks(result.case, result.notices))


def timeline_line(timeline: Timeline, view: View, where: str = "It is on the next page.") -> Flowable:
    """It has a verdict of its own, which does not change the steady one."""
    tone, said = timeline_verdict(timeline)
    when = ""
    if first := timeline.first_breach:
        when = f", {'first ' * (1 <= (first.time or 0) < IN_THE_END)}{view.display.say(checks.when(first.time))}"
    return text(f"{signed(tone, said)}{when}. {where}", varied(styles.BODY, tone), lead="Timeline")


def first_page(view: View, timeline: Timeline | None, setter: Typesetter, taken: float = 0.0) -> Iterator[Flowable]:
    """The chart has the room that the rest leaves. `taken` is what is on the page already."""
    result, say = view.result, view.display.say
    above: list[Flowable] = [
        Spacer(0, 4),
        text(shortened(result.case.name, 200), styles.CELL_HEAD),
        text(shortened(say(answer.full_question(result)), 400), styles.LARGE),
        answer_box(view, say(answer.answer_line(result, view.display)), setter.width, beside_the_verdict(view)),
        Spacer(0, 2),
        *(text(say(note), lead=name) for name, note in answer.answer_notes(result, for_the_sheet=True)),
        *([timeline_line(timeline, view)] if timeline else []),
    ]
    notices = setter.parts(warnings(result))
    if result.operation is None:
        yield from (*above, *notices)
        return
    # Why a result fails is read first.
    above += notices if result.verdict == "fail" else []
    above += _figures(view, setter)
    above += setter.parts(slack_table(result.operation), titled=False)
    if len(result.operation.pipes) == 1:
        above += setter.parts(details.pipes_in_brief(result.operation), titled=False)
    below = _limits_and_set_points(view, setter)
    below += setter.parts(upsets.upsets_table(view.upsets), titled=False)
    below += notices if result.verdict != "fail" else []
    chart = prandtl_karman(view) if shows_prandtl_karman(view) else hydraulic_gradient(result)
    yield from (*above, *_fitted(chart, setter, taken + height_of([*above, *below], setter.width)), *below)


def _fitted(chart: Chart, setter: Typesetter, taken: float) -> list[Flowable]:
    room = setter.height - taken - height_of(setter.parts(chart, 1), setter.width) - 4
    return setter.parts(chart, min(max(room, _CHART_HEIGHTS[0]), _CHART_HEIGHTS[1]))


def _figures(view: View, setter: Typesetter) -> list[Flowable]:
    """No DRA beside with DRA, and the stations beside both where there is room."""
    left, right = comparison(view.result, view.display), stations_table(view.result)
    if widths := _side_by_side(left, right, setter):
        on_the_left, on_the_right = map(setter.narrowed, widths)
        return [beside(on_the_left.parts(left, titled=False), on_the_right.parts(right, titled=False), widths)]
    return [*setter.half.parts(left, titled=False), *setter.parts(right, titled=False)]


def _limits_and_set_points(view: View, setter: Typesetter) -> list[Flowable]:
    """A cheapest operation has its set points on its own page."""
    result = view.result
    limits = checks.checks_table(result.case, result.checks, limits=result.limits)
    held = [] if result.plans else set_points.table_if_any(result)
    if held and limits.rows and (widths := _side_by_side(limits, held[0], setter)):
        on_the_left, on_the_right = map(setter.narrowed, widths)
        return [beside(on_the_left.parts(limits, titled=False), on_the_right.parts(held[0]), widths)]
    in_full = setter.parts(limits, titled=False) or [text(view.display.say(limits.note), styles.NOTE)]
    return [*(part for table in held for part in setter.parts(table)), *in_full]


def _side_by_side(left: Table, right: Table, setter: Typesetter) -> tuple[float, float] | None:
    """Their widths, if there is room for both."""
    wanted = setter.least_width(left) + 16, setter.least_width(right)
    spare = setter.width - GUTTER - sum(wanted)
    return None if spare < 0 or len(right.rows) > 16 else (wanted[0] + spare / 3, wanted[1] + 2 * spare / 3)
