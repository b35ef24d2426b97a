"""A mutant is one expression, and what stands in for it.

This is not left to mutmut, because mutmut 3 passes over decorated functions, and much of the core is properties. Also,
a slip in engineering code is often a term or a clamp that is left out, so those are among the changes here.
"""

from __future__ import annotations

import ast
import copy
import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOMS = ("physics", "line", "limits", "solving")
Span = tuple[int, int, int | None, int | None]
Node = TypeVar("Node", bound=ast.AST)

_OPERATORS: dict[type[ast.AST], Any] = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult},
    **{ast.BitAnd: ast.BitOr, ast.And: ast.Or, ast.Or: ast.And},
    **{ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq},
}
_PAIRS = (
    *(("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("any", "all"), ("at_start", "at_end")),
    *(("summits", "valleys"), ("series", "parallel"), ("inlet", "outlet"), ("suction", "discharge")),
    *(("flow_at", "local_flow_at"), ("velocity_pressure_before", "velocity_pressure_after")),
)
_MIXED_UP = {**dict(_PAIRS), **{second: first for first, second in _PAIRS}, "running_pumps": "pumps"}
_CLAMPS = ("min", "max", "minimum", "maximum", "abs")
# Nothing in these is arithmetic, or a change to it would only crash and so flatter the tests.
_SKIPPED_FIELDS = ("annotation", "returns", "decorator_list", "bases", "slice")
_SKIPPED_NODES = (ast.Assert, ast.JoinedStr)


@dataclass(frozen=True)
class Mutant:
    key: str
    """It stays the same when other parts of the file are edited."""
    file: str
    span: Span
    before: str
    after: str
    is_condition: bool
    """Only its truth counts."""
    is_in_function: bool
    constant: str | None
    """The module's constant that it defines."""

    def __str__(self) -> str:
        return f"{self.file}:{self.span[0]}: {self.before}  ->  {self.after}"


def span_of(node: ast.expr) -> Span:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def sample(root: Path, seed: int, count: int) -> list[Mutant]:
    files = sorted(path for room in ROOMS for path in (root / "drcalc" / room).rglob("*.py"))
    every = (one for path in files for one in mutants_of(path.relative_to(root).as_posix(), path.read_text("utf-8")))
    return sorted(every, key=lambda mutant: digest(seed, mutant.key))[:count]


def mutants_of(file: str, source: str) -> Iterator[Mutant]:
    repeats: Counter[tuple[str, ...]] = Counter()
    for node, parents in _expressions(ast.parse(source), ()):
        parent = parents[-1]
        is_test = isinstance(parent, ast.If | ast.IfExp) and node is parent.test
        is_condition = is_test or (isinstance(parent, ast.comprehension) and node in parent.ifs)
        scopes = [scope for scope in parents if isinstance(scope, ast.FunctionDef | ast.ClassDef)]
        is_in_function = any(isinstance(scope, ast.FunctionDef) and scope.args not in parents for scope in scopes)
        constant = _constant_defined(parents[1])
        changes = [*_changes(node, parent), *(_forced(node) if is_condition else ())]
        for after in dict.fromkeys(map(ast.unparse, changes)):
            before = ast.unparse(node)
            identity = file, ".".join(scope.name for scope in scopes) or constant or "", before, after
            repeats[identity] += 1
            key = digest(identity, repeats[identity])
            yield Mutant(key, file, span_of(node), before, after, is_condition, is_in_function, constant)


def _expressions(node: ast.AST, parents: tuple[ast.AST, ...]) -> Iterator[tuple[ast.expr, tuple[ast.AST, ...]]]:
    if isinstance(node, _SKIPPED_NODES) or isinstance(getattr(node, "ctx", None), ast.Store):
        return
    if isinstance(node, ast.expr):
        yield node, parents
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            is_axis = isinstance(child, ast.keyword) and child.arg == "axis"
            if isinstance(child, ast.AST) and field not in _SKIPPED_FIELDS and not is_axis:
                yield from _expressions(child, (*parents, node))


def _constant_defined(statement: ast.AST) -> str | None:
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)]):
            return name
    return None


def _with(node: Node, **fields: object) -> Node:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _name(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def _mixed_up(node: ast.expr) -> Iterator[ast.expr]:
    if other := _MIXED_UP.get(_name(node)):
        yield _with(node, id=other) if isinstance(node, ast.Name) else _with(node, attr=other)


def _nudged(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(value=float(value)):
            yield ast.Constant(float(f"{1.25 * value:.6g}") or 1.0)


def _forced(condition: ast.expr) -> Iterator[ast.expr]:
    if not any(isinstance(part, ast.NamedExpr) for part in ast.walk(condition)):
        yield ast.Constant(True)
    yield ast.Constant(False)


def _changes(node: ast.expr, parent: ast.AST) -> Iterator[ast.expr]:
    """A number in a sum or a comparison is changed with it, so that a watch can tell when that makes no difference."""
    match node:
        case ast.BinOp(left=ast.Constant(value=str())) | ast.BinOp(right=ast.Constant(value=str())):
            return
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            yield _with(node, op=_OPERATORS[type(operator)]())
            yield from (left, right) if isinstance(operator, ast.Add | ast.Mult | ast.BitAnd) else (left,)
            yield from (_with(node, left=number) for number in _nudged(left))
            yield from (_with(node, right=number) for number in _nudged(right))
        case ast.Compare(ops=[operator, *others], comparators=[first, *rest]):
            if type(operator) in _OPERATORS:
                yield _with(node, ops=[_OPERATORS[type(operator)](), *others])
            yield from (_with(node, comparators=[number, *rest]) for number in _nudged(first))
        case ast.BoolOp(op=operator, values=values):
            yield _with(node, op=_OPERATORS[type(operator)]())
            yield from (_with(node, values=[v for v in values if v is not dropped]) for dropped in values)
        case ast.UnaryOp(operand=operand) if not isinstance(operand, ast.Constant):
            yield operand
        case ast.Call():
            yield from _changed_calls(node)
        case ast.Attribute() if not (isinstance(parent, ast.Call) and node is parent.func):
            yield from _mixed_up(node)
        case ast.Constant() if not isinstance(parent, ast.BinOp | ast.Compare):
            yield from _nudged(node)


def _changed_calls(call: ast.Call) -> Iterator[ast.expr]:
    name = _name(call.func)
    yield from (_with(call, func=other) for other in _mixed_up(call.func))
    is_clamp = name in _CLAMPS and len(call.args) == (1 if name == "abs" else 2)
    if is_clamp and not any(isinstance(argument, ast.Starred) for argument in call.args):
        yield from call.args
    if name == "clip" and isinstance(call.func, ast.Attribute):
        yield call.args[0] if _name(call.func.value) == "np" else call.func.value
    if name == "replace":
        yield from (_with(call, keywords=[k for k in call.keywords if k is not dropped]) for dropped in call.keywords)
