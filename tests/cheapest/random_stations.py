"""Made-up lines whose cheapest operation is to be found. The same seed always gives the same project."""

import math
import random

from tests.helpers import VENDOR, G

RATED_SPEED = 2980
DENSITY = 840
# The units in series and in parallel that a station may have, by the number of stations. Longer lines get fewer, so
# that every line-up can still be tried.
INSTALLED = {
    1: [(3, 1), (4, 1), (2, 2), (3, 2), (1, 3)],
    2: [(2, 1), (3, 1), (3, 1), (2, 2), (1, 2)],
    3: [(1, 1), (2, 1), (2, 1), (3, 1), (1, 2), (2, 2)],
    4: [(1, 1), (2, 1), (2, 1), (1, 2)],
}


def sometimes(rng, chance, **keys):
    return keys if rng.random() < chance else {}


def station(rng, installed, usual_flow, drive_chance):
    series, parallel = installed
    best_flow = usual_flow * rng.uniform(0.9, 1.25) / rng.uniform(max(1, parallel - 0.7), parallel)
    best_head, best_efficiency = rng.uniform(550, 900) / series, rng.uniform(74, 86)
    curve = [
        {
            "flow": f"{flow * best_flow:.0f} m3/h",
            "head": f"{head * best_head:.0f} m",
            "efficiency": f"{efficiency * best_efficiency:.1f} %",
        }
        for flow, head, efficiency in ((0.35, 1.19, 0.66), (1, 1, 1), (1.5, 0.68, 0.88))
    ]
    best_power = DENSITY * G * best_flow / 3600 * best_head / best_efficiency / 10
    return {
        "kind": "pump",
        "series": series,
        "parallel": parallel,
        "curve": curve,
        "rated_speed": f"{RATED_SPEED} rpm",
        **sometimes(rng, drive_chance, min_speed=f"{rng.choice([1800, 2100, 2500])} rpm"),
        **sometimes(rng, 0.6, min_suction_pressure=f"{rng.choice([2, 3, 4])} barg"),
        **sometimes(rng, 0.25, max_discharge_pressure=f"{rng.randint(45, 70)} barg"),
        **sometimes(rng, 0.25, motor_rating=f"{best_power * rng.uniform(0.8, 1.15):.0f} kW"),
        **sometimes(rng, 0.2, min_flow=f"{best_flow * rng.uniform(0.45, 0.8):.0f} m3/h"),
        **sometimes(rng, 0.4, motor_efficiency=f"{rng.randint(90, 97)} %"),
        **sometimes(rng, 0.3, energy_price=f"{rng.uniform(0.06, 0.26):.3f} /kWh"),
        **rng.choice([{}, {}, {}, {}, {"type": "gentle"}, {"survival": f"{rng.randint(20, 80)} %"}]),
    }


def pipe(rng, bore, level, maop):
    length, hilliness = rng.randint(30, 80), rng.choice([0, 80, 220])
    km = [*sorted(rng.sample(range(1, length), rng.randint(0, 3))), length]
    points = [[0, level], *([at, level + rng.randint(-hilliness, hilliness)] for at in km)]
    return {
        "kind": "pipe",
        "inner_diameter": f"{bore} mm",
        "roughness": "0.045 mm",
        "profile": {"distance_unit": "km", "elevation_unit": "m", "points": points},
        "max_pressure": f"{rng.choice([maop, maop, maop - 10])} barg",
        **sometimes(rng, 0.5, min_pressure=f"{rng.choice([1, 2, 3])} barg"),
    }


def project(rng, installed, prices, drive_chance, delivery_chance, inlet, loads):
    """`loads` is the range of the flow, over that for which the pumps were chosen."""
    bore, maop = rng.choice([250, 300, 350, 400]), rng.choice([60, 70, 80, 95])
    usual_flow = rng.uniform(1.6, 2.1) * math.sqrt(bore / 300) * math.pi / 4 * (bore / 1000) ** 2 * 3600
    flow, price = usual_flow * rng.uniform(*loads), rng.choice([1.5, 3, 4, 8, 20, 90])
    line, level = [], 0
    for number, units in enumerate(installed, 1):
        skid = {"kind": "injection", "additive": "p", "price": f"{price * rng.choice([1, 1, 1.25]):g} /L"}
        skid |= sometimes(rng, 0.25, skid_capacity=f"{flow * rng.uniform(4, 25) / 1000:.2f} L/h")
        line += [station(rng, units, usual_flow, drive_chance), skid, pipe(rng, bore, level, maop)]
        level = line[-1]["profile"]["points"][-1][1]
        if number < len(installed) and rng.random() < delivery_chance:
            line.append({"kind": "delivery", "flow": f"{flow * rng.uniform(0.05, 0.2):.0f} m3/h"})
    product = VENDOR | {"dose_range": [f"{rng.choice([1, 2, 5])} ppm", f"{rng.choice([15, 30, 60])} ppm"]}
    case = {
        "name": "A",
        "solve_for": "cheapest_operation",
        "flow": f"{flow:.0f} m3/h",
        "fluid": {
            "kind": "custom",
            "density": f"{DENSITY} kg/m3",
            "viscosity": f"{rng.choice([2, 4, 8])} cSt",
            "vapour_pressure": f"{rng.choice([2, 10, 60])} kPaa",
        },
        "inlet": {"pressure": f"{inlet} barg"},
        "outlet": {"pressure": f"{rng.choice([2, 3, 8])} barg"},
        "line": line,
        "prices": prices,
    }
    additives = {"p": product | sometimes(rng, 0.6, decay=f"{rng.uniform(0.002, 0.02):.4f} 1/km")}
    return {"format": "drcalc-project", "version": 1, "additives": additives, "cases": [case]}


def random_line(seed):
    """One to four stations in turn, at one price of energy all day."""
    rng, count = random.Random(seed), 1 + seed % 4
    installed = [rng.choice(INSTALLED[count]) for _ in range(count)]
    prices = {"energy": f"{rng.uniform(0.08, 0.22):.3f} /kWh"}
    prices |= sometimes(rng, 0.3, demand=f"{rng.randint(5, 25)} /kW/month")
    inlet = rng.choice([4, 4, 4, 5, 6, 35, 75])
    return project(rng, installed, prices, rng.choice([0, 0.5, 1]), 0.25, inlet, loads=(0.65, 1.35))


def random_tariff_line(seed):
    """Two stations, by day and by night. Odd seeds have drives, and every other pair of seeds a demand charge."""
    rng = random.Random(f"tariff {seed}")
    installed = [rng.choice([(2, 1), (2, 1), (1, 1), (1, 2)]) for _ in range(2)]
    day = rng.choice([6, 10, 14, 16])
    periods = [
        {"name": "Day", "duration": f"{day} h", "energy": f"{rng.uniform(0.16, 0.35):.3f} /kWh"},
        {"name": "Night", "duration": f"{24 - day} h", "energy": f"{rng.uniform(0.04, 0.12):.3f} /kWh"},
    ]
    prices = {"periods": periods} | ({"demand": f"{rng.randint(5, 25)} /kW/month"} if seed // 2 % 2 else {})
    return project(rng, installed, prices, drive_chance=seed % 2, delivery_chance=0, inlet=4, loads=(0.3, 1.1))
