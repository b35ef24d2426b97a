"""Whether each station can be switched off, and what that saves."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.report import set_points
from drcalc.report.costs import a_year, in_currency, plan_in_brief
from drcalc.report.summary import answer
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.solving.cheapest.plan import Plan
from drcalc.solving.result import Result
from drcalc.solving.solution import NoSolutionError
from drcalc.studies.pumps import stations_off, stations_the_other_way
from drcalc.units import kinds
from drcalc.units.display import Cell, Phrase, joined

STATIONS_OFF = "Can a station be switched off?"
_MUST_STOP = "The plan stops it, and no line-up that runs it keeps the limits at this flow."
_Row = tuple[str, float | None, Cell]
"""The answer, the saving each second, and why."""


def stations_off_table(view: View) -> Iterator[Table]:
    result = view.result
    if result.plans:
        other_ways = stations_the_other_way(result, view.progress).items()
        answers = {index: _in_a_plan(result.plans[0], index, other) for index, other in other_ways}
        note = "The saving is that of the cheapest way without the station, against the cheapest with it."
        note += " The other way may not survive its upsets." * result.case.survives_upsets
    else:
        answers = {index: _can_stop(result, without) for index, without in stations_off(result, view.progress).items()}
        note = "At the present flow, with the other pumps and the end pressures as they are."
        note += " The saving is against this case." * any(saving is not None for _, saving, _ in answers.values())
    rows = [
        (result.case.pumps[index].name, said, None if saving is None else a_year(saving, result.case).value, why)
        for index, (said, saving, why) in answers.items()
    ]
    saving_column = Column(in_currency("Saving", result.case), kinds.COST_PER_YEAR)
    columns = Column("Station"), Column("Answer"), saving_column, Column("Because")
    if rows:
        yield without_empty_columns(Table(STATIONS_OFF, columns, rows, note, elements=list(answers)))


def _yes(saving: float | None, why: Cell) -> _Row:
    return "Yes, at a loss" if saving is not None and saving < 0 else "Yes", saving, why


def _in_a_plan(best: Plan, station: int, other: Plan | NoSolutionError) -> _Row:
    if isinstance(other, NoSolutionError):
        return (
            ("No", None, other.advice if other.best_flow else other.why)
            if best.runs(station)
            else ("Yes", None, _MUST_STOP)
        )
    if best.runs(station):
        return _yes(
            best.costs.total - other.costs.total, Phrase("The best way without it is {}.", plan_in_brief(other))
        )
    why = Phrase("The plan already stops it. The best way that runs it is {}.", plan_in_brief(other))
    return _yes(other.costs.total - best.costs.total, why)


def _can_stop(result: Result, without: Result) -> _Row:
    if without.operation is None:
        return "No", None, without.notices[0].advice if without.best_flow else without.notices[0].why
    if without.verdict == "fail":
        return "No", None, without.message(without.notices[0])
    saving = result.costs.total - without.costs.total if result.costs and without.costs else None
    needs = Phrase("With doses of {}.", answer(without)) if without.operation.case.is_dosed else "The others carry it."
    return _yes(saving, joined([needs, *filter(None, [set_points.in_words(without)])]))
