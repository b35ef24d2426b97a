"""Fits a flow curve to pasted viscosity readings."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from drcalc.errors import InputError
from drcalc.project.tree import Tree
from drcalc.report.trials.fits import viscosity_blocks, viscosity_ranking
from drcalc.tables.columns import VISCOSITIES
from drcalc.tables.values import Numbers
from drcalc.trials.forms import flow_curve_row
from drcalc.trials.viscosity import VISCOSITY_LAWS, ViscosityFit, rank_viscosity
from drcalc.units.display import Display
from ui.dialogs.table_import import TableImport
from ui.results.page import Page
from ui.widgets import Combo, Dialog, column


class ViscosityDialog(Dialog):
    def __init__(self, parent: QWidget, fits: list[ViscosityFit], refused: dict[str, str], display: Display) -> None:
        super().__init__(parent, "Viscosity law", 620, 620)
        self.fits, self.ranking, self.display = fits, viscosity_ranking(fits, refused), display
        self.laws, self.page = Combo("Law", {fit.model: VISCOSITY_LAWS[fit.model] for fit in fits}), Page("Fit")
        self.laws.on_chosen(lambda _: self._show())
        self.setLayout(column(self.laws, self.page, self.ok_and_cancel(), margins=8))
        self._show()

    @property
    def fit(self) -> ViscosityFit:
        return self.fits[self.laws.currentIndex()]

    def _show(self) -> None:
        self.page.show_blocks([self.ranking, *viscosity_blocks(self.fit)], self.display)


def fitted_flow_curve(parent: QWidget, display: Display) -> Tree | None:
    ranked: dict[Numbers, tuple[list[ViscosityFit], dict[str, str]]] = {}

    def check(table: Numbers) -> None:
        fits, refused = ranked[table] = rank_viscosity(table)
        if not fits:
            raise InputError("no law fits: " + "; ".join(dict.fromkeys(refused.values())))

    table = TableImport(parent, "Viscosity readings", VISCOSITIES, check=check).ask()
    if table is None:
        return None
    dialog = ViscosityDialog(parent, *ranked[table], display)
    return flow_curve_row(dialog.fit.curve) if dialog.is_accepted() else None
