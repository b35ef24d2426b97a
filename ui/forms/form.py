"""A form for any spec, from its declared fields."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt

from drcalc.additives.models.by_viscosity import ViscosityCurveSpec
from drcalc.additives.product import OtherLiquidSpec
from drcalc.errors import KeyPath
from drcalc.fields.declare import Spec, declared_fields, is_given, keys_of
from drcalc.project.summaries import values_summary
from drcalc.project.tree import Tree, values_at
from drcalc.project.ways import given_by, key_in_view, way_in_use
from ui.document import Draft
from ui.forms.curves_editor import CurvesEditor
from ui.forms.editors import ChoiceEditor, Editor, FlagEditor, TextEditor
from ui.forms.quantity_editor import QuantityEditor, RangeEditor
from ui.forms.rows import Fold, FoldButton
from ui.forms.rows import FormSlot as FormSlot
from ui.forms.rows import Rows as Rows
from ui.forms.rows_editor import OtherLiquidsEditor, RowsEditor
from ui.widgets import Combo, bring_into_view, button, first_field, order_tabs, panel, row

Special = Mapping[str, type[Editor]]
"""By key, editors that take the place of the usual ones."""


_TABLES: dict[type[Spec] | None, type[Editor]] = {ViscosityCurveSpec: CurvesEditor, OtherLiquidSpec: OtherLiquidsEditor}
_EDITORS: dict[str, type[Editor]] = {
    "quantity": QuantityEditor,
    "count": QuantityEditor,
    "range": RangeEditor,
    "choice": ChoiceEditor,
    "flag": FlagEditor,
    "text": TextEditor,
    "rows": RowsEditor,
}


@dataclass(frozen=True)
class Group:
    """Fields that are folded away under one title."""

    title: str
    tip: str
    keys: tuple[str, ...]
    nested: type[Spec] | None = None
    """The spec of its one key, where that holds fields of its own. It then needs a `summary`."""
    summary: Callable[[], str] | None = None
    when_empty: str = "none"
    is_rare: bool = True
    """Even its title is out of view while it is empty, until More is opened."""
    actions: tuple[tuple[str, str, Callable[[], object]], ...] = ()
    """Links under its fields: the text, the tip and the action of each."""


class Form(Rows):
    """Rare fields are made when they are first needed, and shown while they hold something or are asked for."""

    def __init__(
        self,
        draft: Draft,
        spec: type[Spec],
        path: KeyPath = (),
        keys: Collection[str] | None = None,
        special: Special | None = None,
        groups: Sequence[Group] = (),
        *,
        shows_all: bool = False,
    ) -> None:
        super().__init__(draft, path)
        self.spec, self.path, self.special, self.groups = spec, path, special or {}, groups
        declared = declared_fields(spec) | {key: make.DECLARED for key, make in self.special.items() if make.DECLARED}
        grouped = {key for group in groups for key in group.keys}
        own_keys = (key for key in keys or spec.model_fields if key in declared and key not in grouped)
        self.fields = {key: declared[key] for key in own_keys}
        for place, group in enumerate(self.groups, len(self.fields)):
            paths = [(*path, key) for key in group.keys]
            make, summary = partial(self._group_form, group), partial(self._summary, group)
            self.add_fold(Fold(draft, group.title, group.tip, paths, make, summary), place)
        self.more = FoldButton("More", "Show or hide the fields that are seldom needed")
        self.more.setChecked(shows_all)
        self.more.toggled.connect(self._on_more)
        self.insert(self.more, len(self.fields) + len(self.groups))
        self._shows_all, self._is_refreshing = shows_all, False
        self.refresh()

    @property
    def values(self) -> Tree:
        return values_at(self.draft.tree, self.path)

    def _group_form(self, group: Group) -> Rows:
        if group.nested:
            form = Form(self.draft, group.nested, (*self.path, group.keys[0]), shows_all=True)
        else:
            form = Form(self.draft, self.spec, self.path, group.keys, self.special, shows_all=True)
        if group.actions:
            form.insert(panel(row(None, *(button(*action, "link") for action in group.actions))))
        return form

    def _summary(self, group: Group) -> str:
        if group.summary:
            return group.summary() or group.when_empty
        return values_summary(self.spec, self.values, group.keys, self.draft.display) or group.when_empty

    def _on_more(self, is_open: bool) -> None:
        self.refresh()
        if is_open and self.isVisible():
            bring_into_view(self.more)

    def _make(self, key: str) -> None:
        field, label = self.fields[key], None
        for number, ways in enumerate(self.spec.ALTERNATIVES):
            if way := next((way for way, keys in ways.items() if keys[0] == key), None):
                tip = f"This can be given in other ways: {', '.join(name.lower() for name in ways if name != way)}."
                label = Combo(f"How {way.lower()} is given", {name: name for name in ways}, tip, look="label")
                label.on_chosen(partial(self.give_by, number))
        make = self.special.get(key) or _TABLES.get(field.row) or _EDITORS[field.style]
        self.add(key, make(self.draft, (*self.path, key), field), label, list(self.fields).index(key))

    def give_by(self, number: int, way: str) -> None:
        ways = self.spec.ALTERNATIVES[number]
        self.draft.set(self.path, given_by(self.values, ways, way, self.draft.display), way)
        self.refresh()
        first_field(self.editor(ways[way][0])).setFocus(Qt.FocusReason.TabFocusReason)

    def _unused(self) -> set[str]:
        unused: set[str] = set()
        for ways in self.spec.ALTERNATIVES:
            unused |= set(keys_of(ways)) - set(ways[way_in_use(self.values, ways)])
        return unused

    def _is_wanted(self, key: str) -> bool:
        field_row, focused = self.rows.get(key), self.window().focusWidget() or self
        is_in_use = field_row and field_row.isVisibleTo(self) and field_row.isAncestorOf(focused)
        is_asked_for = (*self.path, key) in self.draft.faults or self.draft.solved((*self.path, key))
        is_chosen_way = any(ways[way_in_use(self.values, ways)][0] == key for ways in self.spec.ALTERNATIVES)
        return bool(not self.fields[key].rare or self.more.isChecked() or is_in_use or is_asked_for or is_chosen_way)

    def refresh(self) -> None:
        values, unused, count, folded = self.values, self._unused(), len(self.rows), []
        for key, field in self.fields.items():
            shown = is_given(field, values.get(key)) or (key not in unused and self._is_wanted(key))
            folded += [field.label] * (not shown and key not in unused)
            if shown and key not in self.rows:
                self._make(key)
            if field_row := self.rows.get(key):
                field_row.setVisible(shown)
                stood_for = (other for other in unused if key_in_view(self.spec, values, other) == key)
                field_row.editor.stands_for = [(*self.path, other) for other in stood_for]
                if isinstance(field_row.label, Combo):
                    ways = (way for ways in self.spec.ALTERNATIVES for way in ways if ways[way][0] == key)
                    field_row.label.choose(next(ways))
        titles: list[str] = []
        for group in self.groups:
            fold = self.folds[group.title]
            is_faulty = any(map(fold.holds, self.draft.faults))
            shown = not group.is_rare or self.more.isChecked() or fold.button.isChecked() or fold.holds_values
            fold.setVisible(shown or is_faulty)
            titles += [group.title] * (not shown)
        folded = titles + folded
        self.more.setVisible(not self._shows_all and (bool(folded) or self.more.isChecked()))
        self.more.setText("Fewer" if self.more.isChecked() else "More")
        in_sentence = (label[0].lower() + label[1:] if label[1:2].islower() else label for label in folded)
        self.more.say(", ".join(in_sentence), "muted")
        if len(self.rows) > count:
            order_tabs(self)
        self._is_refreshing = True
        super().refresh()
        self._is_refreshing = False

    def show_faults(self) -> None:
        """A fault in a field that is out of view brings it into view."""
        if self._is_refreshing or not self.draft.faults_in(self.path):
            super().show_faults()
        else:
            self.refresh()

    def reveal(self, path: KeyPath) -> Editor | None:
        if (editor := super().reveal(path)) or path[: len(self.path)] != self.path:
            return editor
        if path[len(self.path) :] and path[len(self.path)] in self.fields.keys() - self._unused():
            self.more.setChecked(True)
        return super().reveal(path)
