"""What the font of the charts and the sheet can print."""

from __future__ import annotations

import functools
import unicodedata
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

FONT_FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
REGULAR, BOLD = FONT_FOLDER / "DejaVuSans.ttf", FONT_FOLDER / "DejaVuSans-Bold.ttf"


@functools.cache
def _codes() -> frozenset[int]:
    # The font has Arabic, Hebrew and Lao letters, but they need shaping or right-to-left order, which is not done here.
    in_font = set(FT2Font(str(REGULAR)).get_charmap()) & set(FT2Font(str(BOLD)).get_charmap())
    return frozenset(
        code for code in in_font if not 0x590 <= code < 0x10A0 and code < 0xFB1D and chr(code).isprintable()
    )


def _unprintable(character: str) -> bool:
    return not character.isspace() and ord(character) not in _codes()


def has_unprintable(text: str) -> bool:
    return not text.isascii() and any(map(_unprintable, unicodedata.normalize("NFC", text)))


def printable(text: str) -> str:
    """On one line. A character that cannot be printed becomes its code, such as [U+6C34], never an empty box."""
    if text.isascii() and text.isprintable():
        return text
    composed = unicodedata.normalize("NFC", text)
    return "".join(f"[U+{ord(c):04X}]" if _unprintable(c) else " " if c.isspace() else c for c in composed)
