"""Carries a loop's readings to another bore."""

from __future__ import annotations

from drcalc.fields.reader import Reader
from drcalc.report.blocks import remark
from drcalc.report.trials.scale_up import scale_up_blocks
from drcalc.trials.reduction import Reduced
from drcalc.trials.scale_up import TargetSpec, read_target
from drcalc.units.display import Display
from ui.document import Draft
from ui.forms.form import Form
from ui.results.page import Page
from ui.widgets import Card, Label


class ScaleUp(Card):
    """The new bore. The results go on `page`."""

    def __init__(self, display: Display) -> None:
        super().__init__(Label("Scale up", bold=True), spacing=4)
        self.page, self.draft = Page("Scale-up"), Draft({}, display, self)
        self.reduced: Reduced | None = None
        self.put(Form(self.draft, TargetSpec))
        self.draft.changed.connect(self._carry)

    def show_readings(self, reduced: Reduced, display: Display) -> None:
        self.reduced, self.draft.display = reduced, display
        self.draft.changed.emit()

    def _carry(self) -> None:
        reduced, duct = self.reduced, None
        with self.draft.marking():
            duct = read_target(Reader(TargetSpec(**self.draft.tree))) if self.draft.tree else None
        if reduced and duct:
            self.page.work_out(lambda _: scale_up_blocks(reduced, duct), self.draft.display)
        else:
            self.page.show_blocks([remark("Scale-up", "Enter the new bore, on the left.")], self.draft.display)
