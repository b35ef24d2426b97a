"""Friction in an untreated liquid, and the limits on any additive.

Every factor here is Fanning's: τw = f ρU²/2. Prandtl-Kármán coordinates are x = Re √f and Y = 1/√f.
"""

from __future__ import annotations

import math

import numpy as np

from drcalc.physics.constants import Array, Numbers

LAMINAR_END = 2300.0
TURBULENT_START = 4000.0
ROUND_PIPE_F_RE = 16.0
ZAKIN_REYNOLDS = (4000.0, 130_000.0)
_CACHE_FRIENDLY = 16_384
_LN10 = math.log(10)


def colebrook_y(x: Numbers, relative_roughness: Numbers) -> Array:
    """N(x, ε/D) = −4 log10(ε/(3.7 D) + 1.255/x): Colebrook's law, which is explicit given the wall stress."""
    return np.asarray(-4 * np.log10(relative_roughness / 3.7 + 1.255 / x))


def colebrook(reynolds: Numbers, relative_roughness: Numbers) -> Array:
    """Colebrook's law solved to rounding error, for Re of 4,000 and more.

    >>> round(4 * float(colebrook(1e5, 1e-4)), 6)
    0.018514
    """
    reynolds, relative_roughness = np.asarray(reynolds, dtype=float), np.asarray(relative_roughness, dtype=float)
    if not (reynolds.min(initial=np.inf) > 0.999 * TURBULENT_START and relative_roughness.min(initial=0) >= 0):
        raise ValueError("Colebrook's law needs Re of 4,000 or more and a roughness that is not negative")
    if reynolds.size <= _CACHE_FRIENDLY:
        return _colebrook_block(reynolds, relative_roughness)
    reynolds, relative_roughness = np.broadcast_arrays(reynolds, relative_roughness)
    flat, rough, fanning = reynolds.ravel(), relative_roughness.ravel(), np.empty(reynolds.size)
    for start in range(0, flat.size, _CACHE_FRIENDLY):
        block = slice(start, start + _CACHE_FRIENDLY)
        fanning[block] = _colebrook_block(flat[block], rough[block])
    return fanning.reshape(reynolds.shape)


def _colebrook_block(reynolds: Array, relative_roughness: Array) -> Array:
    # With z = Y ln(10)/4 the law is z + ln(a + z) = b. Two fourth-order steps reach rounding error
    # (Clamond, Ind. Eng. Chem. Res. 48 (2009) 3665).
    scaled = reynolds * (_LN10 / (4 * 1.255))
    a, b = relative_roughness * scaled / 3.7, np.log(scaled)
    z = b - 0.2
    for _ in range(2):
        inner = a + z
        slope = inner + 1
        error = (np.log(inner) + z - b) / slope
        z = z - (slope + 0.5 * error) * error * inner / (slope + error * (1 + error / 3))
    return np.asarray((_LN10 / 4) ** 2 / (z * z))


def across_regimes(reynolds: Array, turbulent: Array, laminar_f_re: float = ROUND_PIPE_F_RE) -> Array:
    """Laminar to Re 2,300, `turbulent` from 4,000, and ln f linear in ln Re between.

    `turbulent` is the factor at Re or at 4,000, whichever is higher.
    """
    if np.all(reynolds >= TURBULENT_START):
        return turbulent
    share = np.log(reynolds / LAMINAR_END).clip(0) / math.log(TURBULENT_START / LAMINAR_END)
    laminar = laminar_f_re / np.minimum(reynolds, LAMINAR_END)
    return np.where(share >= 1, turbulent, laminar * (turbulent / laminar) ** np.minimum(share, 1))


def untreated_friction(reynolds: Numbers, relative_roughness: Numbers, laminar_f_re: float = ROUND_PIPE_F_RE) -> Array:
    """f = 16/Re up to Re 2,300, Colebrook's law from 4,000, and ln f linear in ln Re between (ours).

    >>> float(untreated_friction(1600, 0.0))
    0.01
    """
    reynolds = np.asarray(reynolds, dtype=float)
    if not np.all(reynolds > 0):
        raise ValueError("the Reynolds number must be above zero")
    return across_regimes(reynolds, colebrook(np.maximum(reynolds, TURBULENT_START), relative_roughness), laminar_f_re)


def regime(reynolds: float) -> str:
    return "laminar" if reynolds <= LAMINAR_END else "transition" if reynolds < TURBULENT_START else "turbulent"


def entry_length(reynolds: float, diameter: float) -> float:
    """4.4 Re^(1/6) D in turbulent flow (Ozmen 9); otherwise the laminar 0.06 Re D, which is the longer."""
    return diameter * (4.4 * math.pow(reynolds, 1 / 6) if reynolds >= TURBULENT_START else 0.06 * reynolds)


def blasius(reynolds: Array) -> Array:
    """f = 0.0791 Re^−0.25, for smooth pipe from Re 4,000 to 10⁵. It is only drawn."""
    return 0.0791 * reynolds**-0.25


def prandtl_karman_y(x: Array) -> Array:
    """Y = 4 log10 x − 0.4, for turbulent flow in smooth pipe. It is only drawn."""
    return np.asarray(4 * np.log10(x) - 0.4)


def virk_y(x: Numbers) -> Array:
    """Y = 19 log10 x − 32.4: the least friction that any polymer gives in turbulent flow (Virk 1975).

    >>> round(float(virk_y(1000)), 1)
    24.6
    """
    return np.asarray(19 * np.log10(x) - 32.4)


def virk_friction(reynolds: Array) -> Array:
    """Virk's asymptote at a Reynolds number of 1,000 or more, by Newton's method."""
    slope, at_one = 19 / _LN10, virk_y(reynolds)
    y = at_one - slope * _LN10
    for _ in range(4):
        y = y * (at_one + slope - slope * np.log(y)) / (y + slope)
    return np.asarray(1 / (y * y))


def zakin_friction(reynolds: Array, laminar_f_re: float = ROUND_PIPE_F_RE) -> Array:
    """f = 0.315 Re^−0.55, Zakin's asymptote for surfactants from Re 4,000 to 130,000; never below the laminar line."""
    return np.maximum(0.315 * reynolds**-0.55, laminar_f_re / reynolds)
