"""All that a case's costs rest on: the price of energy or a tariff, and what each skid's product costs."""

from __future__ import annotations

from dataclasses import replace

from drcalc.errors import KeyPath
from drcalc.fields.declare import declared_fields
from drcalc.project.elements.injection import InjectionSpec
from drcalc.project.inputs import names_in_line
from drcalc.project.line_editing import places_of
from drcalc.project.prices_spec import PricesSpec
from ui.document import Document
from ui.forms.form import Form
from ui.forms.quantity_editor import QuantityEditor
from ui.forms.rows_editor import RowsEditor


class _TariffEditor(RowsEditor):
    @property
    def _has_words(self) -> bool:
        return True


class PricesForm(Form):
    """A skid's price is on its own card too. It is here so that every price can be typed in one place."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, PricesSpec, (*document.case_path, "prices"), special={"periods": _TariffEditor})
        price, last_of_energy = declared_fields(InjectionSpec)["price"], list(self.fields).index("demand")
        for path, name in self.shape(document):
            editor = QuantityEditor(document, path, replace(price, label=f"DRA at {name}"))
            self.add(f"price {path[-2]}", editor, place=last_of_energy)
        self.refresh()

    @staticmethod
    def shape(document: Document) -> tuple[tuple[KeyPath, str], ...]:
        """The path of each skid's price, and the skid's name."""
        names, skids = names_in_line(document.case), places_of(document.case, "injection")
        return tuple(((*document.case_path, "line", place, "price"), names[place][:40]) for place in skids)
