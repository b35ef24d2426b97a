"""The cheapest way to run a line, found by trying every line-up. It shares no code with the product.

A line is a chain of legs, each a station, a skid, a pipe and perhaps a delivery. Every line-up is paired with every
pattern of skids on and off, and SLSQP finds the doses, speeds and discharge pressures of each pair from three starts.
A pair is passed over only if it could not carry the flow, or would be too dear, with everything in its favour.

Flows are in m³/h, pressures in barg, distances in km, powers in kW and doses in ppm by volume. The laws take arrays
with one value for each trial, so that one call gives all of a finite-difference gradient.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from fluids import friction_factor
from scipy.ndimage import minimum_filter1d
from scipy.optimize import minimize

G, ATMOSPHERE, HOURS_A_MONTH, NPSH_MARGIN = 9.80665, 1.01325, 730, 1.0
BYPASSED = (0, 0)
"""A line-up has the units in series and in parallel for each station. This is a station that is off."""


def number(part, key, unit, default=None):
    """A quantity of a project, which must be typed in this unit."""
    if key not in part:
        return default
    value, typed_unit = part[key].split()
    assert typed_unit == unit, f"{key} is read only in {unit}"
    return float(value)


class Station:
    def __init__(self, pump):
        flows, heads, efficiencies = (
            [number(point, key, unit) for point in pump["curve"]]
            for key, unit in (("flow", "m3/h"), ("head", "m"), ("efficiency", "%"))
        )
        self.first_flow, self.last_flow = flows[0], flows[-1]
        self.head_parabola = np.polyfit(flows, heads, 2)
        self.efficiency_parabola = np.polyfit(flows, efficiencies, 2) / 100
        in_series, in_parallel = (range(1, pump.get(key, 1) + 1) for key in ("series", "parallel"))
        self.arrangements = [BYPASSED, *itertools.product(in_series, in_parallel)]
        rated_speed = number(pump, "rated_speed", "rpm")
        self.least_speed = number(pump, "min_speed", "rpm", rated_speed) / rated_speed
        self.min_suction = number(pump, "min_suction_pressure", "barg", -ATMOSPHERE)
        self.max_discharge = number(pump, "max_discharge_pressure", "barg", 1000)
        self.min_flow = number(pump, "min_flow", "m3/h", 0)
        self.motor_rating = number(pump, "motor_rating", "kW", math.inf)
        self.motor_efficiency = number(pump, "motor_efficiency", "%", 100) / 100
        self.survival = number(pump, "survival", "%", 100 if pump.get("type") == "gentle" else 0) / 100
        self.energy_price = number(pump, "energy_price", "/kWh")

    def duty(self, arrangement, flow, speed, bar_a_metre):
        """The rise in pressure, the electrical power, and the share by which each of the units' limits is kept."""
        series, parallel = arrangement
        flow_each = flow / parallel
        at_rated_speed = flow_each / speed
        rise_each = bar_a_metre * speed**2 * parabola(self.head_parabola, at_rated_speed)
        # The floor matters only far off the curve, where a search may stray.
        efficiency = np.maximum(parabola(self.efficiency_parabola, at_rated_speed), 0.05)
        shaft_each = flow_each * rise_each / 36 / efficiency
        margins = [
            (at_rated_speed - self.first_flow) / self.last_flow,
            1 - at_rated_speed / self.last_flow,
            1 - self.min_flow / flow_each,
            1 - shaft_each / self.motor_rating,
        ]
        return series * rise_each, series * parallel * shaft_each / self.motor_efficiency, margins


def parabola(coefficients, x):
    return (coefficients[0] * x + coefficients[1]) * x + coefficients[2]


class Leg:
    def __init__(self, pump, skid, pipe, delivery=None):
        self.station = Station(pump)
        self.additive_price = 1000 * number(skid, "price", "/L")
        self.skid_capacity = number(skid, "skid_capacity", "L/h", math.inf) / 1000
        self.bore = number(pipe, "inner_diameter", "mm") / 1000
        self.roughness = number(pipe, "roughness", "mm") / 1000
        self.maop = number(pipe, "max_pressure", "barg")
        self.min_pressure = number(pipe, "min_pressure", "barg", -ATMOSPHERE)
        points = pipe["profile"]["points"] if "profile" in pipe else [[0, 0], [number(pipe, "length", "km"), 0]]
        km, levels = np.array(points, dtype=float).T
        # A decaying dose bends the gradient, so the highest pressure may lie between two points of the survey.
        self.km = np.union1d(km, np.linspace(0, km[-1], 7))
        self.lift = np.interp(self.km, km, levels) - levels[0]
        self.delivered = number(delivery or {}, "flow", "m3/h", 0)


@dataclass(frozen=True)
class Period:
    share: float
    energy_price: float


