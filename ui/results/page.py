"""A scrolling page of tables, charts and remarks, which are worked out off the window's thread."""

from __future__ import annotations

import html

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QProgressBar, QWidget

from drcalc.report.blocks import Block, Remarks, remark
from drcalc.report.chart import Chart
from drcalc.report.table import Table
from drcalc.units.display import Display
from ui.results.chart_view import ChartView
from ui.results.table_view import TableView
from ui.widgets import Label, button, column, discard, fix_scroll_bars, order_tabs, panel, row, scrolling
from ui.worker import Job, Runner

_SLOW_MS = 300
_MOST_REMARKS = 200


class RemarksView(QWidget):
    def __init__(self, remarks: Remarks, display: Display) -> None:
        super().__init__()
        self.title, self.body = Label(bold=True), Label()
        self.body.setTextFormat(Qt.TextFormat.RichText)
        self.body.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(column(self.title, self.body, spacing=2))

    def show_block(self, remarks: Remarks, display: Display) -> None:
        self.title.setText(remarks.title)
        lines = [
            (f"<b>{html.escape(found.lead[:200])}.</b> " if found.lead else "") + html.escape(display.say(found.text))
            for found in remarks.remarks[:_MOST_REMARKS]
        ]
        if remarks.remarks[_MOST_REMARKS:]:
            lines.append(f"And {len(remarks.remarks) - _MOST_REMARKS} more, which the sheet lists.")
        self.body.setText("".join(f'<p style="margin: 3px 0">{line}</p>' for line in lines))


_VIEWS: dict[type, type[ChartView | TableView | RemarksView]] = {
    Chart: ChartView,
    Table: TableView,
    Remarks: RemarksView,
}


class Busy(QWidget):
    """A runner's progress and a button to cancel it, shown only when it is slow."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner, self.bar = runner, QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", "Stop this calculation", self._cancel)
        self.setLayout(row(Label("Working…", wraps=False), self.bar, self.cancel))
        self.hide()
        self.timer = QTimer(self, singleShot=True, interval=_SLOW_MS)
        self.timer.timeout.connect(lambda: self.setVisible(runner.is_busy))
        runner.progressed.connect(self._show_share)
        runner.finished.connect(self.hide)

    def start(self, job: Job) -> None:
        self.bar.setRange(0, 0)
        self.runner.start(job)
        self.timer.start()

    def _show_share(self, share: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(round(100 * share))

    def _cancel(self) -> None:
        self.runner.cancel()
        self.runner.finished.emit("it was cancelled")


class Page(QWidget):
    """Its views are used again for the next result, so that the scroll position and any zoom stay."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self.views: list[ChartView | TableView | RemarksView] = []
        self.display = Display()
        self.runner = Runner(self)
        self.busy, self.stack = Busy(self.runner), column(None, margin=8, spacing=12)
        self.content = panel(self.stack)
        self.area = scrolling(self.content)
        self.area.setBackgroundRole(QPalette.ColorRole.Base)
        self.area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.area.setAccessibleName(name)
        fix_scroll_bars(self.area, down=True, across=False)
        self.setLayout(column(self.busy, self.area, spacing=0))
        self.runner.found.connect(self._add)
        self.runner.finished.connect(self._finish)
        self.busy.timer.timeout.connect(self._trim)

    def work_out(self, job: Job, display: Display) -> None:
        self.blocks, self.display = [], display
        self.busy.start(job)

    def show_blocks(self, blocks: list[Block], display: Display) -> None:
        self.runner.cancel()
        self.busy.hide()
        self.blocks, self.display = [], display
        for block in blocks:
            self._add(block)
        self._finish("")

    def _add(self, block: Block) -> None:
        place, kind = len(self.blocks), _VIEWS[type(block)]
        self.blocks.append(block)
        match = next((view for view in self.views[place:] if isinstance(view, kind)), None)
        if match is None or (match is not self.views[place] and isinstance(block, Remarks)):
            match = kind(block, self.display)  # type: ignore[arg-type]
            self.views.insert(place, match)
            self.stack.insertWidget(place, match)
            order_tabs(self.content)
        while self.views[place] is not match:
            self._drop(place)
        match.show_block(block, self.display)  # type: ignore[arg-type]

    def _drop(self, place: int) -> None:
        view = self.views.pop(place)
        self.stack.removeWidget(view)
        discard(view)

    def _trim(self) -> None:
        """What is left of the last result must not stay beside the new one."""
        while len(self.views) > len(self.blocks):
            self._drop(len(self.blocks))

    def _finish(self, reason: str) -> None:
        if reason:
            self._add(remark("Not worked out", f"{reason[0].upper()}{reason[1:]}."))
        self._trim()
