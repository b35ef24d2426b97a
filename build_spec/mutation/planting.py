"""Changes the copy's modules as they are imported, so that any number of processes can share one copy."""

from __future__ import annotations

import ast
import builtins
import dataclasses
import importlib.machinery
import os
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from types import CodeType
from typing import Any

import numpy as np

from build_spec.mutation.mutants import Mutant, span_of

Edit = Callable[[str, ast.expr], ast.expr]


def _edit_imports(files: Collection[str], edit: Edit) -> None:
    """The files are relative to the working folder. Inner expressions are edited first."""

    class Editor(ast.NodeTransformer):
        def __init__(self, file: str) -> None:
            self.file = file

        def visit(self, node: ast.AST) -> ast.AST:
            node = self.generic_visit(node)
            return edit(self.file, node) if isinstance(node, ast.expr) else node

    loader = importlib.machinery.SourceFileLoader
    unedited = loader.get_code

    def get_code(self: importlib.machinery.SourceFileLoader, name: str) -> CodeType | None:
        if (file := os.path.relpath(self.path)) not in files:
            return unedited(self, name)
        module = ast.parse(self.get_data(self.path))
        Editor(file).visit(module)
        return compile(module, self.path, "exec", dont_inherit=True)

    loader.get_code = get_code  # type: ignore[method-assign, assignment]


def _parsed(text: str, place: ast.expr) -> Any:
    expression = ast.parse(text, mode="eval").body
    for part in ast.walk(expression):
        ast.copy_location(part, place)
    return expression


def plant(mutant: Mutant) -> None:
    def edit(file: str, node: ast.expr) -> ast.expr:
        return _parsed(mutant.after, node) if span_of(node) == mutant.span else node

    _edit_imports([mutant.file], edit)


class Watch:
    """Finds which mutants a test could notice, in one run of it.

    Each mutant is evaluated beside its own expression. If the two never differ, the test would run just as it does
    now. That rules out far more tests than line coverage would, and nothing else is traced.
    """

    def __init__(self, mutants: Sequence[Mutant], files: Collection[str]) -> None:
        self._mutants = {mutant.key: mutant for mutant in mutants}
        self._differing: set[str] = set()
        self._unfinished: Counter[str] = Counter()
        self._comparing: set[str] = set()
        self._by_place: dict[object, list[Mutant]] = {}
        for mutant in mutants:
            self._by_place.setdefault(mutant.constant or (mutant.file, mutant.span), []).append(mutant)
        vars(builtins)["_watch"] = self
        _edit_imports(files, self._watched)

    def take(self) -> set[str]:
        """The mutants that would have made a difference since the last call, or whose expression raised an error."""
        found = self._differing | set(+self._unfinished)
        self._differing, self._unfinished = set(), Counter()
        return found

    def _watched(self, file: str, node: ast.expr) -> ast.expr:
        mutants = list(self._by_place.get((file, span_of(node)), []))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            mutants += [m for m in self._by_place.get(node.id, []) if m.file == file or not node.id.startswith("_")]
        elif isinstance(node, ast.Attribute) and node.attr.isupper():
            mutants += self._by_place.get(node.attr, [])
        for mutant in mutants:
            other = f"lambda: ({mutant.after})" if mutant.is_in_function else "None"
            call = _parsed(f"_watch.compare(_watch.begin({mutant.key!r}), ..., {other})", node)
            call.args[1], node = node, call
        return node

    def begin(self, key: str) -> str:
        self._unfinished[key] += 1
        return key

    def compare(self, key: str, value: object, mutated: Callable[[], object] | None) -> object:
        self._unfinished[key] -= 1
        if key in self._differing or key in self._comparing:
            return value
        # Other mutants stay watched meanwhile, because this one may be the first to fill a cached property.
        self._comparing.add(key)
        try:
            is_condition = self._mutants[key].is_condition
            is_same = mutated and (bool(value) == bool(mutated()) if is_condition else _is_same(value, mutated()))
        except Exception:
            is_same = False
        finally:
            self._comparing.remove(key)
        if not is_same:
            self._differing.add(key)
        return value


def _is_same(one: Any, other: Any) -> bool:
    """False where it cannot be told."""
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if dataclasses.is_dataclass(one):
        return all(_is_same(getattr(one, f.name), getattr(other, f.name)) for f in dataclasses.fields(one))
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return isinstance(one, np.ndarray | np.generic | float | int) and np.array_equal(one, other, equal_nan=True)
