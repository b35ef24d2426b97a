"""What is to be found, the flow, the two ends, the liquid, and a design's margins."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt

from drcalc.errors import InputError, KeyPath
from drcalc.fields.declare import Declared, declared_fields
from drcalc.line.case import PREDICTIONS
from drcalc.project.case_spec import CaseSpec, EndSpec
from drcalc.project.ends import end_way, is_up_to_maop, with_end_way
from drcalc.project.line_editing import flow_at_velocity
from drcalc.project.starts import FIRST_GAIN
from drcalc.project.unknowns import as_typed, is_gain, unknown_of
from drcalc.units import entry, kinds
from drcalc.units.display import Amount, Phrase
from ui.case.caution_rows import CautionRows
from ui.case.liquid_form import LiquidFold
from ui.document import Document
from ui.forms.editors import ChoiceEditor
from ui.forms.quantity_editor import QuantityEditor
from ui.forms.rows import Rows
from ui.widgets import Combo, Label, button, first_field, order_tabs, panel, row

_END_TIP = "A point in the pipe, or a tank by its pressure or its level. A tank adds its loss to the pipe's fittings."
_FLOW_TIP = "Or type a velocity, such as 2 m/s."
_GAIN = {"%": "% over capacity"}
_MEANINGS = {
    "inlet_pressure": "The pressure that it takes to carry this flow",
    "outlet_pressure": "The pressure that is left at this flow",
    "flow": "The flow between these pressures, whether or not it keeps the limits",
    "capacity": "The most that the line carries within every limit",
    "dose": "The least additive that gives this flow within every limit",
    "cheapest_operation": "Which of your pumps to run, how fast, and with how much DRA, for this flow at least cost",
    "cheapest_dose": "The Thesis's study for pumps not yet chosen: the dose and the head that cost least. "
    "For pumps with curves, use Cheapest operation",
    "set_points": "The pressures to hold for this flow within every limit, with the units and the doses as they are",
    "pump_head": "The head, the power and the motor for this flow",
    "pump_speed": "The speed at which the pump's curve gives this flow",
    "pump_trim": "The impeller diameter at which the pump's curve gives this flow",
    "diameter": "The smallest bore for this flow: of the selected pipe, or else of all",
}


class _UnknownEditor(ChoiceEditor):
    draft: Document

    def refresh(self) -> None:
        super().refresh()
        for place in range(self.box.count()):
            self.box.setItemData(place, _MEANINGS.get(self.box.itemData(place)), Qt.ItemDataRole.ToolTipRole)

    def choose(self, key: str) -> None:
        if key != unknown_of(self.draft.case):
            self.draft.find(key)


class _DutyEditor(QuantityEditor):
    """While it is solved for it shows the answer, and only its unit can be changed."""

    def refresh(self) -> None:
        super().refresh()
        is_idle = bool(self.draft.solved(self.path)) and self.draft.get(self.path) is None
        if is_idle != self.edit.isReadOnly():
            self.edit.setReadOnly(is_idle)
            self.update()


class _FlowEditor(_DutyEditor):
    """It takes a velocity too, and for a dose a share over the untreated capacity, such as +20 %."""

    draft: Document

    def __init__(self, document: Document, path: KeyPath, declared: Declared) -> None:
        super().__init__(document, path, replace(declared, help=f"{declared.help} {_FLOW_TIP}"))
        self._flows = {label: label for label in entry.offered_units(declared.kind)}

    def to_stored(self, text: str) -> tuple[str, str]:
        decimal = self.draft.display.decimal
        is_bare = entry.typed_unit(text, self.declared.kind) == ""
        if entry.typed_unit(text, kinds.FRACTION) == "%" or (self.units.key in _GAIN and is_bare):
            stored, fault = entry.to_stored(text, "%", kinds.FRACTION, decimal)
            return "+" * stored[:1].isdigit() + stored, fault
        try:
            flow = flow_at_velocity(self.draft.case, text, self.draft.display)
        except InputError as error:
            return super().to_stored(text)[0], str(error)
        return (flow, "") if flow else super().to_stored(text)

    def on_unit(self, label: str) -> None:
        result, was_gain = self.draft.result, is_gain(self.draft.get(self.path))
        if self.is_just_typed or (label not in _GAIN and not was_gain):
            super().on_unit(label)
        elif label not in _GAIN:
            self.draft.follow_unit("flow", self.declared.kind, label)
            self.fix()
        elif not was_gain:
            gain = result and result.flow_increase
            typed = "+" + as_typed(Amount(gain, kinds.FRACTION), self.draft.display) if gain and gain > 1e-4 else None
            self.draft.set(self.path, typed or FIRST_GAIN, self.declared.label)

    def fix(self) -> None:
        """A share over the untreated capacity becomes the flow that it now stands for."""
        case = self.draft.result and self.draft.result.case
        flow = as_typed(Amount(case.flow, kinds.FLOW), self.draft.display) if case and case.flow_before_gain else None
        self.draft.set(self.path, flow, self.declared.label)

    def show_value(self) -> None:
        value = self.draft.get(self.path)
        self.units.offer((_GAIN if is_gain(value) or unknown_of(self.draft.case) == "dose" else {}) | self._flows)
        if is_gain(value):
            self.edit.show_text(str(value).strip().removesuffix("%").strip().replace(".", self.draft.display.decimal))
            self.units.choose("%")
            self.units.show()
        else:
            super().show_value()


class DutyForm(Rows):
    def __init__(self, document: Document) -> None:
        super().__init__(document, document.case_path)
        self.document = document
        path, fields = document.case_path, declared_fields(CaseSpec)
        self.add("solve_for", _UnknownEditor(document, (*path, "solve_for"), fields["solve_for"]), place=0)
        self.add("flow", _FlowEditor(document, (*path, "flow"), fields["flow"]), place=1)
        self.capacity = Label(tone="muted", wraps=False)
        fix = button("Fix as a flow", "Type this flow in its place, so that no change moves it", self._fix, "link")
        self.target = panel(row(self.capacity, fix, grows=0))
        self.insert(self.target, place=1)
        self.ends: dict[str, Combo] = {}
        for place, end in ((3, "inlet"), (5, "outlet")):
            self.ends[end] = self._add_end(end, "pressure", place)
            self.editor(f"{end}_pressure").stands_for = [(*path, end, "kind")]
        self.add_fold(LiquidFold(document, (*path, "fluid")))
        self.caution = CautionRows(self, document, place=7)
        document.calculated.connect(self._on_calculated)
        self.refresh()

    def _fix(self) -> None:
        flow = self.editor("flow")
        assert isinstance(flow, _FlowEditor)
        flow.fix()

    def _on_calculated(self) -> None:
        if self.is_attached:
            self._show_target()
            self.caution.refresh()

    def _show_target(self) -> None:
        """It keeps its place while a result is awaited, so that the fields under it do not move."""
        document = self.document
        self.target.setVisible(is_gain(document.case.get("flow")))
        capacity = document.result and document.result.case.flow_before_gain
        if document.outcome:
            over = Phrase("Over {} with no DRA", Amount(capacity, kinds.FLOW, rounded="down")) if capacity else ""
            self.capacity.setText(document.display.say(over))
        self.target.setEnabled(bool(capacity))

    def _add_end(self, end: str, key: str, place: int) -> Combo:
        name = end.capitalize()
        ways = {"pipe": f"{name} pressure", "tank": f"{name} tank", "level": f"{name} tank level"}
        label = Combo(f"How the {end} is given", ways, _END_TIP, look="label")
        label.on_chosen(partial(self._set_end, end))
        declared = replace(declared_fields(EndSpec)[key], label=f"{name} {key}")
        editor = _DutyEditor(self.document, (*self.document.case_path, end, key), declared)
        self.add(f"{end}_{key}", editor, label, place)
        return label

    def _set_end(self, end: str, way: str) -> None:
        self.document.set(self.document.case_path, with_end_way(self.document.case, end, way), f"Kind of {end}")
        if way == "level":
            first_field(self.editor(f"{end}_level")).setFocus(Qt.FocusReason.TabFocusReason)

    def refresh(self) -> None:
        for place, end in ((2, "inlet"), (4, "outlet")):
            self._show_end(end, place)
        self._show_target()
        self.caution.refresh()
        super().refresh()

    def _show_end(self, end: str, place: int) -> None:
        case, pressure = self.document.case, self.editor(f"{end}_pressure")
        way, box = end_way(case, end), self.ends[end]
        if way == "level" and f"{end}_level" not in self.rows:
            self._add_end(end, "level", place)
            order_tabs(self)
        if level := self.rows.get(f"{end}_level"):
            level.setVisible(way == "level")
            # The core asks for a pressure where an end has neither.
            pressure.hands_over = way == "level" and not case[end].keys() & {"level", "pressure"}
            level.editor.stands_for = [pressure.path] * pressure.hands_over
            assert isinstance(level.label, Combo)
            level.label.choose("level")
        by_level = "Over the liquid" if way == "level" else f"{end.capitalize()} tank level"
        box.setItemText(box.findData("level"), by_level)
        box.setEnabled(way != "level")
        box.choose(way)
        is_rated = end == "inlet" and unknown_of(case) not in PREDICTIONS and is_up_to_maop(case)
        assert isinstance(pressure, QuantityEditor)
        pressure.placeholder = "open to the air" if way == "level" else "up to the MAOP" * is_rated
