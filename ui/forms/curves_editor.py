"""A vendor's curves as one table: a row for each dose, and a column of %DR for each viscosity."""

from __future__ import annotations

from PySide6.QtGui import QGuiApplication

from drcalc.errors import KeyPath
from drcalc.fields.declare import MOST_ROWS, Declared
from drcalc.project.cells import pasted_cells
from drcalc.project.curve_table import Matrix, as_curves, as_matrix, cell_of, with_texts
from drcalc.units import kinds
from ui.document import Draft
from ui.forms.editors import Editor, mark_of
from ui.forms.entry_grid import EntryGrid
from ui.painting import Mark
from ui.widgets import Label, ask, button, column, restyle, row

_TIP = "The first row holds the viscosities, and the first column the doses. The other cells are %DR."


class CurvesEditor(Editor):
    IS_WIDE = True

    def __init__(self, draft: Draft, path: KeyPath, declared: Declared) -> None:
        super().__init__(draft, path, declared)
        self.table = EntryGrid(declared.label, _TIP)
        self.table.typed.connect(self._on_typed)
        self.table.cleared.connect(lambda cells: self._write(with_texts(self.matrix, dict.fromkeys(cells, ""))))
        self.table.pasted.connect(self.paste)
        paste = button("Paste", "Paste the vendor's table from a spreadsheet (Ctrl+V)", self.paste, "link")
        opening = button("Import…", "Read the table from a file", self._import, "link")
        self.setLayout(column(row(Label(declared.label, wraps=False), None, paste, opening), self.table, spacing=1))
        self.matrix: Matrix = []
        """As it is typed. It may hold a dose with no %DR yet, which the project cannot."""
        self._shown: object = self

    def _on_typed(self, top: int, left: int, texts: list[list[str]]) -> None:
        lines = enumerate(texts, top)
        cells = {(place, index): text for place, line in lines for index, text in enumerate(line, left)}
        self._write(with_texts(self.matrix, cells))

    def _write(self, matrix: Matrix) -> None:
        if max(len(matrix), len(matrix[0])) > MOST_ROWS:
            ask(self, "The table is too large", f"It can have {MOST_ROWS} rows and as many columns.")
            return
        self.matrix, self._shown = matrix, (as_curves(matrix, self.draft.display) or None, self.draft.display)
        self._show()
        self.write(self._shown[0])

    def paste(self) -> None:
        if (cells := pasted_cells(QGuiApplication.clipboard().text())) is None:
            self._import(pastes=True)
        else:
            # A block whose corner is empty brings its own row of viscosities.
            is_whole = not cells[0][0]
            top, left = (0, 0) if is_whole else (max(self.table.currentRow(), 0), max(self.table.currentColumn(), 0))
            self._on_typed(top + (not is_whole and top == left == 0), left, cells)

    def _import(self, *, pastes: bool = False) -> None:
        from drcalc.tables.columns import CURVES
        from ui.dialogs.table_import import TableImport

        if table := TableImport(self, self.declared.label, CURVES).ask(pastes=pastes):
            self.write(table.as_curves())

    def refresh(self) -> None:
        if self._shown != (state := (self.draft.get(self.path), self.draft.display)):
            self._shown, self.matrix = state, as_matrix(state[0] or [], self.draft.display)
            self._show()

    def _show(self) -> None:
        unit = self.draft.display.label(kinds.KINEMATIC_VISCOSITY)
        rows = [[*line, ""] for line in self.matrix]
        rows[0][0] = f"at {unit}:"
        self.table.show_cells(["Dose\n(ppm)", *["DR\n(%)"] * (len(rows[0]) - 1)], rows)

    def show_fault(self) -> None:
        super().show_fault()
        faulty = {cell_of(self.matrix, path[len(self.path) :]): path for path in self.draft.faults_in(self.path)}

        def mark_at(place: int, index: int) -> Mark:
            return mark_of(self.draft, [faulty[place, index]]) if (place, index) in faulty else ""

        self.table.show_marks(mark_at)
        restyle(self.table, "mark", self.mark)
