"""The figures that the papers report, with ours beside them."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator

import numpy as np

from build_spec.validation.markdown import table
from drcalc.additives.catalogue import catalogue_additive
from drcalc.additives.models.uncredited import crowding
from drcalc.line.pipe_result import PipeResult
from drcalc.physics import friction, mixing_length
from drcalc.project.build import read_case
from drcalc.project.files import load_project
from drcalc.project.starts import new_project
from drcalc.project.tree import with_value
from drcalc.solving.calculate import calculate
from drcalc.solving.result import Result
from resources import EXAMPLES

Rows = Iterator[tuple[str, object, str, str]]
"""What, the paper's figure, ours, and a remark."""
_MISS = 5
_XANTHAN = "xanthan-xantural75"
_RAEI_TABLE_4 = {
    "paa-raei": (17, 26),
    "pam-raei": (18, 36),
    "peo-raei": (22, 31),
    "cmc-raei": (16, 14),
    "xanthan-raei": (29, 21),
    "guar-raei": (-35, -61),
}


def result_of(
    additive: str, dose: float, bore: float, velocity: float, celsius: float = 20, rough: float = 0
) -> Result:
    """Water in one pipe."""
    tree = new_project()
    (pipe,) = tree["cases"][0]["line"]
    tree["cases"][0] |= {
        "flow": f"{velocity * math.pi / 4 * bore**2} m3/s",
        "fluid": {"kind": "water", "temperature": f"{celsius} °C"},
    }
    tree["cases"][0]["line"].insert(0, {"kind": "injection", "additive": additive, "dose": f"{dose} ppm"})
    del pipe["material"]
    pipe |= {"inner_diameter": f"{bore} m", "roughness": f"{rough} m"}
    return calculate(read_case(tree, 0))


def _pipe(
    additive: str, dose: float, bore: float, velocity: float, celsius: float = 20, rough: float = 0
) -> PipeResult:
    operation = result_of(additive, dose, bore, velocity, celsius, rough).operation
    assert operation
    return operation.pipes[1]


def _at_reynolds(additive: str, dose: float, bore: float, reynolds: float) -> PipeResult:
    return _pipe(additive, dose, bore, reynolds / _pipe(additive, 0, bore, 1).reynolds)


def _percent(what: str, reported: float, fraction: float, remark: str = "") -> tuple[str, object, str, str]:
    is_miss = abs(100 * fraction - reported) > _MISS
    return what, reported, f"{100 * fraction:.1f}", f"{'**Miss.** ' * is_miss}{remark}".strip()


def _xanthan() -> Rows:
    for dose, velocity, reported in ((2000, 2, 38), (2000, 3, 46), (1000, 2, 32), (300, 2, 18)):
        what = f"%DR, {dose:,} ppm at {velocity} m/s in 100 mm"
        yield _percent(what, reported, _pipe(_XANTHAN, dose, 0.1, velocity).reduction)
    study = load_project(next(path for path in EXAMPLES if "xanthan" in path.name))
    for price, remark in ((1, ""), (10, "At the price that it states.")):
        for index, (length, reported) in enumerate(((240, 7), (600, 20), (1200, 26))):
            tree = with_value(study, ("cases", index, "line", 1, "price"), f"{price} /kg")
            savings = calculate(read_case(tree, index)).savings
            assert savings and savings.thesis_share is not None
            yield _percent(
                f"Best net saving in %, {length:,} km at {price} €/kg", reported, savings.thesis_share, remark
            )


def _peo_and_fibres() -> Rows:
    yield _percent("%DR, WSR-301, 1 ppm, at 2 m/s in 30 mm", 20, _pipe("peo-wsr301", 1, 0.03, 2).reduction)
    light, heavy = (result_of(name, 5, 0.03, 2) for name in ("peo-wsr301", "peo-wsr308"))
    assert light.operation and heavy.operation and heavy.fresh_reduction
    what, base = "Points by which WSR-308 beats WSR-301 at 5 ppm", light.operation.reduction
    yield _percent(f"{what}, fresh", 20, heavy.fresh_reduction - base)
    yield _percent("The same, as sized", 20, heavy.operation.reduction - base, "Our cautious scission law breaks it.")
    for percent, reported in ((0.25, 31), (0.5, 63), (0.75, 95)):
        crowded = crowding(percent / 100 / 1.14, 120)
        yield f"Fibre crowding nL³, {percent}% nylon", reported, f"{crowded:.0f}", "The Thesis omits 4/π."