class Line:
    """The one case of a project."""

    def __init__(self, project):
        (case,), (product,) = project["cases"], project["additives"].values()
        starts = [index for index, part in enumerate(case["line"]) if part["kind"] == "pump"]
        self.legs = [Leg(*case["line"][start:end]) for start, end in itertools.pairwise([*starts, None])]
        self.flow = number(case, "flow", "m3/h")
        self.inlet, self.outlet = (number(case[end], "pressure", "barg") for end in ("inlet", "outlet"))
        self.density = number(case["fluid"], "density", "kg/m3")
        self.viscosity = number(case["fluid"], "viscosity", "cSt") / 1e6
        self.vapour_pressure = number(case["fluid"], "vapour_pressure", "kPaa") / 100 - ATMOSPHERE
        self.bar_a_metre = self.density * G / 1e5
        self.a, self.b, self.decay = product["a"], product["b"], number(product, "decay", "1/km", 0)
        self.least_dose, self.top_dose = (float(dose.removesuffix(" ppm")) for dose in product["dose_range"])
        self.periods = [
            Period(number(period, "duration", "h", 24) / 24, number(period, "energy", "/kWh"))
            for period in case["prices"].get("periods", [case["prices"]])
        ]
        self.demand_price = number(case["prices"], "demand", "/kW/month", 0) / HOURS_A_MONTH

    def velocity_pressure(self, leg, flow):
        return self.density * velocity(leg.bore, flow) ** 2 / 2e5

    def drops(self, leg, flow, strength):
        """The fall in pressure from the start of a leg to each of its points, with a row for each trial."""
        darcy = np.array([darcy_factor(leg.bore, leg.roughness, self.viscosity, each) for each in flow.tolist()])
        gradient = darcy * 1000 / leg.bore * self.velocity_pressure(leg, flow)
        fresh = strength[:, None]
        if self.decay:
            # The integral of the drag reduction c/(a + b c) along the pipe, as c decays exponentially.
            left = fresh * np.exp(-self.decay * leg.km)
            spared_km = np.log((self.a + self.b * fresh) / (self.a + self.b * left)) / (self.b * self.decay)
        else:
            spared_km = fresh / (self.a + self.b * fresh) * leg.km
        return gradient[:, None] * (leg.km - spared_km) + self.bar_a_metre * leg.lift

    def along(self, flow, doses, survivals):
        """Each leg with its flow and its drops. They do not depend on the pressure."""
        strength = np.zeros_like(flow)
        for leg, dose, survival in zip(self.legs, doses, survivals, strict=True):
            strength = np.minimum(strength * survival + dose, self.top_dose)
            yield leg, flow, self.drops(leg, flow, strength)
            strength, flow = strength * math.exp(-self.decay * leg.km[-1]), flow - leg.delivered

    def least_suction(self, station, velocity_pressure):
        return np.maximum(
            station.min_suction, self.vapour_pressure + NPSH_MARGIN * self.bar_a_metre - velocity_pressure
        )

    def least_pressure(self, leg):
        return max(leg.min_pressure, self.vapour_pressure)


def velocity(bore, flow):
    return flow / 3600 / (math.pi / 4 * bore**2)


@lru_cache(maxsize=1000)
def darcy_factor(bore, roughness, viscosity, flow):
    return friction_factor(velocity(bore, flow) * bore / viscosity, roughness / bore)


def energy_price(station, period):
    return period.energy_price if station.energy_price is None else station.energy_price


@dataclass(frozen=True)
class Plan:
    cost: float
    """For each m³ that enters the line."""
    line_ups: tuple
    """One for each period that is not stopped, as are the flows and the speeds."""
    flows: tuple
    speeds: tuple
    doses: tuple

    @property
    def units_running(self):
        return tuple(series * parallel for series, parallel in self.line_ups[0])


