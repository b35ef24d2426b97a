"""A step's formula with its numbers put in, each in the sheet's units, as it would be keyed into a calculator.

A formula holds in base units. So each part of it carries a scale, by which its printed value is that in base units,
and a factor in square brackets is put in wherever two scales must agree.
"""

from __future__ import annotations

import ast
import math
from dataclasses import dataclass, replace

from drcalc.units import kinds
from drcalc.units.display import Display
from drcalc.units.kinds import Kind
from drcalc.units.numbers import format_number
from drcalc.working import FUNCTIONS, Step, evaluate, parse

DIGITS = 6
_FACTOR_DIGITS, _MOST_DIGITS = 7, 10
_REPRODUCED = 2e-5
_SUM, _PRODUCT, _NEGATIVE, _POWER, _ATOM = range(5)
UNIT_MARKS = "‹›"
"""Around each unit, so that it can be set apart from the arithmetic."""


def working_display(display: Display) -> Display:
    """Without the units that no factor converts, such as °API, and with doses in the ppm of the products' curves."""
    linear = (
        (kind, label) for kind, label in display.chosen if kind is not kinds.DOSE and label not in ("°API", "SSU")
    )
    return replace(display, chosen=tuple(linear))


@dataclass(frozen=True)
class _Part:
    text: str
    value: float
    scale: float = 1.0
    rank: int = _ATOM

    def within(self, rank: int) -> str:
        return f"({self.text})" if self.rank < rank else self.text

    def at_scale(self, scale: float, digits: int) -> _Part:
        factor = self.scale / scale
        if math.isclose(factor, 1, rel_tol=1e-9):
            return self
        shown = format_number(max(factor, 1 / factor), max(digits, _FACTOR_DIGITS))
        sign, value = ("×", self.value * float(shown)) if factor > 1 else ("÷", self.value / float(shown))
        return _Part(f"{self.within(_PRODUCT)} {sign} [{shown}]", value, scale, _PRODUCT)


def _scale(kind: Kind, display: Display) -> float:
    far = 1e9
    return far / (float(display.convert(far, kind)) - float(display.convert(0.0, kind)))


def _quantity(value: float, kind: Kind, display: Display, digits: int) -> _Part:
    shown, unit = display.number(value, kind, digits), display.label(kind).replace(" ", "\u00a0")
    marked_unit = f"\u00a0{UNIT_MARKS[0]}{unit}{UNIT_MARKS[1]}" if unit else ""
    text = shown.replace("-", "−", shown.startswith("-")) + marked_unit
    rank = _NEGATIVE if shown.startswith("-") or unit else _ATOM
    return _Part(text, float(shown), _scale(kind, display), rank)


def _keyed_as(kind: Kind) -> Kind:
    return kinds.NUMBER if kind is kinds.FRACTION else kind


def _terms(node: ast.expr) -> list[tuple[str, ast.expr]]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return [*_terms(node.left), ("+" if isinstance(node.op, ast.Add) else "−", node.right)]
    return [("", node)]


def _alike(parts: list[_Part], wanted: float, digits: int) -> list[_Part]:
    scale = wanted if any(math.isclose(part.scale, wanted) for part in parts) else parts[0].scale
    return [part.at_scale(scale, digits) for part in parts]


def _operand(part: _Part, rank: int) -> str:
    return f"({part.text})" if part.text.startswith("−") else part.within(rank)


@dataclass(frozen=True)
class _Writer:
    step: Step
    display: Display
    digits: int

    def write(self, node: ast.expr, wanted: float = 1.0) -> _Part:
        match node:
            case ast.Name(id="pi"):
                return _Part("π", math.pi)
            case ast.Name(id=name):
                return _quantity(self.step.values[name], _keyed_as(self.step.kinds[name]), self.display, self.digits)
            case ast.Constant():
                return _Part(format_number(value := evaluate(node, {}), _MOST_DIGITS), value)
            case ast.UnaryOp():
                inner = self.write(node.operand)
                return _Part("−" + _operand(inner, _NEGATIVE), -inner.value, inner.scale, _NEGATIVE)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, [self.write(argument) for argument in node.args], wanted)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._sum(node, wanted)
            case ast.BinOp(op=ast.Pow()):
                return self._power(node)
            case ast.BinOp():
                left, right = self.write(node.left), self.write(node.right)
                sign, power = ("×", 1) if isinstance(node.op, ast.Mult) else ("÷", -1)
                text = f"{left.within(_PRODUCT)} {sign} {_operand(right, _NEGATIVE)}"
                return _Part(text, left.value * right.value**power, left.scale * right.scale**power, _PRODUCT)
        raise ValueError(f"not arithmetic: {ast.unparse(node)}")

    def _call(self, name: str, parts: list[_Part], wanted: float) -> _Part:
        if name in ("min", "max"):
            parts = _alike(parts, wanted, self.digits)
        elif name != "sqrt":
            parts = [part.at_scale(1, self.digits) for part in parts]
        scale = math.sqrt(parts[0].scale) if name == "sqrt" else parts[0].scale
        text = f"{name}({', '.join(part.text for part in parts)})"
        return _Part(text, FUNCTIONS[name](*(part.value for part in parts)), scale)

    def _sum(self, node: ast.expr, wanted: float) -> _Part:
        signs, terms = zip(*_terms(node), strict=True)
        first, *rest = _alike([self.write(term, wanted) for term in terms], wanted, self.digits)
        text, value = first.text, first.value
        for sign, part in zip(signs[1:], rest, strict=True):
            text += f" {sign} {_operand(part, _PRODUCT)}"
            value += part.value if sign == "+" else -part.value
        return _Part(text, value, first.scale, _SUM)

    def _power(self, node: ast.BinOp) -> _Part:
        base, power = self.write(node.left), self.write(node.right).at_scale(1, self.digits)
        base = base if isinstance(node.right, ast.Constant) else base.at_scale(1, self.digits)
        text = f"{base.within(_ATOM)}^{power.within(_ATOM)}"
        return _Part(text, math.pow(base.value, power.value), base.scale**power.value, _POWER)


def numbers_put_in(step: Step, display: Display) -> str:
    """With more digits than usual where a small difference needs them. Empty where there is no arithmetic."""
    if " " not in step.formula:
        return ""
    result = _quantity(step.result, _keyed_as(step.kind), display, _MOST_DIGITS)
    # A pressure that is nothing on the gauge is not nothing, and need not be reproduced to a share of itself.
    allowed = _REPRODUCED * (abs(result.value) or abs(step.result) / result.scale)
    for digits in range(DIGITS, _MOST_DIGITS + 1):
        keyed = _Writer(step, display, digits).write(parse(step.formula), result.scale).at_scale(result.scale, digits)
        if abs(keyed.value - result.value) <= allowed:
            break
    return keyed.text


def printed_result(step: Step, display: Display) -> str:
    return _quantity(step.result, _keyed_as(step.kind), display, DIGITS).text
