"""Made-up hilly lines for designs that survive, and a plain model of one leg that shares no code with the product."""

import copy
import math
import random
from dataclasses import dataclass

import numpy as np
from fluids import friction_factor

from tests.helpers import VENDOR, G, hills, injection, project, pump

DENSITY, VISCOSITY, VAPOUR = 840, 4e-6, (2000 - 101_325) / 1e5
DECAY = 0.004
PRODUCTS = {"vendor": VENDOR | {"decay": f"{DECAY} 1/km"}}
METRE = DENSITY * G / 1e5


def ground(rng, level):
    """Kilometres and metres. Most legs have a summit some way along, and some a valley."""
    length = rng.randint(45, 85)
    km = [*sorted(rng.sample(range(4, length - 2), rng.randint(1, 4))), length]
    return [
        [0, level],
        *([at, level + rng.randint(-120, 260)] for at in km[:-1]),
        [length, level + rng.randint(-80, 80)],
    ]


def station(rng, flow):
    head = rng.randint(560, 800)
    if rng.random() < 0.25:
        duty = {"head": f"{head} m"}
    else:
        points = ((0, 1.25), (1, 1), (1.7, 0.55))
        duty = {"curve": [{"flow": f"{q * flow:.0f} m3/h", "head": f"{h * head:.0f} m"} for q, h in points]}
    limits = {"min_suction_pressure": rng.choice([None, "2 barg", "3 barg"])}
    limits["max_discharge_pressure"] = rng.choice([None, None, None, "68 barg"])
    return pump(**duty, **{key: value for key, value in limits.items() if value})


def hilly_line(seed):
    """One to four stations, asked for a dose or a capacity that survives. Half have margins."""
    rng, line, level = random.Random(seed), [], 0
    bore, count, solve_for = rng.uniform(0.27, 0.36), 1 + seed % 4, rng.choice(["dose", "dose", "capacity"])
    flow = round(rng.uniform(2.0, 2.7) * math.pi / 4 * bore**2 * 3600)
    for number in range(count):
        points = ground(rng, level)
        limits = {"max_pressure": f"{rng.choice([65, 75, 85])} barg"}
        limits |= rng.choice([{}, {"min_pressure": "2 barg"}])
        dose = rng.choice([6, 12, 25]) if solve_for == "capacity" else None
        line += [station(rng, flow), injection(dose=dose), hills(points, bore, **limits)]
        level = points[-1][1]
        if number < count - 1 and rng.random() < 0.25:
            line.append({"kind": rng.choice(["delivery", "receipt"]), "flow": "30 m3/h"})
    margins = rng.choice([{}, {}, {"pressure": "2 bar"}, {"pressure": "1 bar", "additive": "10 %"}])
    more = {"solve_for": solve_for, "survives_upsets": True, "margins": margins}
    return project(*line, flow=flow if solve_for == "dose" else None, inlet=5, products=PRODUCTS, **more)


def typed_back(tree, result, say=repr):
    """As a prediction of the flow, with the doses and the set points typed. `say` writes a dose."""
    tree, operation = copy.deepcopy(tree), result.operation
    case = tree["cases"][0]
    for key in ("flow", "margins", "survives_upsets"):
        case.pop(key, None)
    case |= {"solve_for": "flow", "inlet": {"pressure": f"{operation.inlet!r} Paa"}}
    case["outlet"] = {"pressure": f"{operation.outlet!r} Paa"}
    for index, skid in operation.case.injections.items():
        case["line"][index]["dose"] = f"{say(skid.dose)} ppm"
    for point in result.set_points:
        if point.element is not None:
            key = "min_suction_pressure" if point.is_suction else "max_discharge_pressure"
            case["line"][point.element][key] = f"{point.pressure!r} Paa"
    return tree


@dataclass
class OneLeg:
    """From a supply of up to `most` barg that can be throttled and shut down. Flows are in m³/h."""

    points: list
    bore: float
    flow: float
    most: float
    maop: float
    least: float | None
    outlet: float = 3.0

    def tree(self):
        limits = {"max_pressure": f"{self.maop} barg"} | ({"min_pressure": f"{self.least} barg"} if self.least else {})
        line = pump(head=f"{(self.most - 5) / METRE!r} m"), injection(), hills(self.points, self.bore, **limits)
        more = {"solve_for": "dose", "survives_upsets": True}
        return project(*line, flow=self.flow, inlet=5, outlet=self.outlet, products=PRODUCTS, **more)

    def gradient(self, flow):
        """Untreated, in bar for each kilometre."""
        velocity = flow / 3600 / (math.pi / 4 * self.bore**2)
        darcy = friction_factor(velocity * self.bore / VISCOSITY, 4.5e-5 / self.bore)
        return darcy / self.bore * DENSITY * velocity**2 / 2e5 * 1000

    def survives(self, dose):
        """With any discharge and back-pressure that carry the flow at this dose.

        Both ends are held, so at any instant the friction in all is the design's, and is only shared out differently.
        """
        corners, heights = np.array(self.points, dtype=float).T
        km = np.union1d(corners, np.linspace(0, corners[-1], 400))
        lift = METRE * (np.interp(km, corners, heights) - heights[0])
        # The integral of c/(a + b c), with c decaying exponentially.
        spared = np.log((9 + 1.6 * dose) / (9 + 1.6 * dose * np.exp(-DECAY * km))) / (1.6 * DECAY)
        friction = self.gradient(self.flow) * (km[-1] - spared[-1])
        flushing = km - (spared - spared[:, None]).clip(0)
        lengths = np.vstack([flushing, km - spared / 2])
        drops = friction * lengths / lengths[:, -1:] + lift
        highest = min(self.most, self.maop + drops.min(), self.maop + lift.min())
        return highest >= max(drops.max() + (self.least or VAPOUR), friction + lift[-1] + self.outlet)


def one_leg(seed):
    rng = random.Random(seed)
    bore = rng.uniform(0.27, 0.36)
    flow = rng.uniform(1.8, 2.3) * math.pi / 4 * bore**2 * 3600
    return OneLeg(ground(rng, 0), bore, flow, rng.randint(52, 72), rng.choice([65, 75]), rng.choice([None, 2]))
