"""A product from a vendor's table of dose and %DR, as it was copied from a spreadsheet or a data sheet."""

from __future__ import annotations

import contextlib

from drcalc.additives.models.commercial import DosePointSpec
from drcalc.errors import InputError
from drcalc.fields.declare import LONGEST_TEXT, MOST_ROWS
from drcalc.project.tree import Tree
from drcalc.tables.choices import chosen_layout
from drcalc.tables.columns import CURVES, columns_of
from drcalc.tables.delimited import grid_from_text
from drcalc.tables.numbers import Numbers
from drcalc.tables.reshape import reshaped
from drcalc.tables.values import extract
from drcalc.units import kinds
from drcalc.units.bases import basis_of
from drcalc.units.convert import find_unit

_LONGEST = 100_000


def pasted_product(text: str) -> Tree:
    """Its model and its points, and its dose basis if a heading states one. Empty unless the headings are clear."""
    if len(text) > _LONGEST:
        return {}
    for wanted in (CURVES, columns_of(DosePointSpec)):
        with contextlib.suppress(InputError):
            grid = reshaped(grid_from_text(text), wanted)
            return _product(extract(grid, chosen_layout(grid, wanted, []), wanted))
    return {}


def _product(table: Numbers) -> Tree:
    if len(table.rows) > MOST_ROWS:
        return {}
    basis = basis_of(find_unit(table.units["dose"], kinds.DOSE))
    stated: Tree = {"dose_basis": basis} if basis else {}
    # No dialog shows this table, so the product keeps what was ignored, left out or assumed.
    if remarks := [note for note in table.notes if note.startswith(("Columns ignored", "Rows left out", "Check"))]:
        stated["notes"] = " ".join(["From a pasted table.", *remarks])[:LONGEST_TEXT]
    if "viscosity" in table.columns:
        return {"model": "table-by-viscosity", "curves": table.as_curves()} | stated
    return {"model": "table", "points": table.as_rows()} | stated
