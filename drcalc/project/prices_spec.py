"""A case's prices as they are typed."""

from __future__ import annotations

import math
from typing import ClassVar

from drcalc.fields.declare import Entry, Spec, quantity, rows, text
from drcalc.fields.reader import Reader
from drcalc.line.prices import Period, Prices
from drcalc.physics.constants import DAY, HOUR, YEAR
from drcalc.units import kinds

ENERGY_PRICES = (0.0, 1.0)
MOST_PERIODS = 6
_A_MINUTE = 60.0


class PeriodSpec(Spec):
    name: str = text("Period", "Such as Day or Night. List them in the order in which they follow each other.")
    duration: Entry = quantity("Duration", kinds.HOURS, (_A_MINUTE, DAY), "Together they make 24 h.")
    energy: Entry = quantity("Energy price", kinds.ENERGY_PRICE, ENERGY_PRICES, "In this period.")


class PricesSpec(Spec):
    ALTERNATIVES: ClassVar = ({"Energy price": ("energy",), "Tariff": ("periods",)},)

    energy: Entry = quantity("Energy price", kinds.ENERGY_PRICE, ENERGY_PRICES, "Of electricity at the motor.")
    periods: list[PeriodSpec] = rows("Tariff", PeriodSpec, "Up to six periods that fill a day, in place of one price.")
    demand: Entry = quantity(
        "Demand charge", kinds.DEMAND_PRICE, (0, 1e6), "Each month, on each station's highest power."
    )
    currency: str = text("Currency", "A label only, such as EUR.")
    running_time: Entry = quantity("Running in a year", kinds.HOURS, (3600, YEAR * 366 / 365), "For totals.", "8760 h")
    efficiency: Entry = quantity(
        "Pumping efficiency", kinds.FRACTION, (0.01, 1), "Used only where the line lists no pump.", "100 %"
    )


def build_prices(read: Reader[PricesSpec], *, required: bool) -> Prices | None:
    """None where no price of energy is given."""
    periods = _periods(read)
    if periods and read.has("energy"):
        read.refuse("energy", "the tariff's periods give the price of energy, so leave out one or the other")
    elif required and not periods:
        read.require("energy")
    energy = sum(period.share * period.energy for period in periods) if periods else read.optional("energy")
    running, efficiency, demand = read.value("running_time"), read.value("efficiency"), read.optional("demand") or 0.0
    return None if energy is None else Prices(energy, read.spec.currency.strip(), running, efficiency, periods, demand)


def _periods(read: Reader[PricesSpec]) -> tuple[Period, ...]:
    typed = read.rows("periods", read.spec.periods)
    names = [row.spec.name.strip() or f"Period {number}" for number, row in enumerate(typed, 1)]
    durations = [row.value("duration") for row in typed]
    whole = sum(durations)
    if len(typed) > MOST_PERIODS:
        read.refuse("periods", f"a tariff has at most {MOST_PERIODS} periods")
    elif typed and not math.isnan(whole) and abs(whole - DAY) >= _A_MINUTE:
        read.refuse("periods", f"the periods must fill a day of 24 h, but their durations make {whole / HOUR:.4g} h")
    # Thirds of an hour that were typed as 0.333 h still fill the day.
    return tuple(
        Period(name, duration * DAY / whole, row.value("energy"))
        for name, duration, row in zip(names, durations, typed, strict=True)
    )
