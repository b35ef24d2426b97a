"""A number and its unit, in one box."""

from __future__ import annotations

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, is_blank
from drcalc.project.line_editing import value_upstream
from drcalc.project.starts import starting_keys
from drcalc.units import entry
from drcalc.units.convert import find_unit
from drcalc.units.display import Amount, can_convert
from drcalc.units.kinds import NUMBER, Kind
from ui.document import Draft
from ui.forms.editors import BoxedEditor, Editor
from ui.widgets import Combo, Label, describe, restyle, row


def unit_shown(draft: Draft, stored: str, kind: Kind) -> str:
    typed = entry.typed_unit(stored, kind) if stored in draft.typed_lately else None
    return typed or entry.unit_in_set(stored, kind, draft.display)


class QuantityEditor(BoxedEditor):
    """A unit that is picked straight after typing a bare number is that number's unit. Otherwise it only converts."""

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        units = {label: label for label in entry.offered_units(declared.kind)}
        self.units = Combo(f"Unit of {declared.label}", units, look="unit")
        self.units.setEnabled(len(units) > 1)
        self.parts.addWidget(self.units)
        self.edit.setProperty("starting", False)
        self.placeholder = ""
        """Says what a blank means, where there is no default to show."""
        self._picked: tuple[str, str] | None = None
        """The set of units in use when one was picked here, and that unit."""
        self._written: object = self
        """What the text being typed was last stored as; the editor itself when nothing is being typed."""
        self._bare_in: object = None
        """The project just after a number was typed here with no unit."""
        self._own_fault = self._typed_in = ""
        self.edit.textEdited.connect(self._on_typed)
        self.edit.editingFinished.connect(self._on_finished)
        self.edit.selects_on_click = True
        self.units.on_chosen(self.on_unit)

    def fault(self) -> str:
        # The form's own reason speaks of the number as the user's locale writes it.
        return self._own_fault or super().fault()

    def write(self, value: object, *, is_typing: bool = False) -> None:
        self._written = value
        super().write(value, is_typing=is_typing)

    def to_stored(self, text: str) -> tuple[str, str]:
        return entry.to_stored(text, self.units.key, self.declared.kind, self.draft.display.decimal)

    def _on_typed(self, text: str) -> None:
        stored, fault = self.to_stored(text)
        unit = entry.typed_unit(text, self.declared.kind)
        self._own_fault = fault if text.strip() else ""
        self.draft.typed_lately.add(stored)
        self.write(stored if text.strip() else None, is_typing=True)
        if unit:
            self._picked = None
            self._lead_results(unit)
        self._bare_in = self.draft.tree if unit == "" else None
        self.units.setVisible(self.declared.kind is not NUMBER and (unit == "" or not text.strip()))

    def _lead_results(self, unit: str) -> None:
        self.draft.follow_unit(str(self.path[-1]), self.declared.kind, unit)

    def _on_finished(self) -> None:
        if not self._own_fault and self._written is not self:
            self._written = self
            is_own = any(unit.label == self.units.key for unit in self.declared.kind.units)
            is_kept = is_own and not self.edit.text().strip()
            self._picked = (self.draft.display.unit_set, self.units.key) if is_kept else None
            self.refresh()

    @property
    def is_just_typed(self) -> bool:
        """Whether the last edit of the project was a number typed here with no unit."""
        return self._bare_in is self.draft.tree

    def on_unit(self, label: str) -> None:
        kind, value = self.declared.kind, self.draft.get(self.path)
        old = entry.to_shown(str(value), kind, self.draft.display)[1]
        if not is_blank(value) and (
            self.is_just_typed or not (old and can_convert(find_unit(old, kind), find_unit(label, kind)))
        ):
            self._on_typed(self.edit.text())
        is_own = any(unit.label == label for unit in kind.units)
        self._picked = (self.draft.display.unit_set, label) if is_own else None
        self._written, self._bare_in = self, None
        self._lead_results(label)
        self.refresh()

    def refresh(self) -> None:
        value, display = self.draft.get(self.path), self.draft.display
        restyle(self.edit, "starting", self.path[-1] in starting_keys(self.draft.get(self.path[:-1])))
        if (value or None) == self._written and self._typed_in == display.unit_set:
            return
        if self._typed_in not in ("", display.unit_set):
            describe(self.edit, self.edit.accessibleName(), entry.with_own_units(self.declared.help, display))
        self._written, self._own_fault, self._typed_in = self, "", display.unit_set
        if self._picked and self._picked[0] != display.unit_set:
            self._picked = None
        self.show_value()
        self.show_placeholder()

    def show_value(self) -> None:
        value, display, kind = self.draft.get(self.path), self.draft.display, self.declared.kind
        if is_blank(value):
            self.edit.show_text("")
            self.units.choose(self._unit_when_blank())
        else:
            unit = self._picked[1] if self._picked else unit_shown(self.draft, str(value), kind)
            number, shown = entry.to_shown(str(value), kind, display, unit)
            self.edit.show_text(number)
            self.units.choose(shown or unit)
        has_own_unit = not is_blank(value) and entry.typed_unit(self.edit.text(), kind) != ""
        self.units.setVisible(kind is not NUMBER and not has_own_unit)

    def _unit_when_blank(self) -> str:
        kind, solved = self.declared.kind, self.draft.solved(self.path)
        if solved:
            return self.draft.display.label(solved.kind if isinstance(solved, Amount) else kind)
        if self._picked:
            return self._picked[1]
        like = value_upstream(self.draft.tree, self.path) or self.declared.default or ""
        return unit_shown(self.draft, str(like), kind)

    def show_placeholder(self) -> None:
        display, solved, default = self.draft.display, self.draft.solved(self.path), self.declared.default
        if isinstance(solved, Amount):
            text = f"= {display.figure(solved)}"
        elif default and not solved:
            text = entry.to_shown(default, self.declared.kind, display, self.units.key, 4)[0]
        else:
            text = "needed" if self.mark == "needed" else solved or self.placeholder
        self.edit.setPlaceholderText(text)

    def show_fault(self) -> None:
        super().show_fault()
        self.show_placeholder()


class _RangeEnd(QuantityEditor):
    def write(self, value: object, *, is_typing: bool = False) -> None:
        self._written = value
        ends = list(self.draft.get(self.path[:-1]) or ["", ""])
        ends[int(self.path[-1])] = value or ""
        self.draft.set(self.path[:-1], ends if any(ends) else None, self.declared.label, is_typing=is_typing)


class RangeEditor(Editor):
    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.ends = [_RangeEnd(draft, (*path, place), declared) for place in (0, 1)]
        for end, name in zip(self.ends, ("from", "to"), strict=True):
            end.edit.setAccessibleName(f"{declared.label}, {name}")
        self.setLayout(row(self.ends[0], Label("to", wraps=False, tone="muted"), self.ends[1]))

    def fault(self) -> str:
        return self.ends[0].fault() or self.ends[1].fault() or super().fault()

    def show_fault(self) -> None:
        super().show_fault()
        for end in self.ends:
            end.show_fault()

    def refresh(self) -> None:
        for end in self.ends:
            end.refresh()
