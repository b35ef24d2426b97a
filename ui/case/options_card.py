"""What a case seldom needs, behind one row of links."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QToolButton

from drcalc.errors import KeyPath
from drcalc.line.case import CHEAPEST
from drcalc.project.case_spec import CaseSpec
from drcalc.project.unknowns import unknown_of
from ui.case.prices_form import PricesForm
from ui.case.timeline_form import TimelineForm
from ui.document import Document
from ui.forms.editors import Editor, mark_of
from ui.forms.form import Form, FormSlot, Rows
from ui.widgets import Card, bring_into_view, button, row

_SITE = ("altitude", "shortfall", "allow_slack", "notes")


@dataclass(frozen=True)
class _Part:
    tip: str
    keys: tuple[str, ...]
    make: Callable[[Document], Rows]
    shape: Callable[[Document], Hashable] = lambda _: None
    """The form is made again when this changes."""


_PARTS = {
    "Timeline": _Part(
        "What happens over the next hours, as a dose changes, a skid stops or a batch enters",
        ("timeline",),
        TimelineForm,
        TimelineForm.shape,
    ),
    "Prices": _Part(
        "The price of energy or a tariff, and the price of DRA, for costs and the cheapest operation",
        ("prices",),
        PricesForm,
        PricesForm.shape,
    ),
    "Site and notes": _Part(
        "The altitude, the what-if of a weak additive, whether slack flow is allowed, and notes for the sheet",
        _SITE,
        lambda document: Form(document, CaseSpec, document.case_path, _SITE),
    ),
}
_SIGNS = {"needed": " ?", "wrong": " ✖", "": ""}


class OptionsCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.slot, self.shown = document, FormSlot(), ""
        self.links: dict[str, QToolButton] = {}
        for name, part in _PARTS.items():
            self.links[name] = button(name, part.tip, partial(self._toggle, name), "link")
            self.links[name].setCheckable(True)
        self.put(row(*self.links.values(), None), self.slot)
        document.changed.connect(self.refresh)
        document.faults_changed.connect(self.refresh)
        document.calculated.connect(self._ask_for_prices)
        self._prices_seen_to: Hashable = None
        """The case and its Find, once its prices have been asked for or were all there."""
        self.refresh()

    def _ask_for_prices(self) -> None:
        """Once for each change of Find, so that the form does not open again while something else is typed."""
        document, unknown = self.document, unknown_of(self.document.case)
        if (document.case_key, unknown) == self._prices_seen_to:
            return
        paths = [(*document.case_path, "prices"), *(path for path, _ in PricesForm.shape(document))]
        are_missing = unknown in CHEAPEST and mark_of(document, paths) == "needed"
        is_settled = are_missing or document.result or unknown not in CHEAPEST
        self._prices_seen_to = (document.case_key, unknown) if is_settled else None
        if are_missing:
            self.shown = "Prices"
            self.refresh()
            bring_into_view(self)

    def _toggle(self, name: str) -> None:
        self.shown = "" if name == self.shown else name
        self.refresh()
        bring_into_view(self)

    def refresh(self) -> None:
        document = self.document
        self.slot.setVisible(bool(self.shown))
        part = _PARTS.get(self.shown)
        key = part and (self.shown, document.case_key, part.shape(document))
        self.slot.hold(key, lambda: _PARTS[self.shown].make(document))
        for name, link in self.links.items():
            paths = [(*document.case_path, key) for key in _PARTS[name].keys]
            link.setText(name + (_SIGNS[mark_of(document, paths)] or " ✓" * any(map(document.get, paths))))
            link.setChecked(name == self.shown)

    def reveal(self, path: KeyPath) -> Editor | None:
        # A named liquid that is not the case's own is a batch's.
        key = "timeline" if path[0] == "liquids" else path[2] if path[2:] else ""
        self.shown = next((name for name, part in _PARTS.items() if key in part.keys), self.shown)
        self.refresh()
        return self.slot.form.reveal(path) if self.slot.form else None
