"""Fonts, colours and paragraph styles. A user's text reaches the page through `text`, so none is read as markup."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from drcalc.report import glyphs
from drcalc.report.tones import Tone, signed


@functools.cache
def embedded_font(path: Path) -> str:
    pdfmetrics.registerFont(TTFont(path.stem, str(path)))
    return path.stem


REGULAR, BOLD = embedded_font(glyphs.REGULAR), embedded_font(glyphs.BOLD)
# Each is dark enough to be read from a grey copy.
INK, MUTED, RULE = map(HexColor, ("#1b2230", "#525d6e", "#c9ced6"))
ACCENT = HexColor("#0b5cad")
TONES: dict[Tone, Color] = {
    "good": HexColor("#11733a"),
    "warning": HexColor("#8f5500"),
    "fault": HexColor("#b3261e"),
    "muted": MUTED,
}


def _style(
    size: float, font: str = REGULAR, before: float = 0, after: float = 0, colour: Color = INK
) -> ParagraphStyle:
    spacing: dict[str, Any] = {"leading": 1.22 * size, "spaceBefore": before, "spaceAfter": after}
    return ParagraphStyle("", fontName=font, bulletFontName=font, fontSize=size, textColor=colour, **spacing)


BODY, LARGE = _style(8, before=2, after=1), _style(10, after=5)
CELL, CELL_BOLD, CELL_HEAD = _style(7.5), _style(7.5, BOLD), _style(7.5, colour=MUTED)
NOTE = _style(6.8, before=2, colour=MUTED)
ANSWER, VERDICT = _style(14, BOLD), _style(9.5, BOLD)
SECTION, HEADING = _style(11.5, BOLD, 11, 1), _style(8.5, BOLD, 8, 2)
SECTION.keepWithNext = HEADING.keepWithNext = True


@functools.cache
def varied(
    style: ParagraphStyle, tone: Tone | None = None, *, to_right: bool = False, zoom: float = 1.0
) -> ParagraphStyle:
    """A fault is bold as well as red."""
    variant = ParagraphStyle("", parent=style, textColor=TONES[tone] if tone else style.textColor)
    variant.fontName = BOLD if tone == "fault" else style.fontName
    variant.fontSize, variant.leading = zoom * style.fontSize, zoom * style.leading
    variant.alignment = TA_RIGHT if to_right else style.alignment
    return variant


def shortened(words: str, longest: int) -> str:
    words = glyphs.printable(words)
    return words if len(words) <= longest else words[: longest - 1] + "…"


def safe(words: str) -> str:
    return escape(glyphs.printable(words))


def bold(words: str) -> str:
    return f'<font name="{BOLD}">{safe(words)}</font>'


def grey(markup: str) -> str:
    return f'<font color="#{MUTED.hexval()[2:]}">{markup}</font>'


def text(words: str, style: ParagraphStyle = BODY, lead: str = "") -> Paragraph:
    return Paragraph((bold(shortened(lead, 300) + ".") + " " if lead else "") + safe(words), style)


def caution(words: str) -> Paragraph:
    return text(signed("warning", words), varied(CELL_BOLD, "warning"))
