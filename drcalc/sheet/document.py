"""Makes the PDF: its pages, its frame, and the project that it carries."""

from __future__ import annotations

import functools
import io
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pypdf import PdfWriter
from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from drcalc.errors import FieldError, InputError, quoted
from drcalc.fields.reader import find_choice
from drcalc.progress import Progress, unwatched
from drcalc.project.build import read_case
from drcalc.project.faults import explained
from drcalc.project.files import ATTACHMENT, as_bytes
from drcalc.project.made_up import in_words, made_up_inputs
from drcalc.project.project_spec import PAPERS
from drcalc.project.tree import Tree
from drcalc.report.glyphs import has_unprintable
from drcalc.report.view import View
from drcalc.sheet.blocks import Typesetter, height_of
from drcalc.sheet.calculation import Calculation
from drcalc.sheet.card import dosing_cards
from drcalc.sheet.data_sheet import data_sheets
from drcalc.sheet.line_ups import line_up_tables
from drcalc.sheet.provenance import ANSWERS, recorded_answers
from drcalc.sheet.styles import shortened, text
from drcalc.sheet.title_block import BOTTOM, MARGIN, TOP, SheetCanvas, title_block
from drcalc.solving.calculate import calculate
from drcalc.units.display import Display
from drcalc.version import __version__

CONTENTS = {
    "full": "Full calculation",
    "summary": "Summary",
    "card": "Dosing card",
    "pump": "Pump data sheet",
    "line-ups": "Line-up table",
}
# These are handed to an operator or a vendor, so the project does not travel in them.
HANDED_OUT = {"card": dosing_cards, "pump": data_sheets, "line-ups": line_up_tables}
_PAGES_OF_ONE_PIPE = 4
# A pipe with a pump, heat loss and sections keeps to its pages only in smaller type.
_SCALES = (1.0, 0.94, 0.88)


@dataclass(frozen=True)
class SheetOptions:
    cases: tuple[int, ...]
    content: str = "full"
    display: Display = field(default_factory=Display)
    paper: str | None = None
    studies: bool = False
    """Add the flow in the pipe, and the comparison of additives."""
    appendix: bool = False
    """Add every element's working in full, the other tables and charts, and the profiles."""


@dataclass(frozen=True)
class Sheet:
    pdf: bytes
    notices: tuple[str, ...]


def make_sheet(tree: Tree, options: SheetOptions, progress: Progress = unwatched) -> Sheet:
    paper = find_choice(options.paper or tree.get("sheet", {}).get("paper") or "a4", PAPERS)
    if paper is None:
        raise InputError(f"sheet, paper {quoted(tree['sheet']['paper'])}: it must be a4 or letter")
    size = pagesizes.A4 if paper == "a4" else pagesizes.LETTER
    # The working uses commas between arguments, so a sheet always has a decimal point.
    setter = Typesetter(replace(options.display, decimal="."), size[0] - 2 * MARGIN, size[1] - TOP - BOTTOM)
    try:
        results = {index: calculate(read_case(tree, index)) for index in options.cases}
    except FieldError as error:
        raise explained(tree, error, "The sheet cannot be made") from None

    def working(number: int, share: float) -> None:
        progress((number + share) / len(results) / 2)

    views = {}
    for number, (index, result) in enumerate(results.items()):
        on_its_site = replace(setter.display, atmosphere=result.case.atmosphere)
        views[index] = View(tree, result, on_its_site, progress=functools.partial(working, number))
    notices = (*_made_up_notices(tree, views), *_script_notices(tree))
    if options.content in HANDED_OUT:
        story = [*_opening(notices), *HANDED_OUT[options.content](list(views.values()), setter)]
        return Sheet(_typeset(tree, story, size, progress).getvalue(), notices)
    for scale in _SCALES if _is_one_pipe(list(views.values()), options) else _SCALES[:1]:
        scaled, story = replace(setter, width=setter.width / scale, height=setter.height / scale), _opening(notices)
        calculation = Calculation(views, scaled, options.content == "full", options.appendix, options.studies)
        story += calculation.pages(height_of(story, scaled.width))
        writer = PdfWriter(clone_from=_typeset(tree, story, size, progress if scale == 1 else unwatched, scale))
        if len(writer.pages) <= _PAGES_OF_ONE_PIPE:
            break
    carrying = io.BytesIO()
    writer.add_attachment(ATTACHMENT, as_bytes(tree))
    writer.add_metadata({f"/{ANSWERS}": recorded_answers(results)})
    writer.write(carrying)
    return Sheet(carrying.getvalue(), notices)


def _opening(notices: tuple[str, ...]) -> list[Flowable]:
    return [text(notice, lead="Notice") for notice in notices]


def _is_one_pipe(views: list[View], options: SheetOptions) -> bool:
    case = views[0].result.case
    return len(views) == len(case.pipes) == 1 and not (case.schedule or options.appendix or options.studies)


def _typeset(
    tree: Tree, story: list[Flowable], size: tuple[float, float], progress: Progress, scale: float = 1.0
) -> io.BytesIO:
    """The `scale` is of what is inside the frame. The title block keeps its size."""

    def shrink(canvas: Canvas, _: object) -> None:
        canvas.saveState()
        canvas.scale(scale, scale)

    output, total = io.BytesIO(), len(story)
    left, bottom, width, height = (x / scale for x in (MARGIN, BOTTOM, size[0] - 2 * MARGIN, size[1] - TOP - BOTTOM))
    frame = Frame(left, bottom, width, height, 0, 0, 0, 0)
    title, creator = shortened(tree.get("title", ""), 200) or "Calculation sheet", f"drcalc {__version__}"
    document = BaseDocTemplate(output, pagesize=size, title=title, author="", subject="", creator=creator)
    document.addPageTemplates([PageTemplate(frames=[frame], onPage=shrink, onPageEnd=lambda c, _: c.restoreState())])
    document.setProgressCallBack(lambda kind, done: progress(0.5 + done / total / 2) if kind == "PROGRESS" else None)
    document.build(story, canvasmaker=functools.partial(SheetCanvas, title_block(tree)))
    return output


def _made_up_notices(tree: Tree, views: dict[int, View]) -> Iterator[str]:
    """A new project's starting values look like any others once they are printed."""
    for index, view in views.items():
        if inputs := made_up_inputs(tree, index):
            name = shortened(view.result.case.name, 60)
            yield f"NOT FOR DESIGN: “{name}” still has made-up starting values: {in_words(inputs)}."


def _texts(tree: Any) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, dict | list):
        for part in [*tree, *tree.values()] if isinstance(tree, dict) else tree:
            yield from _texts(part)


def _script_notices(tree: Tree) -> tuple[str, ...]:
    if not any(map(has_unprintable, _texts(tree))):
        return ()
    return (
        "Some text is in a script that the sheet cannot print; it prints Latin, Greek and Cyrillic. "
        "Each such character is shown by its Unicode number, such as [U+6C34]. The project keeps the text as typed.",
    )
