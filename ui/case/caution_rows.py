"""The rows of the duty that only a design has: its margins, and whether it survives its upsets."""

from __future__ import annotations

from collections.abc import Callable

from drcalc.fields.declare import declared_fields
from drcalc.line.case import PREDICTIONS
from drcalc.project import caution_offers
from drcalc.project.case_spec import CaseSpec, MarginsSpec
from drcalc.project.caution_offers import CaseOffer
from drcalc.project.line_editing import places_of
from drcalc.project.unknowns import unknown_of
from ui.document import Document
from ui.forms.editors import FlagEditor
from ui.forms.quantity_editor import QuantityEditor
from ui.forms.rows import Rows
from ui.widgets import button

_OFFER_TIPS = {
    "pressure": "A starting value, to be replaced by your company's own",
    "additive": "The margin that reaches the low end of the fitted product's 95 % range",
}


class CautionRows:
    """They are added to the duty's own form, from `place` on."""

    def __init__(self, form: Rows, document: Document, place: float) -> None:
        self.form, self.document, path = form, document, document.case_path
        self.links = {}
        for key, declared in declared_fields(MarginsSpec).items():
            editor = QuantityEditor(document, (*path, "margins", key), declared)
            editor.placeholder = "none"
            form.add(f"{key}_margin", editor, place=place)
            self.links[key] = button(f"Use this {key} margin", _OFFER_TIPS[key], self._taker(key), "link")
            line = form.rows[f"{key}_margin"].layout()
            assert line
            line.addWidget(self.links[key])
            self.links[key].hide()
        tick = FlagEditor(document, (*path, "survives_upsets"), declared_fields(CaseSpec)["survives_upsets"])
        form.add("survives_upsets", tick, place=place)

    def _offer(self, key: str) -> CaseOffer | None:
        document = self.document
        if key == "pressure":
            return caution_offers.for_pressure(document.case, document.result, document.display)
        return caution_offers.for_additive(document.case, document.result, document.display)

    def _taker(self, key: str) -> Callable[[], None]:
        def take() -> None:
            if offer := self._offer(key):
                self.document.set(self.document.case_path, offer.case, "Margin")

        return take

    def refresh(self) -> None:
        case, rows = self.document.case, self.form.rows
        is_design = unknown_of(case) not in PREDICTIONS
        is_wanted = {"pressure_margin": is_design, "survives_upsets": is_design}
        is_wanted["additive_margin"] = is_design and bool(places_of(case, "injection"))
        for key, is_shown in is_wanted.items():
            rows[key].setVisible(is_shown or rows[key].editor.path in self.document.faults)
        for key, link in self.links.items():
            # While a result is awaited, an offer stays as it is, unless the field has been filled.
            if self.document.outcome or self.document.get(rows[f"{key}_margin"].editor.path):
                offer = self._offer(key)
                link.setText(offer.label if offer else "")
                link.setVisible(offer is not None)
