"""A list of rows, such as a pump curve. Its cells are numbers, and its headings hold their units."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from drcalc.additives.product import FlowCurveSpec
from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, declared_fields, is_blank
from drcalc.fields.reader import find_choice
from drcalc.project.build import additive_ids
from drcalc.project.cells import first_given, may_be_fractions, pasted_cells, under_headings, with_cells
from drcalc.project.starts import starting_keys
from drcalc.project.summaries import additive_name
from drcalc.project.tree import Tree
from drcalc.tables.columns import columns_of
from drcalc.units import entry
from drcalc.units.kinds import FRACTION
from ui.document import Draft
from ui.forms.editors import Editor, mark_of
from ui.forms.entry_grid import EntryGrid
from ui.forms.quantity_editor import unit_shown
from ui.painting import Mark
from ui.widgets import Label, ask, button, column, pop_up, restyle, row


class RowsEditor(Editor):
    IS_WIDE = True

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        assert declared.row
        self.row_spec, self.fields = declared.row, declared_fields(declared.row)
        self.keys = list(self.fields)
        self.table = EntryGrid(declared.label, declared.help, self._choices_at)
        self.table.typed.connect(self._on_typed)
        self.table.cleared.connect(self._clear)
        self.table.pasted.connect(self.paste)
        self.table.horizontalHeader().sectionClicked.connect(self._offer_units)
        self.title = Label(declared.label, wraps=False)
        self.top = row(self.title, None, *self.actions_offered())
        self.setLayout(column(self.top, self.table, spacing=1))
        self._picked: dict[str, str] = {}
        self._bare: dict[str, dict[int, str]] = {}
        """By column, the numbers that were typed or pasted here with no unit since its unit was last picked."""
        self._shown: object = None

    def use_title(self, title: QWidget) -> None:
        self.title.hide()
        self.top.insertWidget(0, title)

    def actions_offered(self) -> list[QToolButton]:
        remove = button("Remove row", "Remove the selected rows, or the last", self.remove_rows, "link")
        if issubclass(self.row_spec, FlowCurveSpec):
            return [button("Fit…", "Add a row by fitting viscosity readings", self._fit_viscosity, "link"), remove]
        paste = button("Paste", "Paste cells that were copied from a spreadsheet (Ctrl+V)", self.paste, "link")
        if self._has_words:
            return [paste, remove]
        return [paste, button("Import…", "Read the rows from a file", self._import, "link"), remove]

    @property
    def rows(self) -> list[Tree]:
        return self.draft.get(self.path) or []

    @property
    def _has_words(self) -> bool:
        """Whether a column holds something other than numbers."""
        return any(map(self.choices, self.keys))

    def choices(self, key: str) -> Mapping[str, str]:
        return self.fields[key].choices

    def _choices_at(self, index: int) -> Mapping[str, str]:
        return self.choices(self.keys[index]) if index < len(self.keys) else {}

    def unit(self, key: str) -> str:
        return self._picked.get(key) or unit_shown(self.draft, first_given(self.rows, key), self.fields[key].kind)

    def _stored(self, key: str, text: str) -> str | None:
        if not text.strip():
            return None
        if choices := self.choices(key):
            by_label = {label: choice for choice, label in choices.items()}
            return find_choice(text, choices) or by_label.get(find_choice(text, by_label) or "", text)
        if self.fields[key].style == "text":
            return text
        stored = entry.to_stored(text, self.unit(key), self.fields[key].kind, self.draft.display.decimal)[0]
        self.draft.typed_lately.add(stored)
        return stored

    def _on_typed(self, top: int, left: int, texts: list[list[str]], rows: list[Tree] | None = None) -> None:
        cells, rows = {}, self.rows if rows is None else rows
        for place, line in enumerate(texts, min(top, len(rows))):
            for key, text in zip(self.keys[left:], line, strict=False):
                cells[place, key] = stored = self._stored(key, text)
                if stored and entry.typed_unit(text, self.fields[key].kind) == "":
                    self._bare.setdefault(key, {})[place] = stored
        self.write_rows(with_cells(rows, cells))

    def write_rows(self, rows: list[Tree]) -> None:
        if _fit(self, self.declared, len(rows)):
            self.write(rows or None)

    def _clear(self, cells: list[tuple[int, int]]) -> None:
        inside = {(place, self.keys[index]): None for place, index in cells if index < len(self.keys)}
        self.write_rows(with_cells(self.rows, inside))

    def remove_rows(self) -> None:
        chosen = {cell.row() for cell in self.table.selectedIndexes() if cell.row() < len(self.rows)}
        self.write_rows([row for place, row in enumerate(self.rows) if place not in (chosen or {len(self.rows) - 1})])

    def paste(self) -> None:
        """Bare cells go in at the current one, in the headings' units. A table with headings replaces this one."""
        text = QGuiApplication.clipboard().text()
        cells = pasted_cells(text)
        if self._has_words:
            # The table reader knows columns of numbers only.
            cells = [line.split("\t") for line in text.splitlines() if line.strip()]
            if (named := under_headings(cells, [field.label for field in self.fields.values()])) is not None:
                self._on_typed(0, 0, named, rows=[])
                return
        here = (max(self.table.currentRow(), 0), max(self.table.currentColumn(), 0))
        width = max(map(len, cells or [[]]))
        left = here[1] if here[1] + width <= self.table.columnCount() else 0
        shares = (index for index, key in enumerate(self.keys[left:]) if self.fields[key].kind is FRACTION)
        is_plain = cells and width <= self.table.columnCount() and not any(may_be_fractions(cells, i) for i in shares)
        if is_plain or self._has_words:
            self._on_typed(here[0], left, cells or [])
        else:
            self._import(pastes=True)

    def _import(self, *, pastes: bool = False) -> None:
        if rows := imported_rows(self, self.declared, pastes=pastes):
            self._picked.clear()
            self.draft.typed_lately.update(rows[0].values())
            self.write(rows)

    def _fit_viscosity(self) -> None:
        from ui.dialogs.viscosity_fit import fitted_flow_curve

        if fitted := fitted_flow_curve(self, self.draft.display):
            self.write_rows([*self.rows, fitted])

    def _offer_units(self, index: int) -> None:
        if index < len(self.keys) and len((kind := self.fields[self.keys[index]].kind).units) > 1:
            menu, header = QMenu(self), self.table.horizontalHeader()
            for label in entry.offered_units(kind):
                menu.addAction(label, partial(self.pick_unit, self.keys[index], label))
            pop_up(menu, header.mapToGlobal(QPoint(header.sectionViewportPosition(index), header.height())))

    def pick_unit(self, key: str, label: str) -> None:
        """It is the unit of a column that has just been typed with none. Any other column is converted to it."""
        bare, filled = self._bare.pop(key, {}), {place: row[key] for place, row in enumerate(self.rows) if key in row}
        numbers = {place: self.cell_text(self.rows[place], key) for place in filled} if bare == filled else {}
        self._picked[key] = label
        cells = {(place, key): self._stored(key, text) for place, text in numbers.items()}
        self.write_rows(with_cells(self.rows, cells))
        self.refresh()

    def cell_text(self, values: Tree, key: str) -> str:
        field = self.fields[key]
        value = field.default if is_blank(values.get(key)) else values[key]
        if value is None or self.choices(key) or field.style == "text":
            return self.choices(key).get(str(value), str(value or ""))
        number, unit = entry.to_shown(str(value), field.kind, self.draft.display, self.unit(key))
        return number if unit in (None, self.unit(key)) else f"{number} {unit}"

    def cells(self) -> tuple[list[str], list[list[str]]]:
        named = ((field.label, self.unit(key)) for key, field in self.fields.items())
        headings = [f"{label}\n({unit})" if unit else label for label, unit in named]
        return headings, [[self.cell_text(values, key) for key in self.keys] for values in self.rows]

    def refresh(self) -> None:
        is_made_up = self.path[-1] in starting_keys(self.draft.get(self.path[:-1]))
        if self._shown != (state := (self.rows, self.draft.display, dict(self._picked), is_made_up)):
            self._shown = state
            self.table.show_cells(*self.cells(), is_made_up=is_made_up)

    def fault(self) -> str:
        for path, reason in self.draft.faults.items():
            if path[:-2] == self.path and path[-1] in self.fields:
                return f"row {int(path[-2]) + 1}, {self.fields[str(path[-1])].label}: {reason}"
        return super().fault()

    def _mark_at(self, place: int, index: int) -> Mark:
        if place == len(self.rows) and not self.rows:
            return "needed" if self.mark and index < 2 else ""
        return mark_of(self.draft, [(*self.path, place, self.keys[index])]) if index < len(self.keys) else ""

    def show_fault(self) -> None:
        was_marked = self.mark
        super().show_fault()
        if was_marked or self.mark:
            self.table.show_marks(self._mark_at)
            restyle(self.table, "mark", self.mark)


class OtherLiquidsEditor(RowsEditor):
    """The curves that a product has in the project's named liquids."""

    def choices(self, key: str) -> Mapping[str, str]:
        tree = self.draft.tree
        if key == "liquid":
            return {name: name for name in tree.get("liquids", {})} or {"": "Keep a liquid by name first"}
        return {other: additive_name(tree, other) for other in additive_ids(tree) if other != self.path[1]}


def imported_rows(parent: QWidget, declared: Declared, *, pastes: bool) -> list[Tree]:
    """From the table reader's dialog. Empty if the user cancels."""
    from ui.dialogs.table_import import TableImport

    assert declared.row
    table = TableImport(parent, declared.label, columns_of(declared.row)).ask(pastes=pastes)
    return table.as_rows() if table and _fit(parent, declared, len(table.rows)) else []


def _fit(parent: QWidget, declared: Declared, count: int) -> bool:
    if count > declared.limits[1]:
        ask(parent, "Too many rows", f"The table has {count} rows, and the limit here is {declared.limits[1]:g}.")
    return count <= declared.limits[1]
