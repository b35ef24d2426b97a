"""How each role is drawn. Every series differs in line or marker as well as in colour, so that it prints in grey."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.report.plot.shapes import Dots, Palette, Shape, Stroke

_DASHES = ((6, 2), (1.5, 1.5), (6, 2, 1, 2, 1, 2), (11, 2), (3.5, 3.5), (1, 3), ())


def _polygon(corners: int, turn: float = 0.0, waist: float = 1.0) -> Array:
    angles = 2 * np.pi * (np.arange(corners) + turn) / corners
    radii = np.where(np.arange(corners) % 2, waist, 1)
    return np.column_stack([radii * np.sin(angles), -radii * np.cos(angles)])


CIRCLE, _SQUARE, _TRIANGLE, _CROSS = _polygon(20), _polygon(4, 0.5), _polygon(3), _polygon(8, 1, 0.4)
_MARKERS = (CIRCLE, 1.2 * _polygon(4), 1.3 * _TRIANGLE, -1.3 * _TRIANGLE, 1.2 * _SQUARE, 1.4 * _polygon(10, 0, 0.5))


@dataclass(frozen=True, eq=False)
class Style:
    """Sizes are shares of the font's."""

    colour: str
    width: float = 0.0
    dashes: tuple[float, ...] = ()
    marker: Array | None = None
    edge: str | None = None
    layer: int = 1

    def shape(self, x: Array, y: Array, size: float, *, is_clipped: bool = True) -> Shape:
        if self.marker is None:
            return Stroke(x, y, self.colour, self.width * size, self.dashes, is_clipped)
        return Dots(x, y, self.marker * size, self.colour, self.edge)


def styles(palette: Palette) -> dict[str, Iterator[Style]]:
    colours = itertools.cycle((palette.treated, *palette.others))
    others = zip(itertools.cycle(palette.others), _DASHES)
    roles = {
        "treated": [Style(palette.treated, 0.21, layer=2)],
        "untreated": [Style(palette.ink, 0.105, (4, 2.2), layer=3)],
        "limit": [Style(palette.limit, 0.11, dashes) for dashes in ((7, 2, 1.2, 2), _DASHES[2], _DASHES[5])],
        "guide": [Style(palette.faint, 0.08, dashes) for dashes in ((1.2, 2.2), (), (5, 4))],
        "other": [Style(colour, 0.14, dashes) for colour, dashes in others],
        "ground": [Style(palette.rule, 0.06, layer=0)],
        "slack": [Style(palette.limit, 0.5, layer=4)],
        # Under a pixel wide, since Qt is many times slower to paint a wider line that zigzags.
        "measured": [Style(palette.ink, 0.07)],
        "bars": [Style(palette.treated)],
        "duty": [Style(palette.treated, marker=0.42 * CIRCLE, edge=palette.ink, layer=6)],
        "baseline": [Style(palette.paper, marker=0.45 * _SQUARE, edge=palette.ink, layer=5)],
        "onset": [Style(palette.others[0], marker=0.52 * _TRIANGLE, edge=palette.ink, layer=5)],
        "critical": [Style(palette.limit, marker=0.6 * _CROSS, edge=palette.ink, layer=5)],
        "dots": [Style(next(colours), marker=0.27 * marker, layer=4) for marker in _MARKERS],
    }
    return {role: itertools.cycle(choices) for role, choices in roles.items()}