@dataclass
class Choice:
    """All that is on or off: a line-up for each period that runs, and the skids. The rest is continuous."""

    line: Line
    periods: list
    line_ups: tuple
    skids: tuple
    survivals: list
    """For each period, the share of the additive that passes each station."""

    def polished(self, first_flows):
        """The cheapest plan that SLSQP finds, or None. The first period's flow is kept within `first_flows`."""
        ranges = self.ranges(first_flows)
        lows, highs = np.array(list(ranges.values())).T
        steps = 1e-7 * np.vstack([np.zeros(len(ranges)), np.eye(len(ranges))])

        def unknowns(shares):
            return dict(zip(ranges, (lows + shares * (highs - lows)).T, strict=True))

        @cache
        def with_gradients(shares):
            costs, margins = self.judge(unknowns(shares + steps))
            return costs[0], (costs[1:] - costs[0]) / 1e-7, margins[0], (margins[1:] - margins[0]).T / 1e-7

        def part(index):
            return lambda shares: with_gradients(tuple(shares))[index].copy()

        plans = []
        for start in (0.9, 0.5, 0.1):
            shares = minimize(
                part(0),
                np.full(len(ranges), start),
                jac=part(1),
                method="SLSQP",
                bounds=[(0, 1)] * len(ranges),
                constraints={"type": "ineq", "fun": part(2), "jac": part(3)},
                options={"ftol": 1e-8, "maxiter": 60},
            ).x
            cost, _, margins, _ = with_gradients(tuple(shares))
            if margins.min() > -1e-6:
                plans.append(self.plan(cost, unknowns(shares)))
        return min(plans, key=lambda plan: plan.cost, default=None)

    def ranges(self, first_flows):
        """The least and the most of each unknown, by its name."""
        line, ranges = self.line, {"first flow": first_flows}
        for place, leg in enumerate(line.legs):
            if self.skids[place]:
                ranges["dose", place] = line.least_dose, line.top_dose
            if line.demand_price:
                ranges["highest power", place] = 0, 10_000
            for when, line_up in enumerate(self.line_ups):
                if line_up[place] != BYPASSED:
                    ranges["discharge", when, place] = -ATMOSPHERE, min(leg.maop, leg.station.max_discharge)
                    if leg.station.least_speed < 1:
                        ranges["speed", when, place] = leg.station.least_speed, 1
        for when in range(len(self.periods)):
            ranges["inlet", when] = -ATMOSPHERE, line.inlet
        return ranges

    def judge(self, unknowns):
        """The cost of a m³, and margins that are negative where a limit is broken, with a row for each trial."""
        line, margins = self.line, []
        hourly_cost = line.demand_price * sum(unknowns.get(("highest power", at), 0) for at in range(len(line.legs)))
        doses = [unknowns.get(("dose", place), 0) for place in range(len(line.legs))]
        for when, inlet_flow in enumerate(period_flows(line, self.periods, unknowns["first flow"])):
            period, pressure = self.periods[when], unknowns["inlet", when]
            moving, in_bar = line.velocity_pressure(line.legs[0], inlet_flow), []
            for place, (leg, flow, drops) in enumerate(line.along(inlet_flow, doses, self.survivals[when])):
                station, arrangement = leg.station, self.line_ups[when][place]
                arriving, moving = moving, line.velocity_pressure(leg, flow)
                start = pressure + arriving - moving
                if arrangement != BYPASSED:
                    speed = unknowns.get(("speed", when, place), 1)
                    rise, power, of_the_units = station.duty(arrangement, flow, speed, line.bar_a_metre)
                    unthrottled, start = start + rise, unknowns["discharge", when, place]
                    in_bar += [pressure - line.least_suction(station, arriving), unthrottled - start]
                    margins += of_the_units
                    hourly_cost = hourly_cost + period.share * power * energy_price(station, period)
                    if line.demand_price:
                        margins.append((unknowns["highest power", place] - power) / 1000)
                injected = doses[place] / 1e6 * flow
                margins.append(1 - injected / leg.skid_capacity)
                hourly_cost = hourly_cost + period.share * injected * leg.additive_price
                pressures = start[:, None] - drops
                in_bar += [leg.maop - pressures, pressures - line.least_pressure(leg)]
                pressure = pressures[:, -1]
            margins.append(np.column_stack([*in_bar, pressure - line.outlet]) / 50)
        return hourly_cost / line.flow, np.column_stack(margins)

    def plan(self, cost, unknowns):
        places, periods = range(len(self.line.legs)), range(len(self.periods))
        return Plan(
            float(cost),
            self.line_ups,
            tuple(map(float, period_flows(self.line, self.periods, unknowns["first flow"]))),
            tuple(tuple(float(unknowns.get(("speed", when, at), 1)) for at in places) for when in periods),
            tuple(float(unknowns.get(("dose", at), 0)) for at in places),
        )


def period_flows(line, periods, first_flow):
    """The second of two periods carries what the first leaves of the day's volume."""
    return [first_flow, *((line.flow - periods[0].share * first_flow) / other.share for other in periods[1:])]


