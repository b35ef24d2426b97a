"""A liquid: one row that says what it is, and opens to its fields. It may be one that the project keeps by name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import partial

from PySide6.QtWidgets import QInputDialog

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.project import named_liquids
from drcalc.project.case_spec import LIQUID_SPECS
from drcalc.project.summaries import liquid_summary
from drcalc.project.tree import Tree, values_at
from drcalc.project.ways import with_liquid
from ui.document import Document
from ui.forms.editors import ChoiceEditor
from ui.forms.form import Form
from ui.forms.rows import Fold, Rows
from ui.widgets import Label, ask, button, panel, row

_KINDS = {kind: label for kind, label in LIQUID_KINDS.items() if kind != "named"}
_WHICH = Declared("choice", "Which", "One of the project's liquids, or a kind to describe here.", default="water")
_NAMED = "named:"


class _KindEditor(ChoiceEditor):
    """The project's own liquids come first, except in the description of one of them."""

    DECLARED = Declared("choice", "Kind", "Each kind asks for what fixes its properties.", default="water")
    draft: Document

    def choices(self) -> Mapping[str, str]:
        names = {} if self.path[0] == "liquids" else self.draft.tree.get("liquids", {})
        return {_NAMED + name: name for name in names} | _KINDS

    def refresh(self) -> None:
        name = named_liquids.name_of(self.draft.get(self.path[:-1]))
        if name is None:
            super().refresh()
        else:
            self.box.offer({**self.choices(), _NAMED + name: name}, _NAMED + name)

    def choose(self, key: str) -> None:
        fluid = self.draft.get(self.path[:-1])
        if key.startswith(_NAMED):
            self.draft.set(self.path[:-1], named_liquids.naming(fluid, key.removeprefix(_NAMED)), "Liquid")
        elif key != fluid["kind"]:
            self.draft.set(self.path[:-1], with_liquid(fluid, key, self.draft.display), "Liquid")


class LiquidFold(Fold):
    draft: Document

    def __init__(self, document: Document, path: KeyPath, title: str = "Liquid") -> None:
        self.path = path
        super().__init__(document, title, "Open it to change the liquid", [path], self._form, self._summary)

    @property
    def name(self) -> str | None:
        return named_liquids.name_of(self.draft.get(self.path))

    @property
    def described(self) -> Tree:
        """Empty for a name that the project does not have."""
        return values_at(self.draft.tree, self.path if self.name is None else ("liquids", self.name))

    def shape(self) -> Hashable:
        return self.name, self.described.get("kind")

    def _summary(self) -> str:
        return liquid_summary(self.described, self.draft.display, self.name) if self.described else self.name or ""

    def refresh(self) -> None:
        self.paths = [self.path] if self.name is None else [self.path, ("liquids", self.name)]
        super().refresh()

    def _form(self) -> Rows:
        document, name, described = self.draft, self.name, self.described
        if not described:
            form = Rows(document, self.path)
        else:
            where = self.path if name is None else ("liquids", name)
            spec = LIQUID_SPECS[described["kind"]]
            keys = ["kind", *sorted(spec.model_fields, key=lambda key: "additive" in key)]
            form = Form(document, spec, where, keys, {"kind": _KindEditor})
        if name is None:
            tip = "Keep this liquid in the project by name, for other cases and for batches"
            form.insert(panel(row(None, button("Keep it by name…", tip, self._keep, "link"))))
        else:
            which = _KindEditor(document, (*self.path, "kind"), _WHICH)
            which.stands_for = [(*self.path, "name")]
            form.add("which", which, place=-1)
        if name is not None and described:
            rename = button("Rename…", "Rename this liquid, wherever it is used", partial(self._rename, name), "link")
            forget = button("Forget", "Drop the name; each use keeps its own copy", partial(self._forget, name), "link")
            form.insert(panel(row(Label("Changes apply to every use.", tone="muted"), rename, forget, grows=0)))
        form.refresh()
        return form

    def _asked_name(self, name: str) -> str:
        typed, accepted = QInputDialog.getText(self, "Name of the liquid", "Name", text=name)
        return typed.strip() if accepted else ""

    def _keep(self) -> None:
        document = self.draft
        if len(document.tree.get("liquids", {})) >= named_liquids.MOST_LIQUIDS:
            ask(self, "Too many liquids", f"A project keeps at most {named_liquids.MOST_LIQUIDS} liquids by name.")
        elif name := self._asked_name(LIQUID_KINDS[document.get((*self.path, "kind"))]):
            document.replace(named_liquids.with_name(document.tree, self.path, name), "Name the liquid")

    def _rename(self, old: str) -> None:
        if name := self._asked_name(old):
            self.draft.replace(named_liquids.renamed(self.draft.tree, old, name), "Rename the liquid")

    def _forget(self, name: str) -> None:
        if named_liquids.products_naming(self.draft.tree, name):
            why = "A product has a curve for this liquid. Remove that first, under Additives."
            ask(self, "The name is in use", why)
        else:
            self.draft.replace(named_liquids.without_name(self.draft.tree, name), "Forget the liquid's name")
