"""A step of the working: its equation, typeset."""

from __future__ import annotations

import ast
import functools
from pathlib import Path
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from reportlab.platypus import Flowable

from drcalc.report.drawing import drawing
from drcalc.sheet.styles import INK, embedded_font
from drcalc.units.numbers import format_number
from drcalc.working import Step, parse

_SIZE = 7.8
_LETTERS = {"eps": "ε", "lamda": "λ", "dp": "Δp", "dT": "ΔT", "dq": "Δq", "inf": "∞"}
_LETTERS |= {"rho": "ρ", "nu": "ν", "gamma": "γ", "tau": "τ", "eta": "η", "delta": "δ", "pi": "π"}
_FUNCTIONS = {"log10": r"\log_{10}", "acosh": r"\mathrm{acosh}"}
_FUNCTIONS |= {name: "\\" + name for name in ("ln", "exp", "tanh", "min", "max")}
_RANKS: dict[type, int] = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.Pow: 4}


def _rank(node: ast.expr) -> int:
    return _RANKS[type(node.op)] if isinstance(node, ast.BinOp) else 3 if isinstance(node, ast.UnaryOp) else 5


def _operands(node: ast.BinOp) -> tuple[str, str]:
    """Each is in brackets where it binds less tightly than the operator."""
    rank, left, right = _rank(node), _tex(node.left), _tex(node.right)
    if _rank(node.left) < rank + isinstance(node.op, ast.Pow):
        left = rf"\left({left}\right)"
    if _rank(node.right) <= rank or isinstance(node.right, ast.UnaryOp):
        right = rf"\left({right}\right)"
    return left, right


def _symbol(name: str) -> str:
    base, _, sub = name.partition("_")
    base = _LETTERS.get(base, base if len(base) == 1 else rf"\mathrm{{{base}}}")
    return f"{{{base}}}_{{{_LETTERS.get(sub) or chr(92) + 'mathrm{' + sub + '}'}}}" if sub else f"{{{base}}}"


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
        case ast.BinOp():
            left, right = _operands(node)
            if isinstance(node.op, ast.Div):
                return rf"{left}\,/\,{right}"
            if isinstance(node.op, ast.Pow):
                return "{" + left + "}^{" + _tex(node.right) + "}"
            is_after_division = isinstance(node.left, ast.BinOp) and isinstance(node.left.op, ast.Div)
            times = r"\times " if right[0].isdigit() or is_after_division else r"\,"
            return left + {ast.Add: "+", ast.Sub: "-"}.get(type(node.op), times) + right
    raise ValueError(f"not arithmetic: {ast.unparse(node)}")


def symbol_markup(name: str) -> str:
    """A symbol as a paragraph sets it."""
    base, _, sub = name.partition("_")
    return _LETTERS.get(base, base) + (f"<sub rise=1.6 size=5.5>{_LETTERS.get(sub, sub)}</sub>" if sub else "")


@functools.cache
def _typeset(symbol: str, formula: str) -> tuple[float, float, float, list[tuple[Any, ...]], list[tuple[Any, ...]]]:
    with drawing():
        font = FontProperties(family="DejaVu Sans", size=_SIZE * 10, math_fontfamily="dejavusans")
        # Ten times too large, because mathtext rounds its sizes to whole points.
        written = f"{_symbol(symbol)}={_tex(parse(formula))}" if formula else _symbol(symbol)
        layout = MathTextParser("path").parse(f"${written}$", 72, font)
        glyphs = [
            (embedded_font(Path(str(face.fname))), size, chr(code), x, y) for face, size, code, _, x, y in layout.glyphs
        ]
    return float(layout.width), float(layout.height), float(layout.depth), glyphs, list(layout.rects)


class Equation(Flowable):
    """Drawn as text, so it can be selected."""

    def __init__(self, step: Step) -> None:
        super().__init__()
        self.wide, self.high, self.deep, self.glyphs, self.rules = _typeset(step.symbol, step.formula)
        self.scale = 0.1
        self.natural_width = self.wide * self.scale

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.scale = min(0.1, width / self.wide)
        return self.wide * self.scale, self.high * self.scale + 1

    def draw(self) -> None:
        canvas = self.canv
        canvas.translate(0, self.deep * self.scale + 0.5)
        canvas.setFillColor(INK)
        canvas.scale(self.scale, self.scale)
        for font, size, character, x, y in self.glyphs:
            canvas.setFont(font, size)
            canvas.drawString(x, y, character)
        for rule in self.rules:
            canvas.rect(*rule, stroke=0, fill=1)  # type: ignore[misc]
