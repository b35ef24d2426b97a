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

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "tanh": math.tanh,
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
            return _FUNCTIONS[name](*(evaluate(argument, values) for argument in node.args))
    raise ValueError(f"not arithmetic: {ast.unparse(node)}")


@dataclass(frozen=True)
class Step:
    title: str
    symbol: str
    formula: str
    values: Mapping[str, float]
    result: float
    kind: Kind
    source: str


@dataclass
class Working:
    title: str
    values: dict[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def given(self, **values: Numbers) -> None:
        self.values.update({name: float(value) for name, value in values.items()})

    def step(self, title: str, equation: str, source: str, result: Numbers | None = None, kind: Kind = NUMBER) -> float:
        """Write `symbol = formula`. Pass the solver's own `result` wherever it has one."""
        symbol, formula = equation.split(" = ")
        value = evaluate(parse(formula), self.values) if result is None else float(result)
        self.steps.append(Step(title, symbol, formula, dict(self.values), value, kind, source))
        self.values[symbol] = value
        return value

    def retitle(self, first: int, suffix: str) -> None:
        self.steps[first:] = [replace(step, title=step.title + suffix) for step in self.steps[first:]]
