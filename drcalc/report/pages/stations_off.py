"""Whether each station can be switched off, and what that saves."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.report import checks
from drcalc.report.costs import a_year, in_currency, plan_answer
from drcalc.report.summary import answer
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.solving.result import Result
from drcalc.studies.pumps import stations_off
from drcalc.units import kinds
from drcalc.units.display import Cell, Phrase, joined


def stations_off_table(view: View) -> Iterator[Table]:
    result = view.result
    if not (designs := stations_off(result, view.progress)):
        return
    rows = [(result.case.pumps[index].name, *_can_stop(result, without)) for index, without in designs.items()]
    others = "the others chosen again" if result.plans else "the other pumps as they are"
    note = f"At the present flow and end pressures, with {others}."
    if any(row[2] is not None for row in rows):
        note += " The saving is against this case, and a negative one costs more."
    saving = Column(in_currency("Saving", result.case), kinds.COST_PER_YEAR)
    columns = Column("Station"), Column("Answer"), saving, Column("Because")
    yield without_empty_columns(Table("Can a station be switched off?", columns, rows, note, elements=list(designs)))


def _can_stop(result: Result, without: Result) -> tuple[str, float | None, Cell]:
    if without.operation is None:
        return "No", None, without.notices[0].advice if without.best_flow else without.notices[0].why
    if without.verdict == "fail":
        return "No", None, without.message(without.notices[0])
    saving = a_year(result.costs.total - without.costs.total, result.case) if result.costs and without.costs else None
    needs = Phrase("With doses of {}.", answer(without)) if without.operation.case.is_dosed else "The others carry it."
    said = [Phrase("{}.", plan_answer(without.plans[0]))] if without.plans else [needs, checks.set_points(without)]
    return "Yes", saving.value if saving else None, joined([*filter(None, said)])
