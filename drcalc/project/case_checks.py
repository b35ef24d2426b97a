"""Faults of a case as a whole, which no one field has."""

from __future__ import annotations

import itertools
import math
from typing import Any

from drcalc.errors import KeyPath
from drcalc.fields.reader import Reader
from drcalc.line.case import FASTEST, Case
from drcalc.project.prices_spec import PricesSpec
from drcalc.solving.cheapest.stations import why_not_planned
from drcalc.units.spelling import currency_of, may_be_one_currency

MOST_SOLVED_DOSES = 30
_NEEDS_A_PUMP = {
    "pump_head": "a pump with its head and curve left out",
    "cheapest_dose": "a pump with its head and curve left out",
    "pump_speed": "a pump with a curve and its rated_speed, and its speed left out",
    "pump_trim": "a pump with a curve, and its trim left out",
}
ALL_HAVE_CURVES = (
    "this needs a pump that is not yet chosen: the cheapest dose (the Thesis's study) sizes the pump to suit the dose. "
    "Here every pump has its curve, so find the cheapest operation instead"
)
NO_PUMP = "this needs a pump: the cheapest operation chooses which of a line's pumps to run, and this line has none"
NONE_MAY_RUN = "this needs a pump that may run, and every station is switched off"


def check_pumps(read: Reader[Any], unknown: str) -> None:
    """Before all else, so that nobody looks up prices for a question that does not suit the line."""
    pumps = [spec for spec in read.spec.line if spec.kind == "pump"]
    in_service = [pump for pump in pumps if not pump.switched_off]
    if unknown == "cheapest_operation" and not in_service:
        read.stop("solve_for", NONE_MAY_RUN if pumps else NO_PUMP)
    if unknown == "cheapest_dose" and in_service and all(pump.curve for pump in in_service):
        read.stop("solve_for", ALL_HAVE_CURVES)


def check_whole(read: Reader[Any], case: Case) -> None:
    _check_currencies(read)
    if not case.pipes:
        read.stop("line", "the line needs at least one pipe")
    for index, spec in enumerate(read.spec.line):
        spec.check_in_line(read.child(spec, "line", index), case, index)
    _check_velocities(read, case)
    _check_unknown(read, case)
    _check_heat(read, case)
    _check_margin(read, case)


def _check_currencies(read: Reader[Any]) -> None:
    """Costs are added up as they are typed, so the prices that name a currency must name the same."""
    typed = read.spec.prices or PricesSpec()
    prices: dict[KeyPath, object] = {("prices", "energy"): typed.energy, ("prices", "demand"): typed.demand}
    prices |= {("prices", "periods", place, "energy"): period.energy for place, period in enumerate(typed.periods)}
    for key in ("price", "energy_price"):
        prices |= {("line", place, key): getattr(spec, key, None) for place, spec in enumerate(read.spec.line)}
    named = [(path, currency) for path, price in prices.items() if (currency := currency_of(str(price)))]
    for (_, first), (path, second) in itertools.combinations(named, 2):
        if not may_be_one_currency(first, second):
            read.stop(path, f"it is in {second} and another price is in {first}; give them in one currency")


def _check_velocities(read: Reader[Any], case: Case) -> None:
    for index, pipe in case.pipes.items():
        velocity = (case.flow + case.side_flows[index]) / min(duct.area for duct in pipe.ducts)
        if velocity > FASTEST:
            read.stop("flow", f"it would run at {velocity:.3g} m/s in {pipe.name}; the limit is 100")


def _check_unknown(read: Reader[Any], case: Case) -> None:
    open_doses = sum(injection.is_open for injection in case.injections.values())
    if "dose" in case.solve_for and not 0 < open_doses <= MOST_SOLVED_DOSES:
        read.stop("solve_for", f"this needs an injection with its dose left out, and at most {MOST_SOLVED_DOSES}")
    if case.is_planned and (why := why_not_planned(case)):
        read.stop("allow_slack" if case.allows_slack else "solve_for", why)
    if case.solve_for in _NEEDS_A_PUMP and not any(pump.is_open for pump in case.pumps.values()):
        read.stop("solve_for", f"this needs {_NEEDS_A_PUMP[case.solve_for]}")
    if case.solve_for == "diameter" and not any(pipe.is_open for pipe in case.pipes.values()):
        read.stop("solve_for", "this needs a pipe with its inner_diameter, or other size, left out")


def _check_margin(read: Reader[Any], case: Case) -> None:
    for pipe in case.pipes.values() if case.margins.pressure else ():
        if any(case.margins.pressure >= (part.max_pressure or math.inf) - case.atmosphere for part in pipe.sections):
            read.stop(("margins", "pressure"), f"it must be less than the MAOP of {pipe.name}")


def _check_heat(read: Reader[Any], case: Case) -> None:
    liquid = case.liquid
    if not case.is_heated:
        return
    is_named = read.spec.fluid.kind == "named"
    for key, is_missing in (
        ("temperature", liquid.temperature is None),
        ("heat_capacity", math.isnan(liquid.heat_capacity)),
    ):
        if is_missing and liquid.thermal is None:
            read.refuse(("fluid", "name" if is_named else key), f"heat loss and heaters need the liquid's {key}")
    for index, injection in case.injections.items():
        if not injection.additive.law.follows_temperature:
            reason = "this additive's model cannot follow a changing temperature; remove the heat loss, or the additive"
            read.refuse(("line", index, "additive"), reason)
    read.check()
