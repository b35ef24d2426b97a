"""The cheapest operation against flow: its chart, the line-up table, and the price at which DRA stops paying."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from drcalc.line.case import Case
from drcalc.report.blocks import Block, Remarks, remark
from drcalc.report.chart import Axis, Chart, Span, Strip, series
from drcalc.report.costs import in_currency, line_up_of
from drcalc.report.pages.plan import outlet_held_at, station_in_brief
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.solving.result import Result
from drcalc.studies.line_ups import AtOneFlow, against_flow, as_one_flow, break_even_factor
from drcalc.units import kinds
from drcalc.units.convert import to_base
from drcalc.units.display import Amount, Cell, Display, Phrase, joined

MOST_FLOWS = 30
_SETTINGS_A_TABLE = 8
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 10)
_Setting = tuple[Column, Callable[[Shift], Cell]]


def flow_study(view: View) -> Iterator[Block]:
    """The chart, the table, and the price of DRA."""
    study, own = against_flow(view.result), as_one_flow(view.result)
    if study:
        flows = round_flows_between(study.lowest.flow, study.highest.flow, view.display)
        rows = study.rows([flow for flow in flows if not math.isclose(flow, own.flow, rel_tol=1e-3)], view.progress)
        rows = sorted([*rows, own], key=lambda row: row.flow)
        yield _chart(view, rows)
        yield from _tables(view.result.case, rows)
    yield from break_even(view.result, own)


def round_flows_between(lowest: float, capacity: float, display: Display) -> list[float]:
    """They are round in the unit that is shown. The last is the capacity, rounded down."""
    low, high = (display.convert(flow, kinds.FLOW) for flow in (lowest, capacity))
    last_digit = 10.0 ** (math.floor(math.log10(high)) - 3)
    high = math.floor(high / last_digit) * last_digit
    least_step = max((high - low) / (MOST_FLOWS - 3), last_digit)
    decade = 10.0 ** math.floor(math.log10(least_step))
    step = next(size * decade for size in _ROUND_STEPS if size * decade >= least_step)
    shown = np.arange(math.ceil(low / step - 1e-9), math.ceil(high / step - 0.05)) * step
    return [to_base(flow, display.unit(kinds.FLOW), kinds.FLOW) for flow in (*shown.tolist(), high)]


def _by_volume(plan: Plan | None) -> float | None:
    return plan.costs.total / plan.flow if plan else None


def _chart(view: View, rows: Sequence[AtOneFlow]) -> Chart:
    result, flows = view.result, [row.flow for row in rows]
    treated = [_by_volume(row.plan) or math.nan for row in rows]
    untreated = [_by_volume(row.no_dra) or math.nan for row in rows]
    drawn = [series("Cheapest", flows, treated, "treated")]
    if result.case.injections and not np.isnan(untreated).all():
        drawn.append(series("No DRA", flows, untreated, "untreated"))
    drawn.append(series("This case", result.case.flow, _by_volume(result.plans[0]) or 0.0, "duty"))
    note = "The bar gives the units that run. The lines join the flows of the table, and may jump between two of them."
    cost = Axis(in_currency("Cost", result.case), kinds.COST_PER_VOLUME)
    strip = Strip("Units", tuple(_line_up_spans(rows)))
    return Chart("Cost against flow", Axis("Flow", kinds.FLOW), cost, drawn, note, strips=(strip,))


def _line_up_spans(rows: Sequence[AtOneFlow]) -> Iterator[Span]:
    """Each change is put halfway between the two flows that it lies between."""
    edges = [rows[0].flow, *((low.flow + high.flow) / 2 for low, high in itertools.pairwise(rows)), rows[-1].flow]
    names = [line_up_of(row.plan.busiest.solution.running) if row.plan else "" for row in rows]
    for shade, (name, numbers) in enumerate(itertools.groupby(range(len(rows)), names.__getitem__)):
        first, *others = numbers
        end = edges[max([first, *others]) + 1]
        yield Span(edges[first], end, name, 1 + shade % 2 if name else 0, brief=name.replace(" ", ""))


def _settings(case: Case) -> Iterator[_Setting]:
    def inlet(shift: Shift) -> Cell:
        points = (point for point in shift.solution.set_points if point.element is None)
        return next((Amount(point.pressure, kinds.PRESSURE, 3, "down") for point in points), None)

    def station(place: int) -> Callable[[Shift], Cell]:
        return lambda shift: station_in_brief(shift.operation.pumps[place])

    def skid(place: int) -> Callable[[Shift], Cell]:
        def cell(shift: Shift) -> Cell:
            dose = shift.solution.running.injections[place].dose
            return Amount(dose, kinds.DOSE, 3, "up") if dose else None

        return cell

    yield Column("Inlet", kinds.PRESSURE, 3), inlet
    yield from ((Column(pump.name), station(place)) for place, pump in case.running_pumps.items())
    yield from ((Column(one.name, kinds.DOSE, 3), skid(place)) for place, one in case.injections.items())
    yield Column("Outlet", kinds.PRESSURE, 3), outlet_held_at


def _tables(case: Case, rows: Sequence[AtOneFlow]) -> Iterator[Table]:
    """A line with many stations takes several, side by side. The costs are in the last."""
    shifts = [row.plan.busiest if row.plan else None for row in rows]
    settings = [(column, [cell(shift) if shift else None for shift in shifts]) for column, cell in _settings(case)]
    settings = [(column, cells) for column, cells in settings if any(cells)]
    first_cells = settings[0][1]
    first_cells[:] = [cell if shift else "cannot run" for cell, shift in zip(first_cells, shifts, strict=True)]
    flows = Column("Flow", kinds.FLOW, 4), [row.flow for row in rows]
    for start in range(0, len(settings), _SETTINGS_A_TABLE):
        is_last = start + _SETTINGS_A_TABLE >= len(settings)
        columns, cells = zip(
            flows, *settings[start : start + _SETTINGS_A_TABLE], *_costs(case, rows) * is_last, strict=True
        )
        title = in_currency("Line-up table", case) + ", continued" * bool(start)
        yield without_empty_columns(
            Table(title, columns, list(zip(*cells, strict=True)), _note(case) if is_last else "")
        )


def _costs(case: Case, rows: Sequence[AtOneFlow]) -> list[tuple[Column, list[Cell]]]:
    costs: list[tuple[Column, list[Cell]]] = [
        (Column("Cost", kinds.COST_PER_VOLUME, 4), [_by_volume(row.plan) for row in rows])
    ]
    if case.injections:
        limits = [row.pays_up_to for row in rows]
        costs.append((Column("No DRA", kinds.COST_PER_VOLUME, 4), [_by_volume(row.no_dra) for row in rows]))
        costs.append(
            (Column("This row pays up to"), [None if factor is None else at_price(case, factor) for factor in limits])
        )
    return costs


def _note(case: Case) -> Phrase:
    said = [
        "Each row is the cheapest way found to carry that flow within every limit, and the last is the capacity. "
        "A station has the units to run, with any speed and any discharge to throttle to. Do not interpolate, and "
        "allow a line fill for a new dose to act. Upsets and surge are not checked for these rows."
    ]
    said.append("An inlet or outlet pressure is given only where it must be held at another than the case's own.")
    if case.injections:
        said.append("A row pays up to the price of DRA at which it would cost as much as the cheapest with none.")
    if case.prices and case.prices.periods:
        said.append("Each flow is held all day, at the tariff's mean price.")
    return joined([*said])


def at_price(case: Case, factor: float) -> Amount | Phrase:
    """The additive's price at this factor on the present one. Where the skids' prices differ, the factor itself."""
    (price, is_by_volume), *others = {(skid.price, skid.by_volume) for skid in case.injections.values()}
    if others or price is None:
        return Phrase("{} × today's", Amount(factor, digits=3, rounded="down"))
    return Amount(price * factor, kinds.PRICE_BY_VOLUME if is_by_volume else kinds.ADDITIVE_PRICE, 3, "down")


def break_even(result: Result, own: AtOneFlow) -> Iterator[Remarks]:
    factor = break_even_factor(result, own)
    if factor is None:
        return
    flow = Phrase("{}, held all day" if len(result.plans[0].shifts) > 1 else "{}", Amount(own.flow, kinds.FLOW))
    said = Phrase("At {}, DRA would not pay even if it were all but free.", flow)
    if factor:
        said = Phrase("At {}, DRA stops paying at {}.", flow, at_price(result.case, factor))
    if own.pays_up_to and own.pays_up_to < 0.99 * factor:
        leaner = "{} Today's plan pays up to {}; as the price rises, one with less DRA takes its place."
        said = Phrase(leaner, said, at_price(result.case, own.pays_up_to))
    yield remark("The price of DRA", said)
