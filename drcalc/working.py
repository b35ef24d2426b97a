"""A calculation written out step by step, so that a checker can repeat it."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from drcalc.physics.constants import Numbers
from drcalc.units.kinds import NUMBER, Kind

ASSUMPTION = "assumption"
"""The source of a step that is this program's own rule."""
PRODUCT = "product"
"""The source of a step that is the additive's own, whatever that additive records."""

FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "tanh": math.tanh,
    "acosh": math.acosh,
    "min": min,
    "max": max,
}
_OPERATORS: dict[type, Callable[[Any, Any], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


def parse(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body


def evaluate(node: ast.expr, values: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name):
            return math.pi if name == "pi" else values[name]
        case ast.UnaryOp(op=ast.USub()):
            return -evaluate(node.operand, values)
        case ast.BinOp():
            return _OPERATORS[type(node.op)](evaluate(node.left, values), evaluate(node.right, values))
        case ast.Call(func=ast.Name(id=name)):
            return FUNCTIONS[name](*(evaluate(argument, values) for argument in node.args))
    raise ValueError(f"not arithmetic: {ast.unparse(node)}")


@dataclass(frozen=True)
class Step:
    """The formula holds in base units. It is empty for a value that is read from a curve or a table."""

    title: str
    symbol: str
    formula: str
    values: Mapping[str, float]
    kinds: Mapping[str, Kind]
    result: float
    kind: Kind
    source: str
    """Works by their short names, each with any place in it after a comma, and semicolons between them."""

    @property
    def inputs(self) -> list[str]:
        """The symbols in its formula."""
        nodes = ast.walk(parse(self.formula)) if self.formula else ()
        return list(dict.fromkeys(node.id for node in nodes if isinstance(node, ast.Name) and node.id in self.values))


@dataclass
class Working:
    title: str
    group: str = ""
    """Workings of one group follow the same steps, so they can be set side by side."""
    values: dict[str, float] = field(default_factory=dict)
    kinds: dict[str, Kind] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    meanings: dict[str, str] = field(default_factory=dict)
    """Of the symbols that it is given, and that are not the result of one of its steps."""

    def given(self, kind: Kind = NUMBER, /, **values: Numbers) -> None:
        self.values.update({name: float(value) for name, value in values.items()})
        self.kinds.update(dict.fromkeys(values, kind))

    def step(self, title: str, equation: str, source: str, result: Numbers | None = None, kind: Kind = NUMBER) -> float:
        """Write `symbol = formula`. Pass the solver's own `result` wherever it has one."""
        symbol, _, formula = equation.partition(" = ")
        value = evaluate(parse(formula), self.values) if result is None else float(result)
        self.steps.append(Step(title, symbol, formula, dict(self.values), dict(self.kinds), value, kind, source))
        self.given(kind, **{symbol: value})
        return value

    def retitle(self, first: int, suffix: str) -> None:
        self.steps[first:] = [replace(step, title=step.title + suffix) for step in self.steps[first:]]
