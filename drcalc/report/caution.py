"""A design's margins, and what it gave up to survive its upsets, in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.limits.margins import short_of_margin
from drcalc.limits.rules.pressure import MAOP
from drcalc.line.case import CHEAPEST
from drcalc.report.costs import a_year
from drcalc.report.set_points import running_at_shutdown
from drcalc.report.summary import daily_use, named, solved_amounts
from drcalc.solving.result import Result
from drcalc.solving.solver import solved_values
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined

# As a share of the answer. A search ends about so near to its edge.
_NO_COST = 5e-4
SURVIVAL = "Made to survive its upsets"


def notes(result: Result, *, with_margins: bool = True) -> Iterator[tuple[str, Phrase]]:
    if with_margins and result.operation and (margins := _margins(result)).parts:
        yield "Margins", margins
    if result.operation and result.without_survival:
        yield SURVIVAL, joined([_cost_of_survival(result), *_reservations(result)])


def _reservations(result: Result) -> Iterator[Phrase | str]:
    """It claims no more than was compared."""
    if result.verdict == "fail":
        yield "It was not asked to keep the limits that it breaks already."
    if result.solution:
        yield from running_at_shutdown(result, result.solution.held.shutdowns)
    if result.case.has_batches:
        template = "That is for a line full of {}: its batches, and a trip among them, may still break a limit."
        yield Phrase(template, result.case.liquid.name)
    if any(check.code == MAOP.code and check.state == "not-checked" for check in result.checks):
        yield "No MAOP was checked for some or all of the line."
    elif result.case.inflows:
        yield "A receipt's own pressure is not known, so check the shut-in."


def _margins(result: Result) -> Phrase:
    margins, said = result.case.margins, list[Amount | Phrase | str]()
    if margins.pressure:
        assert result.operation
        short = dict.fromkeys(
            f"{result.case.line[limit.element].name} ({limit.rule.name})"
            for limit in short_of_margin(result.operation.pressures)
        )
        but = Phrase(", except at {}", ", ".join(short)) if short else ""
        template = "At its design flow it stays {} inside the pressure limits{}."
        said.append(Phrase(template, Amount(margins.pressure, kinds.PRESSURE_DROP), but))
    if margins.additive and result.case.injections:
        template = "It is found as if the DRA gave {} of its effect, and is shown with all of it."
        said.append(Phrase(template, Amount(1 - margins.additive, kinds.FRACTION)))
    return joined(said)


def _cost_of_survival(result: Result) -> Phrase:
    """Such as "That takes 32 L/d more DRA (51 %). Without it, 5.2 ppm"."""
    bare, unknown = result.without_survival, result.case.solve_for
    assert bare and bare.operation and result.operation
    if unknown in CHEAPEST and result.costs and bare.costs:
        more = result.costs.total - bare.costs.total
        if more > _NO_COST * bare.costs.total:
            return Phrase("That costs {} more{}.", a_year(more, result.case), _as_share(more, bare.costs.total))
    elif unknown == "dose":
        used, before = (daily_use(one.injections.values()) for one in (result.operation, bare.operation))
        if used.value > (1 + _NO_COST) * before.value:
            more_used = replace(used, value=used.value - before.value, digits=3, rounded="nearest")
            template = "That takes {} more DRA{}. Without it, {}."
            return Phrase(template, more_used, _as_share(more_used.value, before.value), _dosing(bare))
    elif unknown == "capacity":
        lost, flow = bare.mean_flow - result.mean_flow, Amount(bare.mean_flow, kinds.FLOW, rounded="down")
        if lost > _NO_COST * bare.mean_flow:
            template = "That costs {} of flow{}. Without it, {}."
            return Phrase(template, Amount(lost, kinds.FLOW, 3), _as_share(lost, bare.mean_flow), flow)
    elif unknown != "set_points":
        values, bare_values = (solved_values(bare.case, one.case) for one in (result.operation, bare.operation))
        if not np.allclose(values, bare_values, _NO_COST):
            return Phrase("Otherwise the answer would be {}.", named(solved_amounts(bare)))
    return Phrase("That costs nothing.")


def _as_share(part: float, whole: float) -> Phrase:
    return Phrase(" ({})", Amount(part / whole, kinds.FRACTION, 2)) if whole else Phrase("")


def _dosing(bare: Result) -> Amount | Phrase | str:
    assert bare.operation
    if not bare.operation.case.is_dosed:
        return "none is needed"
    doses = solved_amounts(bare)
    return replace(doses[0][1], digits=3) if len(doses) == 1 else daily_use(bare.operation.injections.values())
