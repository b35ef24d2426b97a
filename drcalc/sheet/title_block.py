"""The frame of every page: the title block above, and the program, fingerprint and status below."""

from __future__ import annotations

import base64
import datetime
import io
from dataclasses import dataclass
from typing import Any

from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from drcalc.errors import InputError
from drcalc.project.files import fingerprint
from drcalc.project.tree import Tree
from drcalc.sheet.styles import BOLD, INK, MUTED, REGULAR, TONES, shortened
from drcalc.version import __version__

MARGIN = 42.0
_ROW = 21.0
_BLOCK = 2 * _ROW
_ABOVE = 30.0
TOP = _ABOVE + _BLOCK + 5
BOTTOM = 42.0
_LOGO_WIDTH = 70.0
_LARGEST_LOGO_PIXELS = 25e6


class CaseStart(Flowable):
    """Tells the pages from here on which case they show, and whether it is valid."""

    def __init__(self, name: str, warning: str) -> None:
        super().__init__()
        self.stamp = name, warning

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return 0, 0

    def draw(self) -> None:
        canvas: Any = self.canv
        is_at_top = canvas.absolutePosition(0, 0)[1] > canvas.size[1] - TOP - 1
        canvas.stamps = [self.stamp] if is_at_top else [*canvas.stamps, self.stamp]


@dataclass(frozen=True)
class TitleBlock:
    rows: tuple[tuple[tuple[str, str, float], ...], ...]
    """Label, text and share of the width."""
    logo: ImageReader | None
    fingerprint: str


def read_logo(encoded: str) -> ImageReader:
    from PIL import Image

    try:
        image = Image.open(io.BytesIO(base64.b64decode(encoded, validate=True)), formats=("PNG", "JPEG"))
        if image.width * image.height > _LARGEST_LOGO_PIXELS:
            raise ValueError("too many pixels")
        image.thumbnail((600, 600))
        return ImageReader(image.convert("RGBA"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError("the logo must be a PNG or JPEG image of at most 25 megapixels") from None


def title_block(tree: Tree) -> TitleBlock:
    entries = {"date": datetime.date.today().isoformat(), "title": tree.get("title", "")}
    entries |= {key: value for key, value in tree.get("sheet", {}).items() if value}
    layout = (
        (
            ("Company", "company", 0.22),
            ("Project", "title", 0.56),
            ("Calc. no.", "number", 0.14),
            ("Rev.", "revision", 0.08),
        ),
        (
            ("Client", "client", 0.22),
            ("Prepared", "prepared_by", 0.21),
            ("Checked", "checked_by", 0.21),
            ("Approved", "approved_by", 0.21),
            ("Date", "date", 0.15),
        ),
    )
    rows = tuple(tuple((label, entries.get(key, ""), share) for label, key, share in row) for row in layout)
    return TitleBlock(rows, read_logo(entries["logo"]) if "logo" in entries else None, fingerprint(tree))


def fitted(canvas: Canvas, words: str, width: float, size: float, font: str = REGULAR) -> str:
    """Sets the font, smaller where the words do not fit. If they still do not, they come back cut short."""
    words = shortened(words, 300)
    size = max(min(size, size * width / max(stringWidth(words, font, size), 1)), 6)
    while len(words) > 1 and stringWidth(words, font, size) > width + 0.01:
        words = words[:-2] + "…"
    canvas.setFont(font, size)
    return words


class SheetCanvas(Canvas):
    """Holds its pages back until it knows how many there are."""

    def __init__(self, block: TitleBlock, *arguments: Any, **options: Any) -> None:
        options["initialFontName"] = REGULAR
        super().__init__(*arguments, **options)
        self.block, self.size = block, options["pagesize"]
        self.stamps: list[tuple[str, str]] = []
        """Of the cases on this page."""
        self.waiting_pages: list[dict[str, Any]] = []

    def showPage(self) -> None:
        self.waiting_pages.append(dict(self.__dict__))
        self.stamps = self.stamps[-1:]
        self._startPage()  # type: ignore[attr-defined]

    def save(self) -> None:
        for number, page in enumerate(self.waiting_pages, 1):
            self.__dict__.update(page)
            self._draw_title_block()
            self._draw_footer(f"Page {number} of {len(self.waiting_pages)}")
            super().showPage()
        super().save()

    def _draw_title_block(self) -> None:
        left, right, top = MARGIN, self.size[0] - MARGIN, self.size[1] - _ABOVE
        self.setStrokeColor(INK)
        self.setLineWidth(0.7)
        self.rect(left, top - _BLOCK, right - left, _BLOCK)
        self.setLineWidth(0.35)
        if self.block.logo:
            box = left + 3, top - _BLOCK + 3, _LOGO_WIDTH - 6, _BLOCK - 6
            self.drawImage(self.block.logo, *box, mask="auto", preserveAspectRatio=True)
            left += _LOGO_WIDTH
            self.line(left, top, left, top - _BLOCK)
        self.line(left, top - _ROW, right, top - _ROW)
        for number, row in enumerate(self.block.rows, 1):
            x, y = left, top - number * _ROW
            for label, words, share in row:
                width, is_title = share * (right - left), label == "Project"
                self.setFillColor(MUTED)
                self.drawString(x + 5, y + _ROW - 7, fitted(self, label, width - 8, 6))
                self.setFillColor(INK)
                size, font = (9.5, BOLD) if is_title else (8, REGULAR)
                self.drawString(x + 5, y + 4, fitted(self, words, width - 8, size, font))
                x += width

    def _draw_footer(self, page: str) -> None:
        name, right = "; ".join(dict.fromkeys(name for name, _ in self.stamps)), self.size[0] - MARGIN
        warning = next((warning for _, warning in self.stamps if warning), "")
        self.line(MARGIN, 36, right, 36)
        self.setFillColor(MUTED)
        origin = f"drcalc {__version__}   Inputs {self.block.fingerprint}   {name}"
        self.drawString(MARGIN, 26, fitted(self, origin, right - MARGIN - 70, 7))
        self.setFont(REGULAR, 7)
        self.drawRightString(right, 26, page)
        if warning:
            self.setFillColor(TONES["fault"])
            self.rect(MARGIN, self.size[1] - _ABOVE + 1.5, right - MARGIN, 13, stroke=0, fill=1)
            self.setFillGray(1)
            self.setFont(BOLD, 9)
            self.drawCentredString(self.size[0] / 2, self.size[1] - _ABOVE + 4.8, warning)
