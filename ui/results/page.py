"""A scrolling page of tables, charts and remarks, which are worked out off the window's thread."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from drcalc.report.blocks import Block, Remarks, remark
from drcalc.report.chart import Chart
from drcalc.report.table import Table
from drcalc.units.display import Display
from ui.document import Document
from ui.results.card_flow import CardFlow, Flowing
from ui.results.chart_view import ChartView
from ui.results.remarks_view import RemarksView
from ui.results.table_view import TableView
from ui.widgets import Label, as_sentence, button, column, discard, fix_scroll_bars, row, scrolling
from ui.worker import Job, Runner

_SLOW_MS = 300
_View = ChartView | TableView | RemarksView
_VIEWS: dict[type, type[_View]] = {Chart: ChartView, Table: TableView, Remarks: RemarksView}


def scrolling_page(content: QWidget, name: str) -> QScrollArea:
    """Its bar always has its room, and is seen only when there is something to scroll."""
    area = scrolling(content)
    area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    area.setAccessibleName(name)
    fix_scroll_bars(area, down=True, across=False)
    bar = area.verticalScrollBar()
    bar.setEnabled(False)
    bar.rangeChanged.connect(lambda least, most: bar.setEnabled(most > least))
    return area


class Busy(QWidget):
    """A runner's progress and a button to cancel it, shown only when it is slow."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner, self.bar = runner, QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", "Stop this calculation", self._cancel)
        self.setLayout(row(Label("Working…", wraps=False), self.bar, self.cancel, margins=(0, 0, 10, 0)))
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
    """Its views are used again for the next result, so that the scroll position and any zoom stay.

    With a document, its rows and charts select elements, and its headings choose units.
    """

    def __init__(self, name: str, document: Document | None = None) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self.views: list[_View] = []
        self.leading: list[Flowing] = []
        """Cards of the owner's, above the blocks."""
        self.document, self.display = document, Display()
        self.runner = Runner(self, self._add, self._finish)
        self.busy, self.content = Busy(self.runner), CardFlow()
        self.area = scrolling_page(self.content, name)
        self.setLayout(column(self.busy, self.area, spacing=4))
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
            match = kind(self.document)
            match.setParent(self.content)
            self.views.insert(place, match)
        while self.views[place] is not match:
            discard(self.views.pop(place))
        match.show_block(block, self.display)  # type: ignore[arg-type]
        self.arrange()
        match.show()

    def _trim(self) -> None:
        """What is left of the last result must not stay beside the new one."""
        while len(self.views) > len(self.blocks):
            discard(self.views.pop())
        self.arrange()

    def arrange(self) -> None:
        self.content.cards = [*self.leading, *self.views]
        self.content.arrange()

    def _finish(self, reason: str) -> None:
        if reason:
            self._add(remark("Not worked out", as_sentence(reason)))
        self._trim()
