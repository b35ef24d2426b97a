"""A case's timeline: how long it runs, what is held, and its events, one to a row."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import partial

from PySide6.QtWidgets import QMenu

from drcalc.errors import KeyPath
from drcalc.project.summaries import event_summary, said
from drcalc.project.timeline_editing import next_batch, skid_names, with_event
from drcalc.project.timeline_spec import MOST_EVENTS, EventSpec, TimelineSpec
from drcalc.project.tree import Tree
from ui.case.liquid_form import LiquidFold
from ui.document import Document
from ui.forms.editors import ChoiceEditor
from ui.forms.form import Form
from ui.forms.rows import Fold, FormSlot, Rows
from ui.widgets import Label, bring_into_view, button, panel, row

_NO_EVENTS = "The line starts from this case's answer. Add what happens next: a new dose, a trip, or another liquid."


class _SkidEditor(ChoiceEditor):
    draft: Document

    def choices(self) -> Mapping[str, str]:
        return {name: name for name in skid_names(self.draft.case)}


class _EventFold(Fold):
    draft: Document

    def __init__(self, document: Document, path: KeyPath) -> None:
        self.path = path
        tip = "Open it to change or remove this event"
        super().__init__(document, f"Event {int(path[-1]) + 1}", tip, [path], self._form, self._summary)

    def _summary(self) -> str:
        return event_summary(self.draft.get(self.path), self.draft.display)

    def refresh(self) -> None:
        event, display = self.draft.get(self.path), self.draft.display
        time, volume = (said(EventSpec, event, key, display) for key in ("at", "volume"))
        self.button.setText(f"At {time}" if time else f"After {volume}" if volume else "When?")
        name = (event.get("fluid") or {}).get("name")
        self.paths = [self.path, *([("liquids", name.strip())] if name else [])]
        super().refresh()

    def _form(self) -> Rows:
        document, event = self.draft, self.draft.get(self.path)
        # A file may give both a liquid and a dose, which is refused; the dose must then be in view to be cleared.
        is_dose = "fluid" not in event or "dose" in event or "injection" in event
        keys = ("at", "volume", *("injection", "dose") * is_dose)
        form = Form(document, EventSpec, self.path, keys, {"injection": _SkidEditor})
        if "fluid" in event:
            form.add_fold(liquid := LiquidFold(document, (*self.path, "fluid"), "Enters"))
            liquid.refresh()
        remove = partial(document.set, self.path, None, "Remove event")
        form.insert(panel(row(None, button("Remove this event", "Undo brings it back", remove, "link"))))
        return form


class TimelineForm(Form):
    draft: Document

    def __init__(self, document: Document) -> None:
        super().__init__(document, TimelineSpec, (*document.case_path, "timeline"))
        self.add_button = button("+ Add event", "A change of dose, a skid that stops, or a batch", {}, "link")
        self.add_button.menu().aboutToShow.connect(lambda: self.list_events(self.add_button.menu()))
        remove = partial(document.set, self.path, None, "Remove the timeline")
        clear = button("Remove all", "Remove the timeline and its events", remove, "link")
        events = self.values.get("events", [])
        self.insert(panel(row(Label("Events", bold=True, wraps=False), None, self.add_button, clear)))
        if not events:
            self.insert(Label(_NO_EVENTS, tone="muted"))
        self.events = [_EventFold(document, (*self.path, "events", place)) for place in range(len(events))]
        for fold in self.events:
            self.add_fold(fold)
        self.add_button.setEnabled(len(events) < MOST_EVENTS)
        self.refresh()

    @staticmethod
    def shape(document: Document) -> Hashable:
        """The form is made again when this changes."""
        return tuple("fluid" in event for event in document.get((*document.case_path, "timeline", "events")) or ())

    def list_events(self, menu: QMenu) -> None:
        document = self.draft
        skids = skid_names(document.case)
        menu.clear()
        new_dose = {"injection": skids[0]} if skids else {}
        menu.addAction("A dose changes", partial(self.add_event, new_dose)).setEnabled(bool(skids))
        for name in skids[:20]:
            stop = {"injection": name, "dose": "0 ppm"}
            menu.addAction(f"{name.replace('&', '&&')} stops", partial(self.add_event, stop))
        batch = {"fluid": next_batch(document.tree, document.case)}
        menu.addAction("Another liquid enters", partial(self.add_event, batch))

    def add_event(self, change: Tree) -> None:
        slot = self.parentWidget()
        self.draft.set(self.draft.case_path, with_event(self.draft.case, change), "Add event")
        # That edit has replaced this form with one that has the new event.
        if isinstance(slot, FormSlot) and isinstance(slot.form, TimelineForm):
            slot.form.open_last_event()

    def open_last_event(self) -> None:
        fold = self.events[-1]
        fold.button.setChecked(True)
        if form := fold.slot.form:
            form.take_focus(at_blank=True)
            for liquid in form.folds.values():
                liquid.button.setChecked(isinstance(liquid, LiquidFold) and liquid.name is None)
        bring_into_view(fold)
