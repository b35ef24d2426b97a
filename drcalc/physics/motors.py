"""Standard motor sizes."""

from __future__ import annotations

# The usual IEC ratings. fluids has only NEMA's.
_IEC_KILOWATTS = (
    *(0.12, 0.18, 0.25, 0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 4, 5.5, 7.5, 11, 15, 18.5, 22, 30, 37, 45, 55, 75, 90),
    *(110, 132, 160, 200, 250, 280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900, 1000, 1250, 1400, 1600),
    *(2000, 2500, 3150, 4000),
)


def next_iec_motor(power: float) -> float | None:
    """The least rating that covers `power`, in watts; None above the table."""
    return next((1000.0 * size for size in _IEC_KILOWATTS if 1000 * size >= power), None)


def next_nema_motor(power: float) -> float | None:
    from fluids.pump import nema_sizes

    return next((float(size) for size in nema_sizes if size >= power), None)
