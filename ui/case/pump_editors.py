"""Editors that only a pump station has."""

from __future__ import annotations

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, declared_fields, is_blank
from drcalc.fields.reader import Reader
from drcalc.project.elements.pump import PumpSpec
from drcalc.project.elements.pump_speeds import speed_in
from drcalc.project.unknowns import PLAN, unknown_of
from ui.document import Document, Draft
from ui.forms.editors import Editor, TickEditor
from ui.forms.quantity_editor import QuantityEditor
from ui.widgets import Check, Label, describe, row

_FIELDS = declared_fields(PumpSpec)
# The words and the tip of each: as a rule, and then in a cheapest operation.
_RUNNING = (
    ("Running", "Untick it to stop the station. The flow then bypasses it, and the additive survives."),
    ("Plan may run it", "Untick it if the station is out of service. The cheapest operation then leaves it out."),
)
_UNITS = (
    ("Units running", "Equal pumps. Those that stand by are under More."),
    ("Units installed", "The cheapest operation chooses how many of them run. One given by its head runs all or none."),
)


def units_label(document: Document) -> tuple[str, str]:
    return _UNITS[unknown_of(document.case) == PLAN]


class RunningEditor(TickEditor):
    """The file says that a station is switched off; the tick says that it is not."""

    draft: Document

    def __init__(self, document: Document) -> None:
        super().__init__(document, (), _FIELDS["switched_off"])
        self.box = Check(*_RUNNING[0])
        self.box.clicked.connect(lambda is_running: self.draft.set(self.path, not is_running or None, "Running"))
        self.setLayout(row(self.box))

    def refresh(self) -> None:
        words, tip = _RUNNING[unknown_of(self.draft.case) == PLAN]
        self.box.setText(words)
        describe(self.box, words, tip)
        self.box.setChecked(not self.draft.get(self.path))


class UnitsEditor(Editor):
    """The pumps in series and in parallel, in one row."""

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.counts = {key: QuantityEditor(draft, (*path[:-1], key), _FIELDS[key]) for key in ("series", "parallel")}
        for key, count in self.counts.items():
            count.parts.addWidget(Label(f"in {key}", wraps=False, tone="muted"))
            count.parts.addSpacing(7)
        self.setLayout(row(*self.counts.values()))

    @property
    def paths(self) -> list[KeyPath]:
        return [count.path for count in self.counts.values()]

    def part_at(self, path: KeyPath) -> Editor:
        return self.counts[str(path[-1])]

    def refresh(self) -> None:
        for count in self.counts.values():
            count.refresh()

    def show_fault(self) -> None:
        super().show_fault()
        for count in self.counts.values():
            count.show_fault()


class SpeedEditor(QuantityEditor):
    """Between rpm, % and Hz it converts by the pump's own rating."""

    draft: Document

    def on_unit(self, label: str) -> None:
        pump, key = self.draft.get(self.path[:-1]), str(self.path[-1])
        is_to_convert = not (self.is_just_typed or is_blank(pump.get(key)))
        if is_to_convert and (converted := speed_in(Reader(PumpSpec(**pump)), key, label)):
            self._picked = None
            self.draft.set(self.path, converted, self.declared.label)
            self.refresh()
        else:
            super().on_unit(label)

    def show_placeholder(self) -> None:
        super().show_placeholder()
        operation = self.draft.result and self.draft.result.operation
        if self.draft.solved(self.path) and operation and self.path[-2] not in operation.case.running_pumps:
            self.edit.setPlaceholderText("stopped")
