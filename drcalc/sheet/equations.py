"""A step of the working: its equation typeset, and the same with its numbers put in."""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from reportlab.platypus import Flowable

from drcalc.report.drawing import drawing
from drcalc.sheet.styles import embedded_font
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from drcalc.units.numbers import format_number
from drcalc.working import Step, parse

_DIGITS = 7
_SIZE = 9.5
_GREEK = {"eps": r"\varepsilon", "lamda": r"\lambda", "dp": r"\Delta p", "inf": r"\infty"}
_GREEK |= {name: "\\" + name for name in ("rho", "nu", "gamma", "tau", "eta", "delta", "pi")}
_FUNCTIONS = {"log10": r"\log_{10}", **{name: "\\" + name for name in ("ln", "exp", "tanh", "min", "max")}}
_SIGNS: dict[type, tuple[str, int]] = {
    ast.Add: (" + ", 1),
    ast.Sub: (" − ", 1),
    ast.Mult: (" × ", 2),
    ast.Div: (" / ", 2),
    ast.Pow: ("^", 4),
}
_BASE_UNITS = {"one": "", "m**2": "m²", "m**3/s": "m³/s", "Pa*s": "Pa·s"}


def _rank(node: ast.expr) -> int:
    return _SIGNS[type(node.op)][1] if isinstance(node, ast.BinOp) else 3 if isinstance(node, ast.UnaryOp) else 5


def _operands(node: ast.BinOp, write: Callable[[ast.expr], str], brackets: str) -> tuple[str, str]:
    rank = _rank(node)
    needs = _rank(node.left) < rank + (rank == 4), _rank(node.right) <= rank or isinstance(node.right, ast.UnaryOp)
    left, right = (
        brackets % write(side) if need else write(side)
        for side, need in zip((node.left, node.right), needs, strict=True)
    )
    return left, right


def _symbol(name: str) -> str:
    base, _, sub = name.partition("_")
    base = _GREEK.get(base, base if len(base) == 1 else rf"\mathrm{{{base}}}")
    return f"{{{base}}}_{{{_GREEK.get(sub) or chr(92) + 'mathrm{' + sub + '}'}}}" if sub else f"{{{base}}}"


def _tex(node: ast.expr) -> str:
    match node:
        case ast.Constant(value=int() | float() as value):
            digits, _, power = (f"{value:g}" if value in (1e6, 1e-6) else format_number(value, 10)).partition("e")
            return digits if not power else ("" if digits == "1" else digits + r"\times") + f"10^{{{int(power)}}}"
        case ast.Name(id=name):
            return _symbol(name)
        case ast.UnaryOp():
            return "-" + _tex(node.operand)
        case ast.Call(func=ast.Name(id="sqrt")):
            return rf"\sqrt{{{_tex(node.args[0])}}}"
        case ast.Call(func=ast.Name(id=name)):
            return _FUNCTIONS[name] + r"\left(" + r",\ ".join(map(_tex, node.args)) + r"\right)"
        case ast.BinOp(op=ast.Div()):
            return rf"\dfrac{{{_tex(node.left)}}}{{{_tex(node.right)}}}"
        case ast.BinOp():
            left, right = _operands(node, _tex, r"\left(%s\right)")
            if isinstance(node.op, ast.Pow):
                raised = _tex(node.right)
                if isinstance(node.right, ast.BinOp) and isinstance(node.right.op, ast.Div):
                    raised = "/".join(_operands(node.right, _tex, "(%s)"))
                return "{" + left + "}^{" + raised.replace("dfrac", "frac") + "}"
            times = r"\times " if right[0].isdigit() else r"\,"
            return left + {ast.Add: "+", ast.Sub: "-"}.get(type(node.op), times) + right
    raise ValueError(f"not arithmetic: {ast.unparse(node)}")


def numbers_put_in(step: Step) -> str:
    """As it would be keyed into a calculator."""

    def write(node: ast.expr) -> str:
        match node:
            case ast.Name(id="pi"):
                return "π"
            case ast.Name() | ast.Constant():
                value = step.values[node.id] if isinstance(node, ast.Name) else float(ast.literal_eval(node))
                shown = format_number(abs(value), _DIGITS)
                return f"(−{shown})" if value < 0 else shown
            case ast.UnaryOp():
                return "−" + write(node.operand)
            case ast.Call(func=ast.Name(id=name)):
                return f"{name}({', '.join(map(write, node.args))})"
            case ast.BinOp():
                return _SIGNS[type(node.op)][0].join(_operands(node, write, "(%s)"))
        raise ValueError(f"not arithmetic: {ast.unparse(node)}")

    return write(parse(step.formula))


def printed_result(step: Step, display: Display) -> str:
    """In SI, and again in the sheet's units where they differ."""
    unit = _BASE_UNITS.get(step.kind.base, step.kind.base)
    in_si = f"{format_number(step.result, _DIGITS)} {unit}".strip().replace("-", "−", step.result < 0)
    same = step.kind is kinds.NUMBER or display.label(step.kind) == unit
    return in_si if same else f"{in_si}, which is {display.say(Amount(step.result, step.kind))}"


@functools.cache
def _typeset(symbol: str, formula: str) -> tuple[float, float, float, list[tuple[Any, ...]], list[tuple[Any, ...]]]:
    with drawing():
        font = FontProperties(family="DejaVu Sans", size=_SIZE * 10, math_fontfamily="dejavusans")
        # Ten times too large, because mathtext rounds its sizes to whole points.
        found = MathTextParser("path").parse(f"${_symbol(symbol)}={_tex(parse(formula))}$", 72, font)
        glyphs = [
            (embedded_font(Path(str(face.fname))), size, chr(code), x, y) for face, size, code, _, x, y in found.glyphs
        ]
    return float(found.width), float(found.height), float(found.depth), glyphs, list(found.rects)


class Equation(Flowable):
    """Drawn as text, so it can be selected."""

    def __init__(self, step: Step) -> None:
        super().__init__()
        self.wide, self.high, self.deep, self.glyphs, self.rules = _typeset(step.symbol, step.formula)
        self.scale = 0.1

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.scale = min(0.1, width / self.wide)
        return self.wide * self.scale, self.high * self.scale + 3

    def draw(self) -> None:
        canvas = self.canv
        canvas.translate(0, self.deep * self.scale + 2)
        canvas.scale(self.scale, self.scale)
        for font, size, character, x, y in self.glyphs:
            canvas.setFont(font, size)
            canvas.drawString(x, y, character)
        for rule in self.rules:
            canvas.rect(*rule, stroke=0, fill=1)  # type: ignore[misc]
