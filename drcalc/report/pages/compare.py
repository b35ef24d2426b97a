"""Every additive that suits the liquid, on this line at this flow."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from drcalc.additives.record import Additive
from drcalc.errors import InputError
from drcalc.line.case import Case
from drcalc.line.elements import Injection
from drcalc.project.build import additive_ids, read_additive, read_case
from drcalc.report.blocks import Block, remark
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.summary import basis_words, named, percent
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.studies.ranking import Candidate, disagreements, matching_cost, ranked
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, amount


def candidates(view: View) -> list[Candidate]:
    """The best first."""
    additives, products = [], view.tree.get("additives", {}).values()
    # A product's curve for another liquid is no product of its own. It stands in for that product where it applies.
    curves = {row.get("product", "").strip() for product in products for row in product.get("other_liquids", ())}
    curves -= {skid.additive.id for skid in view.operation.case.injections.values()}
    for additive_id in (key for key in additive_ids(view.tree) if key not in curves):
        # A product that is still being typed is left out.
        with contextlib.suppress(InputError):
            additives.append(read_additive(view.tree, additive_id))
    return ranked(view.operation, additives, view.progress)


def _priced_skids(view: View) -> dict[str, Injection]:
    """A price is typed at a skid, so another product has one only if some case of the project injects it."""
    cases = []
    for index in range(len(view.tree["cases"])):
        with contextlib.suppress(InputError):
            cases.append(read_case(view.tree, index))
    skids = (skid for case in (*cases, view.result.case) for skid in case.injections.values())
    return {skid.additive.id: skid for skid in skids if skid.price is not None}


def _row(candidate: Candidate) -> tuple[Cell, ...]:
    tight = candidate.operation.pipe_nearest_critical
    critical = tight and tight.treatment and tight.treatment.critical
    return (
        candidate.additive.name,
        percent(candidate.operation.reduction),
        Amount(candidate.dose, kinds.DOSE, 3),
        Amount(critical.velocity, kinds.VELOCITY, 3) if critical else None,
        Amount(tight.critical_margin or 0, kinds.FRACTION, 2) if tight else None,
        basis_words(candidate.evidence),
        amount(candidate.matching_dose or None, kinds.DOSE, 3),
    )


def compare_additives(view: View) -> Iterator[Block]:
    ranking = candidates(view)
    if not ranking:
        yield remark("Compare additives", "No additive of the catalogue or the project suits this liquid.")
        return
    columns = (
        Column("Additive"),
        Column("DR", kinds.FRACTION, 3),
        Column("At dose", kinds.DOSE, 3),
        Column("Critical velocity", kinds.VELOCITY, 3),
        Column("Margin", kinds.FRACTION, 2),
        Column("Basis"),
        Column("Dose to match", kinds.DOSE, 3),
        Column("Cost then", kinds.COST_PER_VOLUME, 4),
    )
    prices = _priced_skids(view) if view.result.costs else {}
    costs = [matching_cost(view.result, candidate, prices) for candidate in ranking]
    rows = [
        (*_row(candidate), cost and cost / view.result.mean_flow)
        for candidate, cost in zip(ranking, costs, strict=True)
    ]
    note = (
        "Each at its best tested dose, at this flow. Past its critical velocity a polymer breaks, and its %DR is that "
        "of the broken chains. Where no critical velocity is known, there may still be one. "
        "A model that misses its own paper is listed after the others."
    ) + (" The dose to match gives this case's %DR." if view.operation.reduction > 0 else "")
    if any(costs):
        note += " Its cost is with that dose at every skid, for a product that has a price in some case."
    table = Table("Additives for this liquid, on this line", columns, rows, note, sortable=True)
    yield without_empty_columns(table)
    bars = series("", [candidate.operation.reduction for candidate in ranking], range(len(ranking)), "bars")
    names = Axis("", names=tuple(candidate.additive.name for candidate in ranking))
    if len(ranking) > 1:
        yield Chart("%DR at the best tested dose", Axis("Drag reduction", kinds.FRACTION), names, [bars])
    if differing := list(_disagreements(view.operation.case, [candidate.additive for candidate in ranking])):
        heads = (Column("Polymer"), Column("At dose", kinds.DOSE), Column("%DR by each"), Column("Gap, in points"))
        note = "Grades of one polymer differ, and so do rigs. The gap shows how little the name alone says."
        yield Table("Where sources disagree", heads, differing, note)


def _disagreements(case: Case, additives: list[Additive]) -> Iterator[tuple[Cell, ...]]:
    for disagreement in disagreements(case, additives):
        each = [(member.name, percent(value) or "") for member, value in disagreement.reductions.items()]
        gap = max(disagreement.reductions.values()) - min(disagreement.reductions.values())
        yield disagreement.family, disagreement.dose, named(each), Amount(100 * gap, digits=2)
