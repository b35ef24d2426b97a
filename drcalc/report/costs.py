"""What a case costs and saves, in words and tables. Every page shows these same figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.report.table import Column, Table
from drcalc.solving.cheapest.plan import Plan, periods_of
from drcalc.solving.result import Result
from drcalc.solving.savings import Savings
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, joined

_AS_DRAWN = "Each pump is costed at the power that it draws, throttled or not."
_NO_PUMP = "With no pump listed, energy is the line's pressure drop at the pumping efficiency."
_MOST_DOSES_LISTED = 4


def in_currency(title: str, case: Case) -> str:
    currency = case.prices.currency[:12] if case.prices else ""
    return f"{title}, in {currency}" if currency else title


def a_year(each_second: float, case: Case) -> Amount:
    assert case.prices
    return Amount(each_second * case.prices.running_time, kinds.COST_PER_YEAR)


def three_ways(each_second: float, result: Result) -> tuple[Amount, Amount, Amount]:
    """For each unit of volume, a day and a year."""
    by_volume = Amount(each_second / result.mean_flow, kinds.COST_PER_VOLUME)
    return by_volume, Amount(each_second, kinds.COST_PER_DAY), a_year(each_second, result.case)


def units_of(pump: Pump) -> str:
    """Those that run. "2×3" is two in parallel, of three in series."""
    if pump.is_running and pump.series + pump.standby_series > 1 and pump.parallel + pump.standby_parallel > 1:
        return f"{pump.parallel}×{pump.series}"
    return str(pump.units_running)


def line_up_of(line: Case) -> str:
    """Such as "3 + 0 + 2", in the order of the stations."""
    return " + ".join(map(units_of, line.pumps.values()))


def plan_in_brief(plan: Plan) -> str:
    if not plan.has_periods:
        return line_up_of(plan.busiest.solution.running)
    # With no spaces, so that a line-up is not broken over two lines.
    compact = {shift: line_up_of(shift.solution.running).replace(" ", "") for shift in plan.running}
    return "; ".join(f"{shift.period.name} {units}" for shift, units in compact.items())


def _units_in_words(line: Case) -> str:
    running = sum(pump.units_running for pump in line.pumps.values())
    return f"{line_up_of(line)} unit{'s' * (running > 1 or len(line.pumps) > 1)}" if running else "no pump"


def _doses_in_words(line: Case) -> Amount | Phrase | str:
    doses = [Amount(skid.dose, kinds.DOSE, 3, "up") for skid in line.injections.values() if skid.dose > 0]
    if len(doses) > _MOST_DOSES_LISTED:
        return f"DRA at {len(doses)} skids"
    return Phrase("{} and {}", joined([*doses[:-1]], ", "), doses[-1]) if doses[1:] else doses[0] if doses else "no DRA"


def how_to_run(line: Case) -> Phrase:
    """Such as "Run 3 + 0 + 2 units, with 22.8 ppm and 5.61 ppm"."""
    return Phrase("Run {}, with {}", _units_in_words(line), _doses_in_words(line))


def plan_answer(plan: Plan) -> Phrase:
    line = plan.busiest.solution.running
    return Phrase("Run by the tariff, with {}", _doses_in_words(line)) if plan.has_periods else how_to_run(line)


def flows_by_period(result: Result) -> Phrase:
    """Of a plan with a tariff."""
    assert result.shift
    said: list[Amount | Phrase | str] = []
    for period, shift in zip(periods_of(result.case), result.plans[0].shifts, strict=True):
        said.append(Phrase("{} {}", period.name, Amount(shift.line_up.flow, kinds.FLOW) if shift else "stopped"))
    return Phrase("{}. The line is shown in {}.", joined(said, "; "), result.shift.period.name)


def own_prices(case: Case) -> Iterator[Phrase]:
    when = " in every period" * bool(case.prices and case.prices.periods)
    for pump in case.running_pumps.values():
        if pump.energy_price is not None:
            yield Phrase("{} pays its own {}{}.", pump.name, Amount(pump.energy_price, kinds.ENERGY_PRICE), when)


def cost_note(result: Result) -> tuple[str, Phrase]:
    assert result.costs
    return in_currency("Cost", result.case), joined([*three_ways(result.costs.total, result)], "; ")


def saving_note(savings: Savings) -> tuple[str, Phrase]:
    no_dra, saved = savings.no_dra, savings.each_second
    if saved is None:
        return "Saving", why_no_saving(savings)
    rival = "the cheapest way with no DRA"
    if no_dra.plan and not no_dra.plan.has_periods:
        rival = f"{_units_in_words(no_dra.plan.busiest.solution.running)} with no DRA"
    if not saved:
        return "Saving", Phrase("none, as this costs the same as the cheapest way with no DRA")
    yearly, share = a_year(abs(saved), savings.line), Amount(abs(savings.share or 0.0), kinds.FRACTION, 3)
    if saved < 0:
        return "Saving", Phrase("none: it costs {} more than {}", yearly, rival)
    return "Saving", Phrase("{} ({}), against {}", yearly, share, rival)


def why_no_saving(savings: Savings) -> Phrase:
    no_dra, extra = savings.no_dra, savings.extra_volume_cost
    if no_dra.why_not:
        return Phrase("not worked out, since {}", no_dra.why_not)
    if no_dra.capacity is None:
        return Phrase("none is given, as no way was found to carry this flow within the limits with no DRA")
    capacity = Amount(no_dra.capacity, kinds.FLOW, rounded="down")
    most = "no line-up carries more than" if no_dra.plan else "the line carries at most"
    in_hand = " and the same margin" * bool(savings.line.margins.pressure)
    said = Phrase("none is given, as with no DRA{} {} {}", in_hand, most, capacity)
    if extra is not None and extra < 0:
        return Phrase("{}, and that costs more a day than this does", said)
    return said if extra is None else Phrase("{}. The extra flow costs {}", said, Amount(extra, kinds.COST_PER_VOLUME))


def cost_table(result: Result) -> Table:
    costs, savings = result.costs, result.savings
    assert costs and savings
    parts = {
        "Energy": costs.energy,
        "Demand charge": costs.demand or None,
        "DRA": costs.additive or None,
        "Total": costs.total,
    }
    if savings.each_second is not None and (costs.additive or savings.each_second):
        parts |= {"Cheapest with no DRA": savings.no_dra.cost, "Saving": savings.each_second}
    rows: list[Sequence[Cell]] = [
        (name, *(way.value for way in three_ways(cost, result))) for name, cost in parts.items() if cost is not None
    ]
    ways = (("By volume", kinds.COST_PER_VOLUME), ("A day", kinds.COST_PER_DAY), ("A year", kinds.COST_PER_YEAR))
    columns = Column(""), Column(*ways[0], digits=4), *(Column(*way) for way in ways[1:])
    return Table(in_currency("Cost", result.case), columns, rows, joined(list(_basis(result, savings))))


def _basis(result: Result, savings: Savings) -> Iterator[Phrase | str]:
    prices = result.case.prices
    assert prices
    yield _AS_DRAWN if result.case.pumps else _NO_PUMP
    yield Phrase("A year is {} of running.", Amount(prices.running_time, kinds.HOURS))
    yield from own_prices(result.case)
    if prices.periods and not result.plans:
        yield "The flow is the same all day, so energy is at the tariff's mean price."
    if result.case.is_heated and any(element.exchanges_heat and not element.length for element in result.case.line):
        yield "The fuel for heating is not counted."
    if result.case.injections or savings.each_second:
        yield Phrase("Saving: {}.", saving_note(savings)[1])
    if savings.no_dra.plan and not result.plans and len(savings.line.running_pumps) < len(savings.line.pumps):
        yield "The way with no DRA may use a station that is switched off here."