class Hopes:
    """The least that a period could cost at each of some flows, with everything in its favour."""

    def __init__(self, line, period, flows):
        self.line, self.period, self.flows = line, period, flows
        self.leg_flows = [flows - sum(leg.delivered for leg in line.legs[:place]) for place in range(len(line.legs))]
        self.best_duty, self.least_cost = cache(self.best_duty), cache(self.least_cost)

    def best_duty(self, place, arrangement):
        """The highest rise and the least power, at any speed that keeps the units within 2% of their limits."""
        station, flow = self.line.legs[place].station, self.leg_flows[place]
        speeds = np.linspace(station.least_speed, 1, 201)[:, None]
        rise, power, margins = station.duty(arrangement, flow, speeds, self.line.bar_a_metre)
        is_allowed = np.min(np.broadcast_arrays(*margins), axis=0) > -0.02
        return np.where(is_allowed, rise, -np.inf).max(axis=0), np.where(is_allowed, power, np.inf).min(axis=0)

    def least_cost(self, line_up, skids, survivals):
        """Infinite where no doses and no speeds could keep the limits."""
        line, share = self.line, self.period.share
        top_doses = [
            is_on * np.minimum(line.top_dose, 1e6 * leg.skid_capacity / flow)
            for is_on, leg, flow in zip(skids, line.legs, self.leg_flows, strict=True)
        ]
        weakest = line.along(self.flows, [is_on * line.least_dose for is_on in skids], survivals)
        strongest = line.along(self.flows, top_doses, survivals)
        pressure, hourly_cost, margins = np.full_like(self.flows, line.inlet), 0, []
        for place, ((leg, flow, most_drops), (_, _, least_drops)) in enumerate(zip(weakest, strongest, strict=True)):
            if line_up[place] != BYPASSED:
                rise, power = self.best_duty(place, line_up[place])
                margins.append(pressure - leg.station.min_suction)
                pressure = np.minimum(pressure + rise, leg.station.max_discharge)
                hourly_cost += power * (energy_price(leg.station, self.period) + line.demand_price)
            hourly_cost += skids[place] * line.least_dose / 1e6 * flow * leg.additive_price
            start = np.minimum(pressure, leg.maop + most_drops.min(axis=1))
            margins.append(start - least_drops.max(axis=1) - line.least_pressure(leg))
            pressure = start - least_drops[:, -1]
        # A tenth of a bar covers the changes of velocity, which are left out here.
        could_hold = np.min([*margins, pressure - line.outlet], axis=0) > -0.1
        # The flows are only a grid, so each takes the best of its neighbours.
        return minimum_filter1d(np.where(could_hold, share * hourly_cost / line.flow, np.inf), 3)


def survivals_in(line, line_ups, trusts_a_part_time_bypass):
    """A station that runs for part of the day has destroyed the additive that fills the line when it stops."""
    return [
        tuple(
            leg.station.survival
            if any(each[place] != BYPASSED for each in ([line_up] if trusts_a_part_time_bypass else line_ups))
            else 1
            for place, leg in enumerate(line.legs)
        )
        for line_up in line_ups
    ]


def hopeful_choices(line, with_additive, trusts_a_part_time_bypass):
    """Each choice that might carry the flow, with the least that it could cost and the first period's flows."""
    every_line_up = list(itertools.product(*(leg.station.arrangements for leg in line.legs)))
    every_pattern = list(itertools.product([False, True] if with_additive else [False], repeat=len(line.legs)))
    # One period carries the whole day's volume while any other is stopped, or two share it.
    days = [([period], np.array([line.flow / period.share])) for period in line.periods]
    if len(line.periods) > 1:
        first, second = line.periods
        days.append(([first, second], np.linspace(0.02, 0.98, 97) * line.flow / first.share))
    for periods, first_flows in days:
        hopes = [Hopes(line, *each) for each in zip(periods, period_flows(line, periods, first_flows), strict=True)]
        for line_ups, skids in itertools.product(itertools.product(every_line_up, repeat=len(periods)), every_pattern):
            survivals = survivals_in(line, line_ups, trusts_a_part_time_bypass)
            costs = sum(hope.least_cost(line_ups[when], skids, survivals[when]) for when, hope in enumerate(hopes))
            if len(flows := first_flows[np.isfinite(costs)]):
                yield costs.min(), Choice(line, periods, line_ups, skids, survivals), (flows[0], flows[-1])


def cheapest_plans(project, count=1, with_additive=True, trusts_a_part_time_bypass=True):
    """The best plan of each of the `count` cheapest line-ups, the cheapest first. Empty if none carries the flow."""
    choices = hopeful_choices(Line(project), with_additive, trusts_a_part_time_bypass)
    by_line_up, ranked = {}, []
    for least_cost, choice, first_flows in sorted(choices, key=lambda hopeful: hopeful[0]):
        if len(ranked) == count and least_cost >= ranked[-1].cost:
            break
        cost_to_beat = by_line_up[choice.line_ups].cost if choice.line_ups in by_line_up else math.inf
        if least_cost < cost_to_beat and (plan := choice.polished(first_flows)) and plan.cost < cost_to_beat:
            by_line_up[choice.line_ups] = plan
            ranked = sorted(by_line_up.values(), key=lambda plan: plan.cost)[:count]
    return ranked
