"""Plans a trial on the line of a case."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import Signal

from drcalc.fields.reader import Reader
from drcalc.project.build import additive_entry, additive_ids, read_additive
from drcalc.project.faults import case_names
from drcalc.project.tree import Tree
from drcalc.report.trials.plan import plan_blocks
from drcalc.report.trials.summary import Summary, plan_summary
from drcalc.trials.line import named_case_index, trial_line
from drcalc.trials.plan import Plan, PlanSpec, plan_trial
from ui.document import Document, Draft
from ui.forms.form import Form
from ui.forms.rows import labelled
from ui.results.page import Page
from ui.widgets import Card, Combo, Label, as_sentence
from ui.worker import Runner

_TITLE = "Plan a trial"


def _planned(tree: Tree, case: str, additive_id: str, typed: Tree) -> Iterator[Plan]:
    line = trial_line(tree, named_case_index(tree, case))
    yield plan_trial(line, read_additive(tree, additive_id), Reader(PlanSpec(**typed)))


class Planner(Card):
    """The plan's inputs. Its results go on `page`."""

    summarised = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(spacing=4)
        self.document, self.page = document, Page(_TITLE, document)
        self.summary = Summary(_TITLE, "Working…", [])
        self.draft, self.runner = Draft({}, document.display, self), Runner(self, self._on_plan, self._on_finished)
        self.cases = Combo("Line to plan on", tip="The case whose line runs from one gauge to the other")
        self.products = Combo("Product to expect", tip="Its curve gives the pressures to expect")
        self.form, self._chosen_product = Form(self.draft, PlanSpec), ""
        self.put(Label(_TITLE, bold=True), labelled("Line", self.cases), labelled("Product", self.products), self.form)
        self.cases.on_chosen(lambda _: self.refresh())
        self.products.on_chosen(self._choose_product)
        self.draft.changed.connect(self.refresh)
        self.runner.refused.connect(self.draft.mark)

    def _choose_product(self, additive_id: str) -> None:
        self._chosen_product = additive_id
        self.refresh()

    def refresh(self) -> None:
        tree = self.document.tree
        self.draft.display = self.document.display
        names = case_names(tree)
        case = self.cases.key if self.cases.key in names else names[self.document.index]
        self.cases.offer({name: name for name in names}, case)
        products = {key: additive_entry(tree, key).get("name") or key for key in additive_ids(tree)}
        in_line = [part.get("additive") for part in tree["cases"][names.index(case)]["line"]]
        likely = (self._chosen_product, *in_line, *tree.get("additives", {}), "example-product", *products)
        product, typed = next(key for key in likely if key in products), self.draft.tree
        self.products.offer(products, product)
        self.draft.mark([])
        self.runner.start(lambda _: _planned(tree, case, product, typed))

    def _on_plan(self, plan: Plan) -> None:
        self.summary = plan_summary(plan)
        self.page.work_out(lambda _: plan_blocks(plan), self.document.display)

    def _on_finished(self, reason: str) -> None:
        if reason:
            self.summary = Summary(_TITLE, "No plan yet", [], as_sentence(reason), is_refusal=True)
            self.page.show_blocks([], self.document.display)
        self.summarised.emit()
