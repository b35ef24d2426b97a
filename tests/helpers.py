"""Projects for tests, and a plain calculation by `fluids` to compare with."""

import json
import math
from pathlib import Path

from fluids import friction_factor

from drcalc.project.build import read_case
from drcalc.solving.calculate import calculate
from drcalc.units.display import Display

CASES = Path(__file__).parent / "cases"
G = 9.80665
WATER = {"kind": "water", "temperature": "20 degC"}
DIESEL = {"kind": "custom", "density": "840 kg/m3", "viscosity": "4 cSt", "vapour_pressure": "2 kPaa"}
VENDOR = {
    "model": "saturating",
    "a": 9.0,
    "b": 1.6,
    "dose_basis": "product-volume",
    "product_density": "920 kg/m3",
    "dose_range": ["2 ppm", "60 ppm"],
}
PRODUCTS = {"vendor": VENDOR, "decaying": VENDOR | {"decay": "0.01 1/km"}}
CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 100), (100, 85), (200, 40))]


def pipe(bore=0.307, length=84_000, roughness=0.045, **more):
    sizes = {"inner_diameter": bore and f"{bore!r} m", "length": length and f"{length!r} m"}
    return {"kind": "pipe", **{k: v for k, v in sizes.items() if v}, "roughness": f"{roughness!r} mm", **more}


def hills(points, bore=0.307, **more):
    return pipe(bore, None, profile={"distance_unit": "km", "elevation_unit": "m", "points": points}, **more)


def injection(additive="vendor", dose=None, **more):
    return {"kind": "injection", "additive": additive, **({} if dose is None else {"dose": f"{dose!r} ppm"}), **more}


def pump(**more):
    return {"kind": "pump", "efficiency": "75 %", **more}


def project(*line, flow=400.0, fluid=DIESEL, inlet=None, outlet=3, products=PRODUCTS, **more):
    """Flow in m³/h, and end pressures in barg."""
    case = {"name": "A", "fluid": fluid, "line": list(line), **more}
    if flow is not None:
        case["flow"] = f"{flow!r} m3/h"
    for key, end in (("inlet", inlet), ("outlet", outlet)):
        if end is not None:
            case[key] = end if isinstance(end, dict) else {"pressure": f"{end!r} barg"}
    return {"format": "drcalc-project", "version": 1, "additives": products, "cases": [case]}


def with_no_caution(tree):
    """Without the margins and the survival that the examples ask for."""
    cases = [{k: v for k, v in case.items() if k not in ("margins", "survives_upsets")} for case in tree["cases"]]
    return tree | {"cases": cases}


def result_of(tree, index=0):
    return calculate(read_case(tree, index))


def run(*line, **more):
    return result_of(project(*line, **more))


def codes(result):
    return {notice.code for notice in result.notices}


def message(result, code):
    return next(Display().say(result.message(notice)) for notice in result.notices if notice.code == code)


def barg(pascals):
    return (pascals - 101_325) / 1e5


def flow_at(velocity, bore):
    return velocity * math.pi / 4 * bore**2 * 3600


def plain_drop(flow, bore=0.307, length=84_000, roughness=0.045, density=840, viscosity=4e-6):
    """Untreated friction in Pa, by `fluids`."""
    velocity = flow / flow_at(1, bore)
    return (
        friction_factor(velocity * bore / viscosity, roughness / 1000 / bore)
        * length
        / bore
        * density
        * velocity**2
        / 2
    )


def written(folder, tree, name="project.json"):
    (folder / name).write_text(json.dumps(tree), "utf-8")
    return folder / name
