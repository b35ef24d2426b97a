"""The tab that shows a trial against time, and keeps its list of stretches that are left out."""

from __future__ import annotations

from drcalc.errors import KeyPath
from drcalc.report.chart import Band
from drcalc.report.trials.log import LEFT_OUT
from drcalc.trials.logs.record import Use
from drcalc.trials.logs.stretches import typed_stretches, with_stretch
from ui.document import Document
from ui.trials.log_chart import LogChart
from ui.widgets import Card, Label, row

_HINT = "Drag across a bad stretch to leave it out. Ctrl + wheel zooms."


class LogPage(Card):
    def __init__(self, document: Document) -> None:
        super().__init__(spacing=2)
        self.document, self.chart, self.hint = document, LogChart(), Label(_HINT, tone="muted")
        self.path: KeyPath = ()
        self.put(row(self.hint, grows=0))
        self.stack.addWidget(self.chart, 1)
        self.chart.pointed.connect(lambda text: self.hint.setText(text or _HINT))
        self.chart.dragged_out.connect(self._leave_out)
        self.chart.taken_back.connect(self._take_back)

    def show_stretches(self, trial_path: KeyPath) -> None:
        """At once, while the fit is still being worked out again."""
        self.path, name = (*trial_path, "left_out"), LEFT_OUT[Use.BY_HAND][0]
        stretches = typed_stretches(self.document.get(self.path) or [])
        self.chart.show_by_hand({place: Band(*ends, name, "warning") for place, ends in stretches.items()})

    def _leave_out(self, start: float, end: float) -> None:
        self.document.set(self.path, with_stretch(self.document.get(self.path) or [], start, end), "Leave out")

    def _take_back(self, place: int) -> None:
        stretches = self.document.get(self.path)
        self.document.set(self.path, [*stretches[:place], *stretches[place + 1 :]] or None, "Take back")
