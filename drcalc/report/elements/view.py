"""How a kind of element is shown, in the window, the JSON and the sheet."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from drcalc.line.elements import ElementResult
from drcalc.line.operation import Operation
from drcalc.project.tree import Tree
from drcalc.report.symbols import EQUIPMENT, Loss
from drcalc.report.table import Column
from drcalc.units import kinds
from drcalc.units.display import Cell, Display
from drcalc.working import Working

OwnResult = TypeVar("OwnResult", bound=ElementResult[Any])
Points = tuple[tuple[float, float], ...]
Say = Callable[[str], str]
"""Gives a field's value by its key, as the form shows it. It is empty for a blank field."""


@dataclass(frozen=True)
class Symbol:
    """It is drawn in this order. Points are from its centre, and most symbols reach about 7 each way."""

    circle: float = 0.0
    """Its radius."""
    lines: tuple[Points, ...] = ()
    """Each is a pair of points."""
    outline: Points = ()
    solid: Points = ()


class ElementView(Generic[OwnResult]):
    """The defaults tell of an element that loses pressure, so that no kind can drop out of a report."""

    title: str
    """In the plural. It heads its table, and the sheet's inputs where there are several."""
    json_key: str
    sheet_symbol: Symbol
    """The line runs to the right, and y is up."""
    list_symbol: Symbol
    """In the window, the line runs down, and so does y."""
    columns: tuple[Column, ...] = (
        Column("Upstream", kinds.PRESSURE, 3),
        Column("Downstream", kinds.PRESSURE, 3),
        Column("Loss", kinds.PRESSURE_DROP, 3),
    )
    """Of its table, after the name and the place. With none, it has no table on the Line tab."""
    loss: Loss = EQUIPMENT
    """The term of the pressure balance that its loss goes into."""
    meanings: Mapping[str, str] = {}
    """Of the symbols that its working is given."""
    summary_words: Mapping[str, str] = {}
    """The keys of the fields that its row in the window's list shows, each with the word that goes before it."""

    @property
    def group(self) -> str:
        """Heads its table and its working. Kinds with the same heading share those, and their JSON list."""
        return self.title

    def summary(self, typed: Tree, say: Say, display: Display) -> str:
        """For its row in the window's list. The case may have faults, so there is no result."""
        return ", ".join(f"{word} {say(key)}".strip() for key, word in self.summary_words.items() if say(key))

    def row(self, result: OwnResult) -> Sequence[Cell]:
        """In SI, under `columns`."""
        return result.upstream, result.downstream, result.loss

    def as_json(self, result: OwnResult) -> dict[str, Any]:
        """Its name is added."""
        return {
            "upstream_pressure_pa": result.upstream,
            "downstream_pressure_pa": result.downstream,
            "loss_pa": result.loss,
        }

    def losses(self, result: OwnResult) -> dict[Loss, float]:
        """All the total pressure that it takes, by term."""
        return {self.loss: result.loss}

    def write_working(self, working: Working, result: OwnResult, operation: Operation) -> None:
        """It starts with the flow Q, and with rho, nu, P_v and g."""
        working.step("Loss", self.loss.symbol, "", result.loss, kinds.PRESSURE_DROP)


def as_percent(fraction: float | None) -> float | None:
    """For the JSON."""
    return None if fraction is None else 100 * fraction
