"""Elements that follow the same steps, as the columns of one table."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from reportlab.platypus import Flowable, LongTable, Paragraph

from drcalc.sheet import styles
from drcalc.sheet.blocks import GUTTER, HEADED, RULED, Typesetter, heading, measure, on_pages
from drcalc.sheet.equations import symbol_markup
from drcalc.sheet.numbers import DIGITS
from drcalc.sheet.styles import grey, safe, shortened, text, varied
from drcalc.units.display import Display
from drcalc.working import Step, Working

_TITLE = re.compile(r"(.*?)((?: \([^()]*\))?(?:, at the start)?)", re.DOTALL)
_NUMBER_WIDTH = 23.0
_LEAST_LABEL = 105.0


@dataclass
class _Row:
    number: str
    """Of its equation. Empty for what is given."""
    symbol: str
    label: str
    unit: str
    figures: dict[int, str] = field(default_factory=dict)


def given_symbols(working: Working) -> dict[str, Step]:
    """The symbols that no step of it gives, each with the first step that uses it."""
    first_uses: dict[str, Step] = {}
    worked_out = set[str]()
    for step in working.steps:
        worked_out.add(step.symbol)
        for name in step.inputs:
            if name in working.meanings and name not in worked_out:
                first_uses.setdefault(name, step)
    return first_uses


def _brief(title: str) -> str:
    """The step in full says the rest, but not at which place or dose this one is."""
    main, where = _TITLE.fullmatch(title).groups()  # type: ignore[union-attr]
    return main.replace(":", ",").split(",")[0] + where


def _brief_meaning(meaning: str) -> str:
    return meaning.partition(", which")[0]


def _rows(members: Sequence[Working], number: Callable[[Step], str], display: Display) -> list[_Row]:
    rows: dict[tuple[str, str, str], _Row] = {}
    for place, working in enumerate(members):
        entries = [
            ("", name, _brief_meaning(working.meanings[name]), s.values[name], s.kinds[name])
            for name, s in given_symbols(working).items()
        ]
        entries += [(number(s), s.symbol, _brief(s.title), s.result, s.kind) for s in working.steps]
        for mark, symbol, label, value, kind in entries:
            row = rows.setdefault((mark, symbol, label), _Row(mark, symbol, label, display.label(kind)))
            own_unit = f" {display.label(kind)}" if display.label(kind) != row.unit else ""
            row.figures[place] = display.number(value, kind, DIGITS) + own_unit
    return sorted(rows.values(), key=lambda row: bool(row.number))


def _in_a_line(row: _Row) -> str:
    number, unit = (words and grey(safe(words)) for words in (row.number, row.unit))
    return "\u00a0".join(filter(None, [number, symbol_markup(row.symbol), "=", row.figures[0], unit]))


def side_by_side(
    title: str, members: Sequence[Working], number: Callable[[Step], str], setter: Typesetter
) -> list[Flowable]:
    """What is the same for them all is said once, in a line above the table."""
    rows, count = _rows(members, number, setter.display), len(members)
    same = [row for row in rows if len(row.figures) == count and len(set(row.figures.values())) == 1]
    same = same if count > 1 else [row for row in same if not row.number]
    said = "; ".join(map(_in_a_line, same))
    parts = [heading(title if count > 1 else members[0].title)]
    names = shortened(", ".join(working.title for working in members), 200)
    parts += [Paragraph(f"{safe(f'For {names}: ' if count > 1 else 'Given: ')}{said}.", styles.CELL)] * bool(same)
    if differing := [row for row in rows if row not in same]:
        parts.append(_table(differing, [shortened(working.title, 40) for working in members], setter))
    return on_pages(parts, is_short=len(differing) <= 10)


def _table(rows: list[_Row], names: list[str], setter: Typesetter) -> Flowable:
    """Where it is narrow, its second half goes beside its first."""
    right, count = varied(styles.CELL, to_right=True), len(names)
    figures = [max(measure(row.figures.get(place, "")) for row in rows) for place in range(count)]
    widths = [
        max(width, *(measure(word[:10]) for word in name.split())) for width, name in zip(figures, names, strict=True)
    ]
    top: list[Any] = ["", "", *(text(name, varied(styles.CELL_HEAD, to_right=True)) for name in names)]
    body: list[list[Any]] = []
    for row in rows:
        unit = grey(f" ({safe(row.unit)})") if row.unit else ""
        label = f"{safe(row.label[0].upper() + row.label[1:])}, {symbol_markup(row.symbol)}{unit}"
        cells = (text(row.figures.get(place, "–"), right) for place in range(count))
        body.append([text(row.number, styles.CELL_HEAD), Paragraph(label, styles.CELL), *cells])
    style = [*RULED, ("RIGHTPADDING", (0, 0), (0, -1), 0)]
    if len(body) > 2 and setter.half.width - _NUMBER_WIDTH - sum(widths) >= _LEAST_LABEL:
        half, second = -(-len(body) // 2), len(top) + 1
        pairs = itertools.zip_longest(body[:half], body[half:], fillvalue=[""] * len(top))
        widths = [_NUMBER_WIDTH, setter.half.width - _NUMBER_WIDTH - sum(widths), *widths]
        style += [(f"{side}PADDING", (second, 0), (second, -1), 0) for side in ("LEFT", "RIGHT")]
        body, top, widths = [[*a, "", *b] for a, b in pairs], [*top, "", *top], [*widths, GUTTER, *widths]
    else:
        widths = [max(width, min(75.0, setter.width / 2 / count)) for width in widths]
        widths = [_NUMBER_WIDTH, setter.width - _NUMBER_WIDTH - sum(widths), *widths]
    heads = int(count > 1)
    return LongTable([top] * heads + body, widths, style=style + HEADED * heads, repeatRows=heads, hAlign="LEFT")
