"""Master solutions. Strengths and doses are in ppm by mass."""

from __future__ import annotations

from drcalc.physics.constants import PPM, Numbers


def additive_for_batch(dose: float, batch_mass: float) -> float:
    """The mass of additive in a batch.

    >>> round(additive_for_batch(15, 160.0), 6)
    0.0024
    """
    return dose * PPM * batch_mass


def stock_share(dose: Numbers, strength: float) -> Numbers:
    """Master solution to inject for each unit of untreated liquid."""
    return dose / (strength - dose)
