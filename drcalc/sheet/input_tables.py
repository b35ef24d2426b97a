"""Typed values as the cells and tables of a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drcalc.fields.declare import Spec, declared_fields
from drcalc.project.inputs import Input, spec_inputs
from drcalc.project.tree import Tree
from drcalc.report.table import Column, Table, listing, rows_by_label, side_by_side, without_empty_columns
from drcalc.units.display import Cell

Cells = dict[str, Cell]
_MOST_COLUMNS = 5
_MOST_NAMES = 4


def cells_of(items: Sequence[Input]) -> Cells:
    """A temperature that is labelled only "at" goes with the value before it."""
    cells: Cells = {}
    for item in items:
        if item.declared.label == "at" and cells:
            last = next(reversed(cells))
            cells[last] = f"{cells[last]} at {item.text}"
        elif not item.declared.row:
            cells[item.declared.label] = item.text + " (default)" * item.is_default
    return cells


def inputs_of(spec: type[Spec], values: Tree | None) -> list[Input]:
    return list(spec_inputs("", spec, values or {}))


def names_together(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= _MOST_NAMES else f"{names[0]} and {len(names) - 1} like it, to {names[-1]}"


def by_column(title: str, named: Sequence[tuple[str, Cells]], note: str = "") -> Iterator[Table]:
    """A column for each; those that are the same share one."""
    alike: dict[tuple[tuple[str, Cell], ...], list[str]] = {}
    for name, cells in named:
        alike.setdefault(tuple(cells.items()), []).append(name)
    columns = [(names_together(names), dict(cells)) for cells, names in alike.items()]
    if len(columns) == 1:
        yield listing(columns[0][0] if len(named) == 1 else f"{title}: {columns[0][0]}", columns[0][1].items(), note)
        return
    for start in range(0, len(columns), _MOST_COLUMNS):
        some = columns[start : start + _MOST_COLUMNS]
        yield side_by_side(title, [name for name, _ in some], rows_by_label([cells for _, cells in some]), note)


def rows_table(title: str, item: Input, most: int | None) -> Table:
    """A list within a row, such as a curve's points, is written in its cell."""
    spec = item.declared.row
    assert spec and isinstance(item.typed, list)

    def written(entry: Input) -> str:
        if entry.declared.row and isinstance(entry.typed, list):
            return "; ".join(": ".join(part.text for part in inputs_of(entry.declared.row, row)) for row in entry.typed)
        return entry.text

    fields = declared_fields(spec)
    texts = [{entry.path[-1]: written(entry) for entry in inputs_of(spec, row)} for row in item.typed[:most]]
    note = f"The first {most} of {len(item.typed)} rows. The appendix has them all." * (len(texts) < len(item.typed))
    columns = tuple(Column(field.label) for field in fields.values())
    return without_empty_columns(Table(title, columns, [[row.get(key) for key in fields] for row in texts], note))


def profile_table(name: str, profile: Tree) -> Table:
    """Several points a row."""
    pairs, points = 5, [[f"{value:.10g}" for value in point] for point in profile["points"]]
    rows = [[cell for point in points[n : n + pairs] for cell in point] for n in range(0, len(points), pairs)]
    rows[-1] += [""] * (2 * pairs - len(rows[-1]))
    columns = Column(f"At ({profile['distance_unit']})"), Column(f"Ground ({profile['elevation_unit']})")
    return Table(f"Profile: {name}", columns * pairs, rows, "Read along each row.")
