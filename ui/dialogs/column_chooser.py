"""The boxes that say which column holds each quantity, and the memory of what was chosen in them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from drcalc.tables.choices import Choice
from drcalc.tables.columns import Wanted
from drcalc.tables.heading_units import FRACTION
from drcalc.tables.layout import Layout, heading
from drcalc.tables.raw_grid import RawGrid, column_name
from drcalc.units import kinds
from ui import preferences
from ui.widgets import Combo, Label, button, column, order_tabs, row

_MOST_REMEMBERED = 30
_LONGEST_HEADING = 70
# Two quantities stand side by side, each with a label, a column and a unit, and a gap between them.
_SECOND_GROUP = 4


def _setting(wanted: Sequence[Wanted]) -> str:
    return f"columns/{wanted[0].key}-{wanted[1].key}"


def remembered_choices(wanted: Sequence[Wanted]) -> list[list[Choice]]:
    """For this kind of table, the latest first."""
    try:
        stored = json.loads(preferences.text(_setting(wanted), "[]"))
        return [[Choice(str(key), str(text), str(unit)) for key, text, unit in choices] for choices in stored]
    except (ValueError, TypeError):
        return []


def remember_choices(wanted: Sequence[Wanted], choices: list[Choice], instead_of: list[Choice]) -> None:
    others = [earlier for earlier in remembered_choices(wanted) if earlier not in (choices, instead_of)]
    latest = [choice_set for choice_set in [choices, *others] if choice_set][:_MOST_REMEMBERED]
    stored = [[(choice.key, choice.heading, choice.unit) for choice in choice_set] for choice_set in latest]
    preferences.settings().setValue(_setting(wanted), json.dumps(stored))


class ColumnChooser(QWidget):
    """Shows the quantities that are needed or found; all of them while one is missing, or on request."""

    changed = Signal()

    def __init__(self, wanted: Sequence[Wanted]) -> None:
        super().__init__()
        self.wanted, self.places = wanted, QGridLayout()
        self.chosen: dict[str, Choice] = {}
        """What the user has set. The rest follows from the evidence."""
        self.labels: dict[str, Label] = {}
        self.columns: dict[str, Combo] = {}
        self.units: dict[str, Combo] = {}
        for quantity in wanted:
            self._add(quantity)
        show_all = partial(self._show, set(self.labels))
        self.more = button("Other columns…", "Show every quantity that this table can hold", show_all, "link")
        self.setLayout(column(self.places, row(self.more, None)))
        for place in (1, 1 + _SECOND_GROUP):
            self.places.setColumnStretch(place, 1)
        self.places.setColumnMinimumWidth(_SECOND_GROUP - 1, 8)
        self._shown: set[str] = set()
        self._show({quantity.key for quantity in wanted if quantity.required})

    def _add(self, quantity: Wanted) -> None:
        key = quantity.key
        self.labels[key] = Label(quantity.label, wraps=False)
        self.columns[key] = Combo(f"Column of {quantity.label}", {"": "None"}, characters=12)
        self.units[key] = Combo(f"Unit of {quantity.label}", self._unit_choices(quantity), characters=8)
        self.columns[key].on_chosen(lambda place: self._on_column(key, place))
        self.units[key].on_chosen(lambda unit: self._on_unit(key, unit))
        for widget in (self.labels[key], self.columns[key], self.units[key]):
            widget.setParent(self)

    @staticmethod
    def _unit_choices(quantity: Wanted, also: str = "") -> dict[str, str]:
        labels = [unit.label for unit in quantity.kind.units] + [FRACTION] * (quantity.kind is kinds.FRACTION) + [also]
        return {"": "Unit?" if quantity.needs_unit else "As written"} | {label: label for label in labels if label}

    def _show(self, keys: set[str]) -> None:
        """A quantity stays once it is shown, so that the boxes do not move under the user's hand."""
        if keys <= self._shown:
            return
        self._shown |= keys
        place = 0
        for quantity in self.wanted:
            key = quantity.key
            widgets, is_shown = (self.labels[key], self.columns[key], self.units[key]), key in self._shown
            for offset, widget in enumerate(widgets):
                self.places.removeWidget(widget)
                if is_shown:
                    self.places.addWidget(widget, place // 2, place % 2 * _SECOND_GROUP + offset)
                widget.setVisible(is_shown and (offset < 2 or quantity.kind is not kinds.NUMBER))
            place += is_shown
        self.more.setVisible(place < len(self.wanted))
        order_tabs(self)

    def _on_column(self, key: str, place: str) -> None:
        index = int(place) if place else None
        self.chosen = {other: c for other, c in self.chosen.items() if index is None or c.place != index}
        self.chosen[key] = Choice(key, "", place=index)
        self.changed.emit()

    def _on_unit(self, key: str, unit: str) -> None:
        if place := self.columns[key].key:
            self.chosen[key] = Choice(key, "", unit, int(place))
            self.changed.emit()

    def show_layout(self, grid: RawGrid, layout: Layout) -> None:
        texts = (heading(grid, layout.heading_rows, place)[:_LONGEST_HEADING] for place in range(grid.width))
        names = {str(place): f"{column_name(place)}  {text}" for place, text in enumerate(texts)}
        missing = {quantity.key for quantity in self.wanted if quantity.is_missing(layout.columns)}
        for quantity in self.wanted:
            key, unit = quantity.key, layout.units.get(quantity.key, "")
            is_open = key in missing or (key in layout.doubts and key not in layout.columns)
            self.columns[key].offer({"": "Choose…" if is_open else "None"} | names, str(layout.columns.get(key, "")))
            self.units[key].offer(self._unit_choices(quantity, unit), unit)
            self.units[key].setEnabled(key in layout.columns)
            lacks_unit = key in layout.columns and quantity.needs_unit and not unit
            self.labels[key].set_tone("warning" if is_open or lacks_unit else "")
            if key in self.chosen and key in layout.columns and self.chosen[key].heading:
                # A remembered choice has only its heading until now.
                self.chosen[key] = replace(self.chosen[key], place=layout.columns[key])
        self._show(set(self.labels) if missing else {*layout.columns, *layout.doubts})
