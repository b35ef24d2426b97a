"""Plans a trial on the line of a case."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import Signal

from drcalc.errors import Fault, FieldError
from drcalc.fields.reader import Reader
from drcalc.project.build import additive_entry, additive_ids, read_additive
from drcalc.project.faults import case_name
from drcalc.project.tree import Tree
from drcalc.report.trials.plan import plan_blocks
from drcalc.report.trials.summary import Summary, plan_summary
from drcalc.trials.line import named_case_index, trial_line
from drcalc.trials.plan import Plan, PlanSpec, plan_trial
from ui.document import Document, Draft
from ui.forms.form import Form
from ui.results.page import Page
from ui.trials.rows import labelled
from ui.widgets import Card, Combo, Label, as_sentence
from ui.worker import Runner

_TITLE = "Plan a trial"


def _planned(tree: Tree, case: str, additive_id: str, typed: Tree) -> Iterator[Plan | tuple[Fault, ...]]:
    line = trial_line(tree, named_case_index(tree, case))
    try:
        yield plan_trial(line, read_additive(tree, additive_id), Reader(PlanSpec(**typed)))
    except FieldError as error:
        yield error.faults
        raise


class Planner(Card):
    """The plan's inputs. Its results go on `page`."""

    summarised = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(spacing=4)
        self.document, self.page = document, Page(_TITLE, document)
        self.summary = Summary(_TITLE, "Working…", [])
        self.draft, self.runner = Draft({}, document.display, self), Runner(self)
        self.cases = Combo("Line to plan on", tip="The case whose line runs from one gauge to the other")
        self.products = Combo("Product to expect", tip="Its curve gives the pressures to expect")
        self.form, self._chosen_product = Form(self.draft, PlanSpec), ""
        self.stack.addWidget(Label(_TITLE, bold=True))
        for name, box in (("Line", self.cases), ("Product", self.products)):
            self.stack.addLayout(labelled(name, box))
        self.stack.addWidget(self.form)
        self.cases.on_chosen(lambda _: self.refresh())
        self.products.on_chosen(self._choose_product)
        self.draft.changed.connect(self.refresh)
        self.runner.yielded.connect(self._on_outcome)
        self.runner.finished.connect(self._on_finished)

    def _choose_product(self, additive_id: str) -> None:
        self._chosen_product = additive_id
        self.refresh()

    def refresh(self) -> None:
        tree = self.document.tree
        self.draft.display = self.document.display
        names = [case_name(tree, index) for index in range(len(tree["cases"]))]
        case = self.cases.key if self.cases.key in names else names[self.document.index]
        self.cases.offer({name: name for name in names}, case)
        products = {key: additive_entry(tree, key).get("name") or key for key in additive_ids(tree)}
        in_line = [part.get("additive") for part in tree["cases"][names.index(case)]["line"]]
        likely = (self._chosen_product, *in_line, *tree.get("additives", {}), "example-product", *products)
        product, typed = next(key for key in likely if key in products), self.draft.tree
        self.products.offer(products, product)
        self.draft.mark([])
        self.runner.start(lambda _: _planned(tree, case, product, typed))

    def _on_outcome(self, outcome: Plan | tuple[Fault, ...]) -> None:
        if not isinstance(outcome, Plan):
            self.draft.mark(outcome)
            return
        self.summary = plan_summary(outcome)
        self.page.work_out(lambda _: plan_blocks(outcome), self.document.display)

    def _on_finished(self, reason: str) -> None:
        if reason:
            self.summary = Summary(_TITLE, "No plan yet", [], as_sentence(reason), is_refusal=True)
            self.page.show_blocks([], self.document.display)
        self.summarised.emit()
