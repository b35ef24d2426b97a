"""Editors that only the elements of a line have."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QToolButton, QWidget

from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared
from drcalc.line.fittings import BY_VALUE
from drcalc.project.build import additive_ids
from drcalc.project.line_editing import material_roughness
from drcalc.project.summaries import additive_name, fitting_coefficients, route_summary
from drcalc.project.tree import Tree, merged
from drcalc.tables.columns import PROFILE, SURVEY
from drcalc.units import kinds
from drcalc.units.display import Amount
from ui.document import Document, Draft
from ui.forms.editors import ChoiceEditor, Editor
from ui.forms.rows_editor import RowsEditor
from ui.painting import draw_field, draw_text, field_height
from ui.widgets import button, row

_MOST_EDITED_POINTS = 2000
_NEEDS_OUTSIDE = (
    "To import a survey's walls and grades too, first give the pipe by its outside diameter or nominal size."
)


class AdditiveEditor(ChoiceEditor):
    def choices(self) -> Mapping[str, str]:
        return {key: additive_name(self.draft.tree, key) for key in additive_ids(self.draft.tree)}


class MaterialEditor(ChoiceEditor):
    def refresh(self) -> None:
        super().refresh()
        roughness = material_roughness(self.draft.get(self.path[:-1]))
        self.box.note = "" if roughness is None else self.draft.display.say(Amount(roughness, kinds.BORE, 2))
        self.box.update()


class ProfileEditor(Editor):
    DECLARED = Declared("text", "Profile", "Elevation by distance along the pipe, up to 100,000 points.")

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.change = button("Edit…", declared.help, self.edit_table, "link")
        self.setFixedHeight(field_height(self))
        self.setLayout(row(None, self.change, margins=(0, 0, 2, 0)))
        self.summary = ""

    def refresh(self) -> None:
        has_profile = self.draft.get(self.path)
        self.summary = route_summary(self.draft.get(self.path[:-1]), self.draft.display) if has_profile else ""
        self.change.setText("Edit…" if has_profile else "Import…")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_field(painter, self.rect(), self.mark, has_focus=False)
            room = self.rect().adjusted(7, 0, -self.change.width() - 2, 0)
            draw_text(painter, room, self.summary or "Ctrl+V pastes it", "text" if self.summary else "muted")

    def edit_table(self) -> None:
        pipe = self.draft.get(self.path[:-1])
        if keys := asked_survey(self, pipe):
            self.draft.set(self.path[:-1], merged(pipe, keys), self.declared.label)


def asked_survey(parent: QWidget, pipe: Tree, *, pastes: bool = False, path: Path | None = None) -> Tree | None:
    """A pipe's profile, and its sections if the table gives a wall, grade or MAOP."""
    from ui.dialogs.table_import import TableImport

    text, profile = "", pipe.get("profile")
    if profile and len(profile["points"]) < _MOST_EDITED_POINTS and not (pastes or path):
        lines = [f"Distance ({profile['distance_unit']}); Elevation ({profile['elevation_unit']})"]
        text = "\n".join([*lines, *(f"{distance:.12g}; {level:.12g}" for distance, level in profile["points"]), ""])
    has_outside = pipe.get("outside_diameter") or pipe.get("nominal_size")
    wanted, hint = (SURVEY, "") if has_outside else (PROFILE, _NEEDS_OUTSIDE)
    dialog = TableImport(parent, "Elevation profile", wanted, text, lambda table: table.as_profile(), hint)
    survey = dialog.ask(pastes=pastes, path=path)
    return survey.as_pipe() if survey else None


class FittingsEditor(RowsEditor):
    """With the K of each row at the flow of the result."""

    draft: Document

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.title.setText("Pick a fitting in the empty row")
        self.title.set_tone("muted")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def actions_offered(self) -> list[QToolButton]:
        return super().actions_offered()[-1:]

    def cells(self) -> tuple[list[str], list[list[str]]]:
        headings, rows = super().cells()
        known = fitting_coefficients(self.draft.result, int(self.path[-2]))
        ks = [self.draft.display.number(k, digits=3) for k in known] + [""] * len(rows)
        return [*headings, "K in all"], [[*cells, k] for cells, k in zip(rows, ks, strict=False)]

    def refresh(self) -> None:
        self.table.show_cells(*self.cells())
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        has_values = any(fitting.get("type") in BY_VALUE or "value" in fitting for fitting in self.rows)
        self.table.setColumnHidden(self.keys.index("value"), not has_values)

    def show_fault(self) -> None:
        self.refresh()
        super().show_fault()
