"""Untreated friction against measurements."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from build_spec.validation.markdown import table
from build_spec.validation.papers import result_of
from drcalc.physics import friction

Reading = dict[str, str]
_FILES = {
    "stanton-pannell-1914.csv": "Stanton and Pannell",
    "princeton-2004.csv": "Princeton",
    "oregon-2004.csv": "Oregon",
}
_CREDIT = """\
Stanton and Pannell, Phil. Trans. A 214 (1914) 199, was transcribed by Andrew Trettel (atrettel/sheardata,
© 2020-2021, CC BY 4.0) and changed to SI. The Princeton and Oregon data are from McKeon, Swanson, Zagarola, Donnelly
and Smits, J. Fluid Mech. 511 (2004) 41, as transcribed in PhilipSargent/h2-in-pipes (MIT). The files are not part of
this project."""


def _read(path: Path) -> list[Reading]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _row(name: str, regime: str, ratios: list[float]) -> tuple[object, ...]:
    errors = np.array(ratios) - 1
    worst, rms = errors[np.abs(errors).argmax()], np.sqrt(np.mean(errors**2))
    return name, regime, errors.size, f"{errors.mean():+.1%}", f"{rms:.1%}", f"{worst:+.1%}"


def _factor_rows(name: str, readings: list[Reading]) -> Iterator[tuple[object, ...]]:
    ratios: dict[str, list[float]] = {"laminar": [], "transition": [], "turbulent": []}
    for reading in readings:
        reynolds, darcy = float(reading["Re"]), float(reading["f_darcy"])
        ratios[friction.regime(reynolds)].append(4 * float(friction.untreated_friction(reynolds, 0.0)) / darcy)
    return (_row(name, regime, found) for regime, found in ratios.items() if found)


def _stress_ratios(reading: Reading) -> tuple[float, float]:
    """Our wall stress over the row's; and the stress that the row's own factor gives, over the row's."""
    velocity, stress = float(reading["V_m_s"]), float(reading["tau_w_Pa"])
    result = result_of("peo-wsr301", 0, float(reading["D_m"]), velocity, celsius=float(reading["T_C"]))
    assert result.operation
    own = float(reading["f_darcy"]) / 8 * result.case.liquid.density * velocity**2
    return result.operation.pipes[1].wall_stress / stress, own / stress


def plain_friction(folder: Path) -> str:
    data = {name: _read(folder / file) for file, name in _FILES.items()}
    rows = [row for name, readings in data.items() for row in _factor_rows(name, readings)]
    water = [r for r in data["Stanton and Pannell"] if r["fluid"] == "Water" and float(r["Re"]) >= 4000]
    ratios = [_stress_ratios(reading) for reading in water]
    sound = [ours for ours, own in ratios if abs(own - 1) <= 0.05]
    stresses = [_row("All", "turbulent", [ours for ours, _ in ratios]), _row("Consistent", "turbulent", sound)]
    headings = "Regime", "Points", "Mean error", "RMS", "Worst"
    parts = (
        "## Untreated friction",
        "Our friction factor for a smooth pipe against the measured one, at the measured Re. "
        "In transition no law is good, and the program warns of it.",
        table(("Data", *headings), rows),
        "The whole calculation, from bore, velocity and temperature to wall stress, against Stanton and Pannell's "
        f"water. In {len(ratios) - len(sound)} rows the listed stress is over 5% from what the row's own friction "
        "factor gives; the second line leaves them out.",
        table(("Rows", *headings), stresses),
        _CREDIT,
    )
    return "\n\n".join(parts)
