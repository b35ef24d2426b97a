"""What a laid-out chart is made of. x runs to the right and y down, in the unit that the font's size is given in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array


@dataclass(frozen=True)
class Palette:
    paper: str = "#ffffff"
    ink: str = "#1b2430"
    faint: str = "#5c6675"
    rule: str = "#aab2bd"
    grid: str = "#e9ecf1"
    ground: str = "#dde1e7"
    treated: str = "#0b5cad"
    limit: str = "#b3261e"
    warning: str = "#935700"
    others: tuple[str, ...] = ("#17753f", "#935700", "#7a4bb0", "#00798c", "#a3286d")
    liquids: tuple[str, ...] = ("#f1f3f6", "#f8ebc9", "#a3d6b8", "#b49fdb", "#f9d9d5", "#7fc3d1")
    amounts: tuple[str, ...] = ("#f1f3f6", "#dbe9f9", "#bfd9f5", "#a0c6f0", "#80b2ea")
    band: str = "#e2e3e6"
    warning_band: str = "#ece1d1"


LIGHT = Palette()
DARK = Palette(
    paper="#21252c",
    ink="#e8ebf0",
    faint="#a3adbb",
    rule="#5b6470",
    grid="#2e343d",
    ground="#39404b",
    treated="#79b8ff",
    limit="#ff9188",
    warning="#f0b450",
    others=("#62cf8f", "#f0b450", "#c5a3ff", "#5fd0e0", "#f59ac8"),
    liquids=("#2b313a", "#5e4a1e", "#24543a", "#4a3a6b", "#66332e", "#1f515b"),
    amounts=("#2b313a", "#243a56", "#27486f", "#2a5688", "#2d64a1"),
    band="#383e46",
    warning_band="#463f32",
)


@dataclass(frozen=True)
class Font:
    size: float
    width: Callable[[str, bool], float]
    """Of a text, and whether it is bold."""
    printable: Callable[[str], str] = str

    def fitted(self, text: str, room: float, *, bold: bool = False) -> str:
        """On one line, and cut short if need be."""
        text = self.printable(" ".join(text[:200].split()))
        while len(text) > 1 and (width := self.width(text, bold)) > room:
            text = text[: max(min(int(len(text) * room / width), len(text) - 2), 0)].rstrip() + "…"
        return text


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def inside(self, x: Array, y: Array) -> Array:
        """The points that are in it or on its edge, a row for each."""
        is_inside = (x >= self.left - 1) & (x <= self.right + 1) & (y >= self.top - 1) & (y <= self.bottom + 1)
        return np.column_stack([x[is_inside], y[is_inside]])


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line, which breaks at NaN."""

    x: Array
    y: Array
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    """On and off, in widths of the line."""
    is_clipped: bool = True


@dataclass(frozen=True, eq=False)
class Patch:
    x: Array
    y: Array
    colour: str
    is_clipped: bool = True


@dataclass(frozen=True, eq=False)
class Dots:
    x: Array
    y: Array
    outline: Array
    """The corners of one dot, about its middle."""
    colour: str
    edge: str | None


@dataclass(frozen=True)
class Words:
    text: str
    x: float
    y: float
    """Where the text starts, and the middle of its height."""
    colour: str
    is_bold: bool = False
    is_upright: bool = False
    """Read from the bottom up."""


Shape = Stroke | Patch | Dots | Words
