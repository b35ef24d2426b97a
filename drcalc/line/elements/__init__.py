"""The elements of a line, in SI: a file for each kind.

Pipes, pumps and injections hold what a case can solve for, so the solvers know those three by name. Such a value is NaN
until it is filled in. Of any other kind they know only what `Element` asks.
"""

from drcalc.line.elements.element import Element, ElementResult
from drcalc.line.elements.injection import Injection
from drcalc.line.elements.pipe import Pipe, Section
from drcalc.line.elements.pump import Pump

__all__ = ["Element", "ElementResult", "Injection", "Pipe", "Pump", "Section"]
