"""The Trials page: a trial's readings, the fits to them, and the plan of the next one."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from drcalc.errors import Fault
from drcalc.fields.declare import declared_fields
from drcalc.progress import Progress
from drcalc.project import editing
from drcalc.project.faults import case_name, case_names
from drcalc.project.tree import Tree
from drcalc.project.trial_spec import TrialSpec
from drcalc.report.trials.fits import fit_blocks, ranking_table
from drcalc.report.trials.log import log_picture
from drcalc.report.trials.readings import reduced_blocks
from drcalc.report.trials.summary import FIRST_STEPS, NO_TRIAL, Summary, fit_summary, no_fit_summary
from drcalc.tables.columns import TRIAL
from drcalc.tables.files import TABLE_SUFFIXES
from drcalc.tables.values import Numbers
from drcalc.trials.baseline import Baseline, baseline
from drcalc.trials.design import with_design
from drcalc.trials.fitting import Fit, rank
from drcalc.trials.forms import FORMS
from drcalc.trials.importing import trial_of
from drcalc.trials.intake import reduced_trial
from drcalc.trials.reduction import Reduced
from ui.dialogs.table_import import TableImport
from ui.document import Document
from ui.forms.form import Form, FormSlot
from ui.forms.rows import labelled
from ui.results.page import Busy, Page
from ui.saving import choose_to_open
from ui.trials.answer import Answer
from ui.trials.log_page import LogPage
from ui.trials.planner import Planner
from ui.trials.scale_up import ScaleUp
from ui.widgets import Card, Combo, Label, as_sentence, button, column, panel, row, scrolling
from ui.worker import Runner


@dataclass(frozen=True, eq=False)
class Analysis:
    reduced: Reduced
    baseline: Baseline | None
    fits: list[Fit]
    refused: dict[str, str]


def _analyse(tree: Tree, trial: Tree, progress: Progress) -> Iterator[Analysis]:
    reduced = reduced_trial(tree, trial)
    yield Analysis(reduced, baseline(reduced), *rank(reduced, progress))


class TrialsPanel(QSplitter):
    designed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(childrenCollapsible=False)
        self.document, self.place, self.summary = document, 0, NO_TRIAL
        self.analysis: Analysis | None = None
        self._analysed: object = None
        self._chosen_model, self._field_fault, self._is_new = "", "", True
        self.runner = Runner(self, self._on_analysis, self._on_finished)
        self.answer, self.busy, self.tabs = Answer(), Busy(self.runner), QTabWidget(documentMode=True)
        self.log, self.planner, self.scale_up = LogPage(document), Planner(document), ScaleUp(document.display)
        self.pages = {name: Page(name, document) for name in ("Start", "Fit", "Readings")}
        self.pages |= {"Scale-up": self.scale_up.page, "Plan a trial": self.planner.page}
        for name, page in {"Log": self.log, **self.pages}.items():
            self.tabs.addTab(page, name)
        self.tabs.tabBar().setDrawBase(False)
        self.pages["Start"].show_blocks([FIRST_STEPS], document.display)
        cards = self._trial_card(), self._fit_card(), self.scale_up, self.planner
        self.addWidget(inputs := scrolling(panel(column(*cards, None, spacing=8))))
        inputs.setMinimumWidth(350)
        self.addWidget(panel(column(self.answer, self.busy, self.tabs, spacing=6, grows=2)))
        self.setContentsMargins(8, 8, 8, 8)
        self.setSizes([370, 650])
        self.setStretchFactor(1, 1)
        self.runner.refused.connect(self._on_refused)
        self.planner.summarised.connect(self._show_summary)
        self.tabs.currentChanged.connect(self._on_tab)
        document.changed.connect(self.refresh)

    def _trial_card(self) -> QWidget:
        self.trials, self.slot = Combo("Trial", tip="The trials in this project"), FormSlot()
        self.cases = Combo("Line", tip="The case whose line the readings were taken on")
        self.trials.on_chosen(self._choose)
        self.cases.on_chosen(lambda name: self.document.set(("trials", self.place, "case"), name, "Line of the trial"))
        self.delete_button = button("Delete", "Delete these readings", self._delete, "link")
        opening = button("Open a file…", "A historian's export, or a table of readings", self._open)
        pasting = button("Paste readings…", "From cells copied in a spreadsheet", self.paste)
        self.chooser = panel(labelled("Trial", self.trials))
        self.details = panel(column(self.chooser, labelled("On the line of", self.cases), self.slot))
        heading = row(Label("Readings", bold=True, wraps=False), None, self.delete_button)
        return Card(heading, row(opening, pasting, None), self.details, spacing=6)

    def _fit_card(self) -> QWidget:
        self.models = Combo("Model", tip="The models that fit, the best first")
        self.models.on_chosen(self._choose_model)
        tip = "Add the fit to the project, with a case that uses it at the trial's conditions"
        self.product_button = button("Make it a product, and find a dose", tip, self.make_product, "primary")
        self.fit_card = Card(Label("Model", bold=True), self.models, row(self.product_button, None), spacing=6)
        return self.fit_card

    @property
    def trial(self) -> Tree | None:
        trial: Tree | None = self.document.get(("trials", self.place))
        return trial

    @property
    def fit(self) -> Fit | None:
        fits = self.analysis.fits if self.analysis else []
        return next((fit for fit in fits if fit.model == self.models.key), None)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _choose(self, key: str) -> None:
        self.place, self._chosen_model, self._is_new = int(key), "", True
        self.refresh()

    def _choose_model(self, model: str) -> None:
        self._chosen_model = model
        self._show_fit()

    def refresh(self) -> None:
        document, tree = self.document, self.document.tree
        trials = tree.get("trials", [])
        self.place = max(min(self.place, len(trials) - 1), 0)
        path, trial = ("trials", self.place), self.trial
        self.slot.hold(path if trial else None, lambda: Form(document, TrialSpec, path))
        state = trial, tree["cases"], tree.get("additives"), document.display
        if not self.isVisible() or state == self._analysed:
            return
        self._analysed, self.analysis = state, None
        for widget in (self.details, self.delete_button):
            widget.setVisible(trial is not None)
        self.chooser.setVisible(len(trials) > 1)
        self.product_button.setEnabled(False)
        if trial is None:
            self.runner.cancel()
            self._show_nothing(NO_TRIAL)
            return
        names = case_names(tree)
        self.trials.offer({str(n): other.get("name") or "Trial" for n, other in enumerate(trials)}, str(self.place))
        self.cases.offer({name: name for name in names}, trial.get("case") or names[0])
        self.log.show_stretches(path)
        document.mark([], ("trials",))
        self._field_fault = ""
        self.busy.start(lambda progress: _analyse(tree, trial, progress))
        if self._is_new:
            self._show_nothing(Summary(trial.get("name") or "Trial", "Working…", []))
        else:
            self._on_tab()

    def _show_nothing(self, summary: Summary) -> None:
        self.summary, self._is_new = summary, True
        self._offer_tabs(["Start"])

    def _offer_tabs(self, names: list[str]) -> None:
        """The first comes forward when the trial is another one than before, unless a plan is being made."""
        shown = [self.tabs.tabText(place) for place in range(self.tabs.count())]
        current = shown[self.tabs.currentIndex()]
        stays = current == "Plan a trial" or (current in names and not self._is_new)
        for place, name in enumerate(shown):
            self.tabs.setTabVisible(place, name in (*names, "Plan a trial"))
        self.tabs.setCurrentIndex(shown.index(current if stays else names[0]))
        self._on_tab()

    def _on_tab(self) -> None:
        page = self.tabs.currentWidget()
        self.fit_card.setVisible(not self._is_new and self.models.count() > 0 and page is not self.planner.page)
        self.scale_up.setVisible(page is self.scale_up.page)
        self.planner.setVisible(page is self.planner.page)
        if page is self.planner.page:
            self.planner.refresh()
        self._show_summary()

    def _show_summary(self) -> None:
        is_planning = self.tabs.currentWidget() is self.planner.page
        self.answer.show_summary(self.planner.summary if is_planning else self.summary, self.document.display)

    def _on_refused(self, faults: Sequence[Fault]) -> None:
        self.document.mark([Fault(("trials", self.place, *fault.path), fault.reason) for fault in faults], ("trials",))
        field = declared_fields(TrialSpec).get(str(faults[0].path[0]))
        self._field_fault = f"{field.label}: {faults[0].reason}" if field else ""

    def _on_analysis(self, analysis: Analysis) -> None:
        self.analysis, readings, display = analysis, analysis.reduced.readings, self.document.display
        models = {fit.model: FORMS[fit.model][0] for fit in analysis.fits}
        self.models.offer(models, self._chosen_model if self._chosen_model in models else next(iter(models), ""))
        self.product_button.setEnabled(bool(analysis.fits))
        self.pages["Readings"].work_out(lambda _: reduced_blocks(analysis.reduced), display)
        self.scale_up.show_readings(analysis.reduced, display)
        self._show_fit()
        tabs = ["Log"] * (readings.counts is not None) + ["Fit", "Readings"] + ["Scale-up"] * (not readings.contents)
        self._offer_tabs(tabs + ["Log"] * (readings.time is not None))
        self._is_new = False
        self._on_tab()

    def _on_finished(self, reason: str) -> None:
        if reason:
            name, reason = (self.trial or {}).get("name") or "Trial", self._field_fault or reason
            self._show_nothing(Summary(name, "Not fitted yet", [], as_sentence(reason), is_refusal=True))

    def _show_fit(self) -> None:
        if analysis := self.analysis:
            fit, ranking = self.fit, ranking_table(analysis.fits, analysis.refused)
            blocks = itertools.chain(fit_blocks(fit) if fit else (), [ranking])
            self.pages["Fit"].work_out(lambda _: blocks, self.document.display)
            self.log.chart.show_log(log_picture(analysis.reduced, fit), self.document.display)
            self.summary = fit_summary(fit, analysis.baseline) if fit else no_fit_summary(analysis.reduced)
            self._show_summary()

    def _dialog(self) -> TableImport:
        return TableImport(self, "Trial readings", TRIAL, check=trial_of)

    def paste(self) -> None:
        self.add(self._dialog().ask(pastes=True), "Trial")

    def _open(self) -> None:
        if path := choose_to_open(self, "Open readings", f"Tables (*{' *'.join(TABLE_SUFFIXES)})"):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        self.add(self._dialog().ask(path=path), path.stem)

    def add(self, table: Numbers | None, name: str) -> None:
        if table:
            document, trials = self.document, self.document.tree.get("trials", [])
            name = editing.unused(name, [other.get("name") for other in trials])
            trial = {"name": name, "case": case_name(document.tree, document.index), **trial_of(table)}
            # The next export is most often of the same product. The form shows what is carried over.
            trial |= {key: last[key] for last in trials[-1:] for key in ("product_density",) if key in last}
            self.place, self._chosen_model, self._is_new = len(trials), "", True
            self.tabs.setCurrentWidget(self.pages["Start"])
            document.set(("trials", self.place), trial, "Add trial")

    def _delete(self) -> None:
        self._is_new = True
        self.document.set(("trials", self.place), None, "Delete trial")

    def make_product(self) -> None:
        if self.trial and (fit := self.fit):
            tree = with_design(self.document.tree, self.trial, fit, self.document.display)
            self.document.replace(tree, "Make product", len(tree["cases"]) - 1)
            self.designed.emit()
