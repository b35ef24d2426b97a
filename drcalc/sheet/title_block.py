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

from drcalc import __version__
from drcalc.errors import InputError
from drcalc.project.files import fingerprint
from drcalc.project.tree import Tree
from drcalc.sheet.styles import BOLD, REGULAR, shortened

MARGIN = 42.0
_ROW = 23.0
TOP = 28 + 3 * _ROW + 6
BOTTOM = 44.0
_LOGO_WIDTH = 84.0
_LARGEST_LOGO_PIXELS = 25e6


class CaseStart(Flowable):
    """Tells the pages from here on which case they show, and whether it is valid."""

    def __init__(self, name: str, warning: str) -> None:
        super().__init__()
        self.stamp = name, warning

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return 0, 0

    def draw(self) -> None:
        self.canv.stamp = self.stamp  # type: ignore[attr-defined]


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
    given = {"date": datetime.date.today().isoformat(), "title": tree.get("title", "")}
    given |= {key: value for key, value in tree.get("sheet", {}).items() if value}
    layout = (
        (("Company", "company", 0.36), ("Project", "title", 0.64)),
        (
            ("Client", "client", 0.36),
            ("Calculation", "number", 0.32),
            ("Revision", "revision", 0.13),
            ("Date", "date", 0.19),
        ),
        (
            ("Prepared by", "prepared_by", 0.36),
            ("Checked by", "checked_by", 0.32),
            ("Approved by", "approved_by", 0.32),
        ),
    )
    rows = tuple(tuple((label, given.get(key, ""), share) for label, key, share in row) for row in layout)
    return TitleBlock(rows, read_logo(given["logo"]) if "logo" in given else None, fingerprint(tree))


def _fitted(canvas: Canvas, words: str, x: float, y: float, width: float, size: float, font: str = REGULAR) -> None:
    """Smaller, and then cut short, where it does not fit."""
    words = shortened(words, 300)
    size = max(min(size, size * width / max(stringWidth(words, font, size), 1)), 6)
    while stringWidth(words, font, size) > width + 0.01:
        words = words[:-2] + "…"
    canvas.setFont(font, size)
    canvas.drawString(x, y, words)


class SheetCanvas(Canvas):
    """Holds its pages back until it knows how many there are."""

    def __init__(self, block: TitleBlock, *arguments: Any, **options: Any) -> None:
        options["initialFontName"] = REGULAR
        super().__init__(*arguments, **options)
        self.block, self.stamp, self.size = block, ("", ""), options["pagesize"]
        self.held: list[dict[str, Any]] = []

    def showPage(self) -> None:
        self.held.append(dict(self.__dict__))
        self._startPage()  # type: ignore[attr-defined]

    def save(self) -> None:
        for number, page in enumerate(self.held, 1):
            self.__dict__.update(page)
            self._draw_title_block()
            self._draw_footer(f"Page {number} of {len(self.held)}")
            super().showPage()
        super().save()

    def _draw_title_block(self) -> None:
        left, top = MARGIN, self.size[1] - 28
        self.setLineWidth(0.5)
        if self.block.logo:
            self.rect(left, top - 3 * _ROW, _LOGO_WIDTH, 3 * _ROW)
            box = left + 4, top - 3 * _ROW + 4, _LOGO_WIDTH - 8, 3 * _ROW - 8
            self.drawImage(self.block.logo, *box, mask="auto", preserveAspectRatio=True)
            left += _LOGO_WIDTH
        for number, row in enumerate(self.block.rows, 1):
            x, y = left, top - number * _ROW
            for label, words, share in row:
                width = share * (self.size[0] - MARGIN - left)
                self.rect(x, y, width, _ROW)
                _fitted(self, label, x + 3, y + _ROW - 7.5, width - 6, 6)
                _fitted(self, words, x + 3, y + 4.5, width - 6, 8.5, BOLD if number == 1 else REGULAR)
                x += width

    def _draw_footer(self, page: str) -> None:
        (name, warning), right = self.stamp, self.size[0] - MARGIN
        self.line(MARGIN, 36, right, 36)
        _fitted(
            self, f"drcalc {__version__}   Inputs {self.block.fingerprint}   {name}", MARGIN, 26, right - MARGIN - 70, 7
        )
        self.setFont(REGULAR, 7)
        self.drawRightString(right, 26, page)
        if warning:
            self.rect(MARGIN, self.size[1] - 26, right - MARGIN, 13, fill=1)
            self.setFillGray(1)
            self.setFont(BOLD, 9)
            self.drawCentredString(self.size[0] / 2, self.size[1] - 22.5, warning)
