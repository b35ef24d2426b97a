"""The open project, its undo stack, and its current result."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from drcalc.errors import Fault, FieldError, KeyPath
from drcalc.progress import Progress
from drcalc.project.build import read_case
from drcalc.project.cures import Cure
from drcalc.project.own_units import own_display
from drcalc.project.planned import as_case
from drcalc.project.starts import as_users_own, new_project
from drcalc.project.tree import Tree, aside_of, value_at, with_value
from drcalc.project.unknowns import answers, is_found, listed_answers, solving_for, unknown_of, with_first_gain
from drcalc.report.costs import line_up_of
from drcalc.solving.calculate import calculate
from drcalc.solving.result import Result
from drcalc.units import choices
from drcalc.units.display import Amount, Display
from drcalc.units.kinds import Kind, UnitSet
from ui import preferences
from ui.worker import Runner


class Draft(QObject):
    """Values that forms edit, with their faults."""

    changed = Signal()
    faults_changed = Signal()

    def __init__(self, tree: Tree, display: Display, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tree, self.display = tree, display
        self.faults: dict[KeyPath, str] = {}
        self.typed_lately: set[str] = set()
        """These keep the unit that they were typed in, until another set of units is chosen."""

    def get(self, path: KeyPath) -> Any:
        return value_at(self.tree, path)

    def set(self, path: KeyPath, value: object, what: str = "", *, is_typing: bool = False) -> None:
        self.tree = with_value(self.tree, path, value)
        self.changed.emit()

    def follow_unit(self, key: str, kind: Kind, label: str) -> None:
        """A unit was typed or picked in the field `key`."""

    def solved(self, path: KeyPath) -> str | Amount:
        """The answer for a field that is solved for, or a word while there is none. Empty for any other field."""
        return ""

    def faults_in(self, *paths: KeyPath) -> list[KeyPath]:
        """The places of the faults at these paths, and inside them."""
        return [at for at in self.faults if any(at[: len(path)] == path for path in paths)]

    def mark(self, faults: Sequence[Fault], under: KeyPath = ()) -> None:
        """Replace the faults under a path."""
        others = {path: reason for path, reason in self.faults.items() if path[: len(under)] != under}
        self.faults = others | {fault.path: fault.reason for fault in reversed(faults)}
        self.faults_changed.emit()

    @contextlib.contextmanager
    def marking(self, under: KeyPath = ()) -> Iterator[None]:
        """Mark the fields that the block refuses, and carry on."""
        try:
            yield
            self.mark([], under)
        except FieldError as error:
            self.mark(error.faults, under)


@dataclass(frozen=True, eq=False)
class Outcome:
    tree: Tree
    index: int
    result: Result | None = None
    faults: tuple[Fault, ...] = ()
    why_stopped: str = ""


class _Edit(QUndoCommand):
    def __init__(self, document: Document, tree: Tree, what: str, typed_at: KeyPath | None, index: int) -> None:
        super().__init__(what.replace("&", "&&"))
        self.document, self.typed_at = document, typed_at
        self.before, self.after = (document.tree, document.index), (tree, index)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        """Keystrokes in one field are one step."""
        if not isinstance(other, _Edit) or self.typed_at is None or other.typed_at != self.typed_at:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self.document.show_state(*self.after)

    def undo(self) -> None:
        self.document.show_state(*self.before)


class Document(Draft):
    calculating = Signal()
    calculated = Signal()
    selected = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(new_project(), Display(preferences.unit_set(), preferences.decimal_mark()), parent)
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.stamp = ""
        """A hash of the file as it was opened or last saved."""
        self.index, self.element, self._loads = 0, 0, 0
        self.outcome: Outcome | None = None
        """None while the case is being calculated."""
        self.answers: dict[KeyPath, Amount] = {}
        """What was last solved for, by its path in the case."""
        self._found_from: Tree | None = None
        self._offer: tuple[object, Cure] | None = None
        self.runner = Runner(self, self._on_outcome, self._on_finished)

    @property
    def case_path(self) -> KeyPath:
        return "cases", self.index

    @property
    def case_key(self) -> tuple[int, int]:
        """Changes when another case, or another project, is shown."""
        return self._loads, self.index

    @property
    def case(self) -> Tree:
        case: Tree = self.tree["cases"][self.index]
        return case

    @property
    def result(self) -> Result | None:
        return self.outcome.result if self.outcome else None

    def load(self, tree: Tree, path: Path | None = None, stamp: str = "") -> None:
        self.path, self.stamp, self.element, self.faults = path, stamp, 0, {}
        self.typed_lately.clear()
        self._loads += 1
        self.undo_stack.clear()
        self.display = replace(self.display, unit_set=preferences.unit_set(), chosen=())
        # An example belongs to no one, so it opens in the units that this laptop last used.
        if path or "units" in tree or not preferences.text("units"):
            self.display = own_display(tree, self.display)
        self.tree, self.index, self.answers = tree, 0, {}
        self.show_state(tree, 0)

    def set(self, path: KeyPath, value: object, what: str = "", *, is_typing: bool = False) -> None:
        accepted = as_users_own(self.tree, path)
        if accepted is not self.tree or value != self.get(path) or aside_of(value) != aside_of(self.get(path)):
            tree = _pruned(with_value(accepted, path, value), path[:-1])
            self.undo_stack.push(_Edit(self, tree, what, path if is_typing else None, self.index))

    def replace(self, tree: Tree, what: str, index: int | None = None) -> None:
        self.undo_stack.push(_Edit(self, tree, what, None, self.index if index is None else index))

    def show_state(self, tree: Tree, index: int) -> None:
        # The units are no step of the undo stack, so they stay as they are.
        if tree.get("units") is not self.tree.get("units"):
            tree = with_value(tree, ("units",), self.tree.get("units"))
        if index != self.index or len(value_at(tree, (*self.case_path, "line")) or ()) != len(self.case["line"]):
            # These name their places by number, which now mean other elements.
            self.answers, self.faults = {}, {path: why for path, why in self.faults.items() if path[0] != "cases"}
        self.tree, self.index = tree, min(index, len(tree["cases"]) - 1)
        self.element = max(min(self.element, len(self.case["line"]) - 1), 0)
        old = self.outcome
        same = old and old.index == self.index and old.tree["cases"] is tree["cases"]
        if not (old and same and all(old.tree.get(key) is tree.get(key) for key in ("additives", "liquids"))):
            self.calculate()
        self.changed.emit()

    def calculate(self) -> None:
        self.outcome = None
        self.runner.start(partial(_outcomes, self.tree, self.index))
        self.calculating.emit()

    def select(self, element: int) -> None:
        self.element = max(min(element, len(self.case["line"]) - 1), 0)
        self.selected.emit()

    def find(self, unknown: str) -> None:
        """Solve for something else. Where that brings back what was typed, the answer is offered in its place."""
        before, result = self.case, self.result
        case = solving_for(before, unknown, result, self.display, self.element)
        answered = solving_for(before, unknown, result, self.display, self.element, keeps_answer=True)
        if unknown_of(before) == "capacity":
            case, answered = with_first_gain(case), with_first_gain(answered)
        is_news = result and (before is not self._found_from or len(answered["line"]) != len(case["line"]))
        answer = listed_answers(self.answers, self.display)
        if result and result.shift:
            # A plan's doses and speeds are no answer without its units, which only Set points can keep.
            can_keep = unknown == "set_points" and not result.period_shown
            answered, is_news = as_case(before, result.shift, self.display), can_keep
            answer = line_up_of(result.shift.solution.running)
        self.set(self.case_path, case, "Find")
        self._found_from = self.case
        if is_news and answer and answered != case:
            cure = Cure(f"Keep the answer, {answer}", with_value(self.tree, self.case_path, answered))
            self._offer = self.tree["cases"], cure
            self.changed.emit()
        if added := [place for place, part in enumerate(case["line"]) if "added" in aside_of(part)]:
            self.select(added[-1])

    @property
    def offer(self) -> Cure | None:
        """It stands until the next edit."""
        return self._offer[1] if self._offer and self._offer[0] is self.tree["cases"] else None

    def use_units(self, unit_set: UnitSet) -> None:
        self.typed_lately.clear()
        self.show_in(replace(self.display, unit_set=unit_set, chosen=()))

    def choose_unit(self, kind: Kind, label: str) -> None:
        """Show every result of this kind in one of `result_units(kind)`."""
        self.show_in(self.display.with_unit(kind, label))

    def follow_unit(self, key: str, kind: Kind, label: str) -> None:
        if (display := choices.after_typing(self.display, key, kind, label)) != self.display:
            self.show_in(display)

    def solved(self, path: KeyPath) -> str | Amount:
        if path[:2] != self.case_path or not path[2:] or not is_found(self.case, path[2:]):
            return ""
        return self.answers.get(path[2:], "to be found")

    def show_in(self, display: Display) -> None:
        """The units are saved with the project, but choosing them is no change that needs saving."""
        self.display = display
        self.tree = with_value(self.tree, ("units",), choices.as_stored(display))
        self.changed.emit()
        if self.outcome:
            self.calculated.emit()

    def _on_finished(self, reason: str) -> None:
        if reason:
            self._on_outcome(Outcome(self.tree, self.index, why_stopped=reason))

    def _on_outcome(self, outcome: Outcome) -> None:
        self.outcome, self.answers = outcome, answers(outcome.result) if outcome.result else {}
        if outcome.result and outcome.result.case.atmosphere != self.display.atmosphere:
            self.display = replace(self.display, atmosphere=outcome.result.case.atmosphere)
            self.changed.emit()
        self.faults = {path: why for path, why in self.faults.items() if path[0] != "liquids"}
        self.mark([fault for fault in outcome.faults if fault.path[0] in ("cases", "liquids")], ("cases",))
        self.calculated.emit()


def _pruned(tree: Tree, holder: KeyPath) -> Tree:
    """A group of optional fields, such as the prices, goes with its last value."""
    values = value_at(tree, holder)
    is_empty = values == {} and not aside_of(values) and holder[:1] == ("cases",) and isinstance(holder[-1], str)
    return with_value(tree, holder, None) if is_empty else tree


def _outcomes(tree: Tree, index: int, progress: Progress) -> Iterator[Outcome]:
    try:
        yield Outcome(tree, index, calculate(read_case(tree, index), progress))
    except FieldError as error:
        yield Outcome(tree, index, faults=tuple(dict.fromkeys(error.faults)))
