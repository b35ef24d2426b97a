"""Fonts and paragraph styles. All text reaches the page through `text`, so none is read as markup."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from drcalc.report import glyphs


@functools.cache
def embedded_font(path: Path) -> str:
    pdfmetrics.registerFont(TTFont(path.stem, str(path)))
    return path.stem


REGULAR, BOLD = embedded_font(glyphs.REGULAR), embedded_font(glyphs.BOLD)


def _style(
    size: float, font: str = REGULAR, before: float = 0, after: float = 0, *, leads: bool = False
) -> ParagraphStyle:
    sizes: dict[str, Any] = {"fontSize": size, "leading": 1.25 * size, "spaceBefore": before, "spaceAfter": after}
    return ParagraphStyle("", fontName=font, bulletFontName=font, keepWithNext=leads, **sizes)


BODY, CELL, CELL_BOLD, NOTE = _style(8.5, after=3), _style(8), _style(8, BOLD), _style(7, before=2)
ANSWER, SECTION = _style(14, BOLD), _style(12, BOLD, 12, 3, leads=True)
HEADING = _style(9, BOLD, 9, 3, leads=True)


def shortened(words: str, longest: int) -> str:
    words = glyphs.printable(words)
    return words if len(words) <= longest else words[: longest - 1] + "…"


def text(words: str, style: ParagraphStyle = BODY, lead: str = "") -> Paragraph:
    bold = f'<font name="{BOLD}">{escape(shortened(lead, 300))}.</font> ' if lead else ""
    return Paragraph(bold + escape(glyphs.printable(words)), style)
