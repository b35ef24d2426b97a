"""The working: each equation in full once, for the element that governs, and the others as columns of a table."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from reportlab.platypus import Flowable, LongTable, Paragraph

from drcalc.report.table import Table
from drcalc.report.workings import tables, workings
from drcalc.report.workings.balance import WHOLE_LINE, what_binds
from drcalc.report.workings.liquid import LIQUID
from drcalc.sheet import styles
from drcalc.sheet.blocks import NO_LONE_ROW, RULED, Typesetter, heading, on_pages, section_over
from drcalc.sheet.columns import given_symbols, side_by_side
from drcalc.sheet.equations import Equation, symbol_markup
from drcalc.sheet.numbers import UNIT_MARKS, numbers_put_in, printed_result, working_display
from drcalc.sheet.references import References
from drcalc.sheet.styles import grey, safe, shortened, text
from drcalc.solving.result import Result
from drcalc.units.display import Display
from drcalc.working import ASSUMPTION, Step, Working

_HOW_TO_READ = (
    "Key each line as it stands: a factor in [square brackets] converts the units. f is Fanning's factor, a quarter of "
    "Darcy's. A symbol on both sides was found by iteration, and is put in as a check. A curve is read by "
    "shape-preserving cubics (PCHIP), or by the parabola through a pump's three points."
)
_SHARES = (0.045, 0.255, 0.205, 0.495)
_MOST_COLUMNS = 5
_UNIT = re.compile(f" ?{UNIT_MARKS[0]}.*?{UNIT_MARKS[1]}| \\[")
Key = tuple[str, str, str]


def _key(step: Step) -> Key:
    """Sums of different lengths are the same step."""
    formula = "" if step.formula.startswith("dp_1") else step.formula
    return step.symbol, formula, "" if formula else step.title


@dataclass
class WorkingPages:
    """One serves a whole sheet, so that a later case refers to the equations of an earlier one by their numbers."""

    references: References
    numbers: dict[Key, int] = field(default_factory=dict)
    explained: set[str] = field(default_factory=set)
    in_full_already: set[tuple[Result, str, str]] = field(default_factory=set)
    """Of each working that needs no place in the appendix: its result, group and title."""

    def of_case(self, title: str, result: Result, setter: Typesetter) -> Iterator[Flowable]:
        note = text("A number in brackets is that of an equation above." if self.numbers else _HOW_TO_READ, styles.NOTE)
        parts = list(self._parts(result, replace(setter, display=working_display(setter.display))))
        yield from section_over(title, [note, *parts], setter.width)

    def _parts(self, result: Result, setter: Typesetter) -> Iterator[Flowable]:
        assert result.operation
        operation, display = result.operation, setter.display
        for group, members in itertools.groupby(workings(result), lambda working: working.group):
            if group == LIQUID:
                yield from self._liquid(result, next(members), setter)
                continue
            if group != WHOLE_LINE:
                yield from self._group(result, list(members), setter)
                continue
            yield from setter.blocks([tables.fittings_table(operation, self.references.cite)])
            by_place = tables.ratings_table, tables.stretch_table, tables.pressures_down_the_line
            yield from setter.blocks(self._noted_once(table(operation, display)) for table in by_place)
            self.in_full_already.add((result, group, group))
            yield from self.in_full(next(members), setter)
        if binding := what_binds(result):
            yield text(display.say(binding), lead="What fixes the answer")

    def _liquid(self, result: Result, working: Working, setter: Typesetter) -> Iterator[Flowable]:
        """Cases mostly share it."""
        self.in_full_already.add((result, LIQUID, working.title))
        if (key := repr(working)) not in self.explained:
            self.explained.add(key)
            yield from self.in_full(working, setter)

    def _noted_once(self, table: Table) -> Table:
        note = str(table.note)
        if note in self.explained:
            return replace(table, note="")
        self.explained.update([note] if table.rows else [])
        return table

    def _group(self, result: Result, members: list[Working], setter: Typesetter) -> Iterator[Flowable]:
        group, others = members[0].group, []
        for working in members:
            new = [step for step in working.steps if _key(step) not in self.numbers]
            # An equation that is used twice, as between two tested doses, has no one place in a column.
            repeats = len(set(map(_key, working.steps))) < len(working.steps)
            if repeats or 2 * len(new) >= len(working.steps):
                self.in_full_already.add((result, group, working.title))
                yield from self.in_full(working, setter)
                continue
            others.append(working)
            if new:
                yield from self.in_full(replace(working, title=f"{working.title}: its own steps", steps=new), setter)
        in_line = [part.name for part in result.case.line]
        others.sort(key=lambda working: in_line.index(working.title))
        title = group if len(others) == len(members) else f"The other {group.lower()}"
        for start in range(0, len(others), _MOST_COLUMNS):
            yield from side_by_side(title, others[start : start + _MOST_COLUMNS], self._number, setter)

    def _new_symbols(self, working: Working) -> list[Flowable]:
        new = [name for name in given_symbols(working) if name not in self.explained]
        self.explained.update(new)
        said = "; ".join(f"{symbol_markup(name)} {working.meanings[name]}" for name in new)
        return [Paragraph(f"{said}.", styles.NOTE)] if said else []

    def _number(self, step: Step) -> str:
        return f"({self.numbers.setdefault(_key(step), len(self.numbers) + 1)})"

    def in_full(self, working: Working, setter: Typesetter) -> Iterator[Flowable]:
        widths = [share * setter.width for share in _SHARES]
        rows: list[list[Any]] = []
        style: list[Any] = [*RULED, ("RIGHTPADDING", (0, 0), (0, -1), 0)]
        source = ""
        for step in working.steps:
            equation, numbers = Equation(step), _numbers(step, setter.display)
            # A run of steps from one work cites it once, but every assumption is marked.
            cited = self.references.cite(step.source) if step.source == ASSUMPTION or step.source != source else ""
            source = step.source
            title = Paragraph(f"{safe(shortened(step.title, 160))} {grey(safe(cited))}", styles.CELL)
            if equation.natural_width > widths[2]:
                style.append(("SPAN", (2, len(rows)), (3, len(rows))))
            cells = [[equation, numbers], ""] if equation.natural_width > widths[2] else [equation, numbers]
            rows.append([text(self._number(step), styles.CELL_HEAD), title, *cells])
        symbols = self._new_symbols(working)
        is_short = len(rows) <= 5
        steps = LongTable(rows, widths, style=style + [NO_LONE_ROW] * (not is_short), hAlign="LEFT")
        yield from on_pages([heading(working.title), steps, *symbols], is_short=is_short)


def _numbers(step: Step, display: Display) -> Paragraph:
    def marked(words: str) -> str:
        before, after = grey("|").split("|")
        # A unit stays on the line of its number.
        unbroken = _UNIT.sub(lambda match: match[0].replace(" ", "\u00a0"), safe(words))
        return unbroken.replace(UNIT_MARKS[0], before).replace(UNIT_MARKS[1], after)

    keyed = numbers_put_in(step, display)
    figure, space, unit = printed_result(step, display).partition("\u00a0")
    result = f"=\u00a0{styles.bold(figure)}{space}{marked(unit)}"
    return Paragraph(f"= {marked(keyed)} {result}" if keyed else result, styles.CELL)
