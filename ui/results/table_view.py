"""A table in its card. It can be copied and exported with its units."""

from __future__ import annotations

from dataclasses import replace

from drcalc.report.table import Column, Table
from drcalc.units.display import Display
from ui.document import Document
from ui.results.block_card import BlockCard
from ui.results.result_grid import ResultGrid
from ui.results.result_grid_parts import PADDING
from ui.widgets import button


class TableView(BlockCard):
    """With no title, its Copy and Export are in the menu of the right button."""

    def __init__(self, document: Document | None, grid: ResultGrid | None = None, *, is_titled: bool = True) -> None:
        super().__init__(document)
        self.grid = grid or ResultGrid(document)
        self.title.setVisible(is_titled)
        if is_titled:
            self.head.addWidget(button("Copy", "Copy the table, for a spreadsheet", self.grid.copy, "link"))
            self.head.addWidget(button("Export…", "Save the table as xlsx or CSV", self.grid.export, "link"))
        # The cells have padding of their own, and their text lines up with the title.
        self.stack.setContentsMargins(12 - PADDING, 7 if is_titled else 3, 12 - PADDING, 5 if is_titled else 3)
        self.head.setContentsMargins(PADDING, 0, PADDING, 0)
        self.note.setContentsMargins(PADDING, 0, PADDING, 2)
        self.put(self.grid, self.note, None)

    def show_block(self, table: Table, display: Display) -> None:
        self.title.setText(table.title[:200])
        self.note.say(display.say(table.note) + " Click a heading to sort by it." * table.sortable)
        if table.offers and self.document:
            rows = [(*row, offer.label) for row, offer in zip(table.rows, table.offers, strict=True)]
            table = replace(table, columns=(*table.columns, Column("")), rows=rows)
        self.grid.show_table(table, display)

    def is_wide(self, half: int) -> bool:
        is_listing = len(self.grid.table.columns) <= 2
        return not is_listing and self.grid.natural_width() + 2 * PADDING > half
