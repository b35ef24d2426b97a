"""The line at a glance: its warnings, its gradient, the Prandtl-Kármán chart, its set points, stations and checks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtWidgets import QWidget

from drcalc.report import answer
from drcalc.report.blocks import Block
from drcalc.report.view import View
from ui.document import Document
from ui.results.card_flow import GAP
from ui.results.chart_view import ChartView
from ui.results.page import scrolling_page
from ui.results.remarks_view import RemarksView
from ui.results.result_grid import ResultGrid
from ui.results.table_view import TableView
from ui.widgets import Label, column
from ui.worker import Runner

if TYPE_CHECKING:
    from drcalc.report.pages.overview import Overview
    from drcalc.solving.upsets import Upset

_CHART_LINES = 10
_MOST_WARNINGS = 2
_MOST_ROWS = 7
_LETTERS_FOR_TWO_TABLES = 112


class _Board(QWidget):
    """The tables take the height that they need, and the charts have the rest."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.warnings = RemarksView(document, _MOST_WARNINGS)
        self.pipe = TableView(document, ResultGrid(document, compact=True))
        self.gradient = ChartView(document, _CHART_LINES)
        self.friction = ChartView(document, _CHART_LINES)
        self.stations = TableView(document, ResultGrid(document, compact=True, most_rows=_MOST_ROWS), is_titled=False)
        self.checks = TableView(document, ResultGrid(document, compact=True), is_titled=False)
        self.set_points = TableView(document, ResultGrid(document, compact=True, most_rows=_MOST_ROWS))
        self.nothing = Label("The line is drawn here once the case has a solution.", tone="muted")
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.nothing.setParent(self)
        self.nothing.hide()
        self.cards = self.warnings, self.pipe, self.gradient, self.friction, self.stations, self.checks, self.set_points
        for card in self.cards:
            card.setParent(self)
            card.hide()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self.arrange()
        return super().event(event)

    def arrange(self) -> None:
        width, top = self.width(), 0
        if not self.warnings.isHidden():
            self.warnings.setGeometry(0, 0, width, self.warnings.height_at(width))
            top = self.warnings.height() + GAP
        is_roomy = width >= _LETTERS_FOR_TWO_TABLES * self.fontMetrics().horizontalAdvance("n")
        if self.checks.isHidden():
            self.nothing.setGeometry(0, top, width, self.height() - top)
            self.setMinimumHeight(top)
        elif not self.pipe.isHidden():
            if not self.set_points.isHidden():
                self.set_points.setGeometry(0, top, width, self.set_points.height_at(width))
                top += self.set_points.height() + GAP
            self.friction.show()
            self.setMinimumHeight(self._for_one_pipe(top, is_roomy=is_roomy))
        else:
            self.setMinimumHeight(self._for_a_line(top) if is_roomy else self._in_one_column(top))

    def _for_a_line(self, top: int) -> int:
        """Returns the least height of the whole."""
        width, wanted = self.width(), self.stations.grid.natural_width()
        split = int(min(max(wanted + 3 * GAP, 0.42 * width), 0.56 * width))
        heights = self.stations.height_at(split), self.checks.height_at(width - split - GAP)
        # The checks keep their height as the upsets arrive, so that the charts do not jump.
        tables, left = max(*heights, (_MOST_ROWS + 1) * self.checks.grid.row_height + GAP), int(0.65 * width)
        has_set_points = not self.set_points.isHidden()
        if has_set_points:
            left = max(min(left, width - self.set_points.grid.natural_width() - 4 * GAP), width // 2)
        right = width - left - GAP
        held = self.set_points.height_at(right) if has_set_points else 0
        least = max(self.gradient.height_at(left), self.friction.height_at(right), held)
        height = max(self.height() - top - GAP - tables, least)
        self.gradient.setGeometry(0, top, left, height)
        # The set points come before the friction chart, which has a tab of its own.
        above = held + GAP * has_set_points
        self.friction.setVisible(above + self.friction.height_at(right) <= height)
        self.set_points.setGeometry(left + GAP, top, right, height if self.friction.isHidden() else held)
        self.friction.setGeometry(left + GAP, top + above, right, max(height - above, 0))
        self.stations.setGeometry(0, top + height + GAP, split, tables)
        self.checks.setGeometry(split + GAP, top + height + GAP, width - split - GAP, tables)
        return top + least + GAP + tables

    def _in_one_column(self, top: int) -> int:
        self.friction.show()
        cards = self.set_points, self.gradient, self.checks, self.stations, self.friction
        for card in (card for card in cards if not card.isHidden()):
            height = round(card.height_at(self.width()) * (1.4 if isinstance(card, ChartView) else 1))
            card.setGeometry(0, top, self.width(), height)
            top += height + GAP
        return top - GAP

    def _for_one_pipe(self, top: int, *, is_roomy: bool) -> int:
        """Its figures and its friction come first. The gradient is shown if there is room left for it."""
        width, room = self.width(), self.height() - top
        left = int(width * (0.47 if is_roomy else 0.57))
        right = width - left - GAP
        table, friction = self.pipe.height_at(left), self.friction.height_at(right)
        lower = max(self.checks.height_at(left), self.gradient.height_at(right))
        upper, has_room = max(table, friction), is_roomy and max(table, friction) + GAP + lower <= room
        self.gradient.setVisible(has_room)
        if has_room:
            upper += (room - upper - GAP - lower) // 2
            self.gradient.setGeometry(left + GAP, top + upper + GAP, right, room - upper - GAP)
            self.checks.setGeometry(0, top + upper + GAP, left, room - upper - GAP)
            self.pipe.setGeometry(0, top, left, upper)
            self.friction.setGeometry(left + GAP, top, right, upper)
            return top + table
        checks = QRect(left + GAP, 0, right, 0) if is_roomy else QRect(0, 0, width, 0)
        checks.setHeight(self.checks.height_at(checks.width()))
        under = checks.height() + GAP
        least = max(friction, table - under * is_roomy)
        height = max(room - under, least)
        self.pipe.setGeometry(0, top, left, height + under * is_roomy)
        self.friction.setGeometry(left + GAP, top, right, height)
        self.checks.setGeometry(checks.translated(0, top + height + GAP))
        return top + least + under


def _worked_out(view: View) -> Iterator[Overview]:
    # Imported here, so that the first numbers do not wait for it.
    from drcalc.report.pages.overview import overview

    yield overview(view)


class OverviewTab(QWidget):
    topic_wanted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.board, self.runner = document, _Board(document), Runner(self, self._show)
        self.area = scrolling_page(self.board, "Overview")
        self.blocks: list[Block] = []
        self.upsets: Sequence[Upset] = ()
        self.setLayout(column(self.area))
        self.board.warnings.more_wanted.connect(lambda: self.topic_wanted.emit("checks"))

    def work_out(self, view: View) -> None:
        if view.result.operation:
            self.runner.start(lambda _: _worked_out(view))
        else:
            self._show(None)

    def clear(self) -> None:
        self.runner.cancel()
        self.blocks = []
        for card in (*self.board.cards, self.board.nothing):
            card.hide()

    def show_upsets(self, upsets: Sequence[Upset]) -> None:
        self.upsets = upsets
        if self.blocks and not self.runner.is_busy and not self.board.checks.isHidden():
            self._show_checks()

    def _show_checks(self) -> None:
        from drcalc.report.pages.overview import checks_in_brief

        if result := self.document.result:
            self.blocks[-1] = table = checks_in_brief(result, self.document.display, self.upsets)
            self.board.checks.show_block(table, self.document.display)
            self.board.arrange()

    def _show(self, overview: Overview | None) -> None:
        board, display, result = self.board, self.document.display, self.document.result
        if result is None:
            return
        warnings = answer.other_warnings(result)
        shown: dict[QWidget, Block | None] = {board.warnings: warnings if warnings.remarks else None}
        if overview:
            shown |= {board.pipe: overview.pipe, board.gradient: replace(overview.gradient, note="")}
            shown |= {board.friction: overview.friction, board.stations: overview.stations}
            shown[board.set_points] = overview.set_points
        for card in board.cards:
            if block := shown.get(card):
                card.show_block(block, display)  # type: ignore[arg-type]
            card.setVisible(block is not None or (card is board.checks and overview is not None))
        board.nothing.setVisible(overview is None)
        self.blocks = [block for block in shown.values() if block]
        if overview:
            board.gradient.title.setToolTip(display.say(overview.gradient.note))
            self.blocks.append(warnings)
            self._show_checks()
        board.arrange()