def _ozmen() -> Rows:
    best = max(_at_reynolds("superfloc-a150", 100, 0.04, number).reduction for number in np.linspace(1e4, 8e4, 15))
    yield _percent("Best %DR, A150 at 100 ppm", 74, best, "The fit was made to A110 (r = 0.89).")
    doses = range(5, 501, 5)
    dose = max(doses, key=lambda found: _at_reynolds("superfloc-a110", found, 0.04, 8e4).reduction)
    yield "Best dose in ppm, at Re 80,000", 100, str(dose), "**Miss.** The program warns above 100 ppm."
    yield "Entry length in bores, at Re 80,000", 29, f"{friction.entry_length(8e4, 1):.1f}", ""


def _raei_reduction(additive: str, inches: float, litres_a_minute: float) -> float:
    bore, dose = 0.0254 * inches, catalogue_additive(additive).doses[1]
    return _pipe(additive, dose, bore, litres_a_minute / 60_000 / (math.pi / 4 * bore**2), 30, 5e-5).reduction


def _raei() -> Rows:
    for additive, figures in _RAEI_TABLE_4.items():
        for inches, name, reported in zip((0.5, 0.75), "½¾", figures, strict=True):
            mean = statistics.mean(_raei_reduction(additive, inches, flow) for flow in (6, 8, 10))
            yield _percent(f"Mean %DR, `{additive}`, {name} in", reported, mean)
    yield _percent("Best %DR: xanthan, ½ in, 6 L/min", 44, _raei_reduction("xanthan-raei", 0.5, 6))


def _slaiman_and_kufa() -> Rows:
    reynolds = 36_873
    found = _at_reynolds("cmc-slaiman", 85, 0.0214, reynolds)
    yield _percent("%DR, CMC, 85 ppm at Re 36,873", 17.3, found.reduction, "Capped at this figure, so no test.")
    ratio = mixing_length.published_ratio(reynolds, 85)
    treated, plain = (mixing_length.developed_profile(reynolds, value).fanning for value in (ratio, 1))
    yield _percent(f"The same from its printed Rc, {ratio:.3f}", 17.3, 1 - treated / plain, "Never used for sizing.")
    peak = _pipe("sds-nano3", 2000, 0.0266, 6.9, 30).reduction
    yield _percent("Best %DR, SDS, 2,000 ppm", 66, peak, "The peak is set to this figure, so no test.")


def papers() -> str:
    sections = (
        ("Thesis: xanthan", "The model's constants come from these same tests.", _xanthan),
        ("Thesis: PEO and fibres", "Its PEO figures are rough, and it gives no velocity for them.", _peo_and_fibres),
        ("Ozmen and Boersma", "In its 40 mm pipe.", _ozmen),
        (
            "Raei and Peyghambarzadeh",
            "Its Table 4: the highest dose, at 30 °C. Ours is the mean at 6, 8 and 10 L/min. The paper's Re uses the "
            "solution's viscosity, which it does not list; we use water's. The fits are from the ½ in pipe, so the "
            "¾ in rows test our scale-up. **Do not size on these fits without a trial.**",
            _raei,
        ),
        ("Slaiman, and Kufa", "Each in its own pipe.", _slaiman_and_kufa),
    )
    parts = ["## The papers' figures", f"A percentage that is more than {_MISS} points off is marked as a miss."]
    for title, about, rows in sections:
        parts += [f"### {title}", about, table(("What", "Reported", "Ours", "Remark"), rows())]
    return "\n\n".join(parts)
