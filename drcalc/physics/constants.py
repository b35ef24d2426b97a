"""Defined constants, and the array type that the laws share."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Numbers = float | Array

GRAVITY = 9.80665
STANDARD_ATMOSPHERE = 101_325.0
ZERO_CELSIUS = 273.15
SIXTY_FAHRENHEIT = (60 + 459.67) / 1.8
BOLTZMANN = 1.380649e-23
INCH = 0.0254
FOOT = 0.3048
CENTISTOKES = 1e-6
PPM = 1e-6
HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 8760 * HOUR
