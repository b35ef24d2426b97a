"""Made-up lines as they are built: long surveys, curves that stop short, pumps in series and in parallel, and heat."""

import copy
import random

import numpy as np

from tests.helpers import DIESEL, VENDOR, hills, injection, project, pump

PRODUCTS = {"vendor": VENDOR | {"decay": "0.004 1/km"}}
CRUDE = {
    "kind": "crude",
    "gravity": "18 API",
    "viscosity_1": "1500 cSt",
    "temperature_1": "10 degC",
    "viscosity_2": "25 cSt",
    "temperature_2": "80 degC",
    "temperature": "70 degC",
    "vapour_pressure": "30 kPaa",
}


def survey(rng, length, level, summit):
    """In km and m: one main summit, with lesser hills on it. It has enough points to be pruned."""
    km = np.linspace(0, length, rng.choice([90, 300]))
    main = np.interp(km, [0, length * rng.uniform(0.4, 0.9), length], [0, summit, rng.uniform(-60, 60)])
    lesser = rng.uniform(0, 35) * np.sin(km / rng.uniform(0.6, 3))
    return np.column_stack([km, level + main + lesser]).tolist()


def station(rng, best_flow):
    """It gives about 650 m at this flow in m³/h, however many pumps it has."""
    parallel, series = rng.choice([1, 2, 3]), rng.choice([1, 2, 3])
    points = rng.choice([((0, 780), (1, 650), (1.8, 330)), ((0.3, 770), (1, 650), (1.8, 330))])
    curve = [{"flow": f"{share * best_flow / parallel} m3/h", "head": f"{head / series} m"} for share, head in points]
    suction = rng.choice([{}, {"min_suction_pressure": "2 barg"}])
    return pump(curve=curve, parallel=parallel, series=series, npsh_required="4 m", **suction)


def built_line(seed, solve_for="capacity", *, heated=False, **more):
    rng, line, level = random.Random(seed), [], 0.0
    bore, flow = (0.39, 750) if heated else (0.3, 450)
    for _ in range(rng.randint(1, 2 if heated else 3)):
        points = survey(rng, rng.uniform(35, 70), level, rng.uniform(0, 480))
        limits = {"max_pressure": f"{rng.choice([58, 64, 75])} barg", **rng.choice([{}, {"min_pressure": "2 barg"}])}
        heat = {"heat": {"ambient": "5 degC", "u_value": f"{rng.uniform(0.8, 2.2)} W/(m2 K)"}} if heated else {}
        line += [station(rng, flow), injection(dose=rng.uniform(8, 35)), hills(points, bore, **limits, **heat)]
        level = points[-1][1]
    fluid, keys = CRUDE if heated else DIESEL, {"flow": None, "inlet": 4} | more
    return project(*line, fluid=fluid, products=PRODUCTS, solve_for=solve_for, **keys)


def changed(tree, **keys):
    """A copy with other keys in its case. None takes a key out."""
    tree = copy.deepcopy(tree)
    tree["cases"][0] = {key: value for key, value in (tree["cases"][0] | keys).items() if value is not None}
    return tree
