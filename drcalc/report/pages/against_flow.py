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
from drcalc.report.pages.plan import inlet_held_at, outlet_held_at, station_in_brief
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.view import View
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.solving.result import Result
from drcalc.studies.line_ups import AtOneFlow, against_flow, as_one_flow, break_even_factor, own_row
from drcalc.units import kinds
from drcalc.units.convert import to_base
from drcalc.units.display import Amount, Cell, Display, Phrase, joined

MOST_FLOWS = 30
_MOST_FLOWS_IN_TWO_TABLES = 21
_SETTINGS_A_TABLE = 8
_PRICE = "The price of DRA"
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_Setting = tuple[Column, Callable[[Shift], Cell]]
_Filled = tuple[Column, list[Cell]]


def flow_study(view: View) -> Iterator[Block]:
    """The chart, the table, and the price of DRA."""
    if study := against_flow(view.result):
        own = as_one_flow(view.result)
        is_wide = len([*_pumping(study.case), *_dosing(study.case)]) > _SETTINGS_A_TABLE
        most = _MOST_FLOWS_IN_TWO_TABLES if is_wide else MOST_FLOWS
        flows = round_flows_between(study.lowest.flow, study.highest.flow, view.display, most)
        rows = study.rows([flow for flow in flows if not math.isclose(flow, own.flow, rel_tol=1e-3)], view.progress)
        rows = sorted([*rows, own], key=lambda row: row.flow)
        yield _chart(view, rows)
        yield from _tables(view.result.case, rows)
    yield from break_even(view.result)


def round_flows_between(lowest: float, capacity: float, display: Display, most: int = MOST_FLOWS) -> list[float]:
    """They are round in the unit that is shown. The last is the capacity, rounded down."""
    low, high = (display.convert(flow, kinds.FLOW) for flow in (lowest, capacity))
    last_digit = 10.0 ** (math.floor(math.log10(high)) - 3)
    high = math.floor(high / last_digit) * last_digit
    least_step = max((high - low) / (most - 3), last_digit)
    decade = 10.0 ** math.floor(math.log10(least_step))
    step = next(size * decade for size in _ROUND_STEPS if size * decade >= least_step)
    shown = np.arange(math.ceil(low / step - 1e-9), math.ceil(high / step - 0.05)) * step
    return [to_base(flow, display.unit(kinds.FLOW), kinds.FLOW) for flow in (*shown.tolist(), high)]


def _by_volume(plan: Plan | None) -> float | None:
    return plan.cost_per_volume if plan else None


def _chart(view: View, rows: Sequence[AtOneFlow]) -> Chart:
    result, flows = view.result, [row.flow for row in rows]
    treated = [_by_volume(row.plan) or math.nan for row in rows]
    untreated = [_by_volume(row.no_dra) or math.nan for row in rows]
    drawn = [series("Cheapest", flows, treated, "treated")]
    if result.case.injections and not np.isnan(untreated).all():
        drawn.append(series("No DRA", flows, untreated, "untreated"))
    drawn.append(
        series(
            "This case" + ", by the tariff" * bool(result.period_shown),
            result.case.flow,
            _by_volume(result.plans[0]) or 0.0,
            "duty",
        )
    )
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


def _pumping(case: Case) -> Iterator[_Setting]:
    def station(place: int) -> Callable[[Shift], Cell]:
        return lambda shift: station_in_brief(shift.operation.pumps[place])

    yield Column("Inlet", kinds.PRESSURE, 3), inlet_held_at
    yield from ((Column(pump.name), station(place)) for place, pump in case.running_pumps.items())
    yield Column("Outlet", kinds.PRESSURE, 3), outlet_held_at


def _dosing(case: Case) -> Iterator[_Setting]:
    def skid(place: int) -> Callable[[Shift], Cell]:
        def cell(shift: Shift) -> Cell:
            dose = shift.solution.running.injections[place].dose
            return Amount(dose, kinds.DOSE, 3, "up") if dose else None

        return cell

    yield from ((Column(one.name, kinds.DOSE, 3), skid(place)) for place, one in case.injections.items())


def _tables(case: Case, rows: Sequence[AtOneFlow]) -> Iterator[Table]:
    """A line with many stations takes several: those of the pumps, then those of the skids. The last has the costs."""
    shifts = [row.plan.busiest if row.plan else None for row in rows]

    def filled(settings: Iterator[_Setting]) -> list[_Filled]:
        columns = ((column, [cell(shift) if shift else None for shift in shifts]) for column, cell in settings)
        return [(column, cells) for column, cells in columns if any(cells)]

    pumping, dosing = filled(_pumping(case)), filled(_dosing(case))
    first_cells = pumping[0][1]
    first_cells[:] = [cell if shift else "cannot run" for cell, shift in zip(first_cells, shifts, strict=True)]
    groups = [pumping + dosing] if len(pumping + dosing) <= _SETTINGS_A_TABLE else [pumping, dosing]
    parts = [group[at : at + _SETTINGS_A_TABLE] for group in groups for at in range(0, len(group), _SETTINGS_A_TABLE)]
    flows = Column("Flow", kinds.FLOW, 4), [row.flow for row in rows]
    for part in parts:
        is_last = part is parts[-1]
        columns, cells = zip(flows, *part, *_costs(case, rows) * is_last, strict=True)
        title = in_currency("Line-up table", case) + ", continued" * (part is not parts[0])
        note = _note(case) if is_last else "Each row goes on in the next table. Set all of it."
        yield without_empty_columns(Table(title, columns, list(zip(*cells, strict=True)), note))


def _costs(case: Case, rows: Sequence[AtOneFlow]) -> list[_Filled]:
    costs: list[_Filled] = [(Column("Cost", kinds.COST_PER_VOLUME, 4), [_by_volume(row.plan) for row in rows])]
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
    if case.survives_upsets:
        said.append(
            "Only this case's own flow is made to survive its upsets. For another, type it and read its set points."
        )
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


def break_even(result: Result) -> Iterator[Remarks]:
    own, flow = own_row(result), Amount(result.case.flow, kinds.FLOW)
    if result.period_shown:
        if own.pays_up_to:
            said = Phrase("This plan pays up to {}.", at_price(result.case, own.pays_up_to))
            yield remark(_PRICE, Phrase("{} One with less DRA may pay at a higher price; type it to see.", said))
        return
    factor = break_even_factor(result, own)
    if factor is None:
        return
    said = Phrase("At {}, DRA would not pay even if it were all but free.", flow)
    if factor:
        said = Phrase("At {}, DRA stops paying at {}.", flow, at_price(result.case, factor))
    if own.pays_up_to and own.pays_up_to < 0.99 * factor:
        leaner = "{} Today's plan pays up to {}; as the price rises, one with less DRA takes its place."
        said = Phrase(leaner, said, at_price(result.case, own.pays_up_to))
    yield remark(_PRICE, said)
