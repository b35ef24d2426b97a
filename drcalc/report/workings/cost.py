"""The working of a line's cost, and of its saving."""

from __future__ import annotations

from drcalc.line.operation import Operation
from drcalc.line.prices import MONTHS, Prices
from drcalc.report.symbols import COST_RATE
from drcalc.solving.cost import Costs, costs_of
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.working import Working

_MOST_PRICES = 4


def write_cost(working: Working, result: Result, operation: Operation) -> None:
    """With a tariff, it is that of the period whose figures the sheet has. The table of periods adds them up."""
    prices, savings = operation.case.prices, result.savings
    is_a_period = bool(result.period_shown)
    costs = costs_of([operation.pressures.run]) if is_a_period else result.costs
    if not (prices and costs and savings and costs.total):
        return
    terms = _electricity(working, operation, prices, costs, with_demand=not is_a_period)
    terms += _additive(working, operation, costs)
    total = costs.total - costs.demand * is_a_period
    working.step("Cost in this period" if is_a_period else "Cost", f"C = {' + '.join(terms)}", "", total, COST_RATE)
    if is_a_period or not operation.case.is_dosed:
        return
    if savings.share is not None:
        working.given(COST_RATE, C_u=savings.no_dra.cost or 0.0)
        working.step("Net saving", "S = 1 - C / C_u", "Thesis, eq. 3.21", savings.share, kinds.FRACTION)


def _electricity(
    working: Working, operation: Operation, prices: Prices, costs: Costs, *, with_demand: bool
) -> list[str]:
    by_price: dict[float, float] = {}
    for station in (station for station in operation.pumps.values() if station.pump.is_running):
        price = prices.energy_at(station.pump)
        by_price[price] = by_price.get(price, 0.0) + (station.electrical_power or 0.0)
    if not operation.pumps and costs.electricity:
        by_price = {prices.energy: costs.electricity / (prices.energy + prices.demand_rate)}
    if not 0 < len(by_price) <= _MOST_PRICES:
        working.given(COST_RATE, C_E=costs.electricity if with_demand else costs.energy)
        return ["C_E"]
    names = [("p_E", "W")] if len(by_price) == 1 else [(f"p_{n}", f"W_{n}") for n in range(1, len(by_price) + 1)]
    for (price_name, power_name), (price, power) in zip(names, by_price.items(), strict=True):
        working.given(kinds.ENERGY_PRICE, **{price_name: price})
        working.given(kinds.POWER, **{power_name: power})
        working.meanings |= {price_name: "price of energy", power_name: "power drawn at that price"}
    terms = [f"{price} * {power}" for price, power in names]
    if with_demand and costs.demand:
        working.given(kinds.DEMAND_PRICE, p_D=prices.demand)
        working.given(kinds.HOURS, t_y=prices.running_time)
        equation = f"C_D = {MONTHS} * p_D * ({' + '.join(power for _, power in names)}) / t_y"
        working.step("Demand charge", equation, "", costs.demand, COST_RATE)
        terms.append("C_D")
    return terms


def _additive(working: Working, operation: Operation, costs: Costs) -> list[str]:
    skids = [skid for skid in operation.case.injections.values() if skid.dose > 0]
    if not costs.additive:
        return []
    if len({(skid.price, skid.by_volume) for skid in skids}) > 1 or not (price := skids[0].price):
        working.given(COST_RATE, C_A=costs.additive)
        return ["C_A"]
    working.given(kinds.PRICE_BY_VOLUME if skids[0].by_volume else kinds.ADDITIVE_PRICE, p_A=price)
    working.given(kinds.SKID_FLOW if skids[0].by_volume else kinds.MASS_FLOW, r_A=costs.additive / price)
    return ["p_A * r_A"]
