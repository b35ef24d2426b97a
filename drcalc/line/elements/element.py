"""What every element of a line has in common: what it does to the liquid, and how it was found to run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from drcalc.line.state import Passage, Place, State, at_start
from drcalc.physics.constants import Numbers

OwnElement = TypeVar("OwnElement", covariant=True)


@dataclass(frozen=True, eq=False)
class ElementResult(Generic[OwnElement]):
    """How one element runs, at one flow. A kind with more to tell adds properties in a subclass."""

    element: OwnElement
    index: int
    """Its place in the line."""
    arriving: State
    leaving: State
    upstream: float
    """Static and absolute, as is `downstream`."""
    downstream: float
    total_upstream: float
    total_downstream: float
    gain: float
    """What it adds to the total pressure, before any let-down."""

    @property
    def loss(self) -> float:
        """In total pressure, with any let-down."""
        return self.total_upstream - self.total_downstream

    @property
    def let_down(self) -> float:
        """What it takes to hold a set point, or because it chokes or runs slack."""
        return self.total_upstream + self.gain - self.total_downstream

    @property
    def flow_before(self) -> float:
        """At the inlet's temperature, as is `flow_after`."""
        return float(at_start(self.arriving.flow))

    @property
    def flow_after(self) -> float:
        return float(at_start(self.leaving.flow))


@dataclass(frozen=True)
class Throat:
    """A narrow place in an element, where the liquid may flash and choke."""

    recovery_factor: float | None
    """FL, if it is known."""
    limits_the_flow: bool
    """Whether choking caps what passes. Otherwise the throat is taken to open further."""


@dataclass(frozen=True, eq=False)
class Element:
    """Each kind says in `carry` what it does. The solvers ask the rest of these questions, and never for its kind."""

    KIND: ClassVar[str]
    """As a project file spells it."""
    RESULT: ClassVar[type[ElementResult[Any]]] = ElementResult
    IS_RESTRICTION: ClassVar[bool] = True
    """Whether it may take pressure at its own place, as a valve does. It is then listed with the stations, a large
    loss in it warns that it may break the additive, and a pump just after it is checked for flashing."""

    name: str
    let_down: Numbers = field(default=0.0, kw_only=True)
    """What it was last found to take beyond its own loss, to hold a set point or choked. It only heats the liquid."""

    def carry(self, state: State, place: Place) -> Passage:
        raise NotImplementedError

    @property
    def length(self) -> float:
        return 0.0

    @property
    def rise(self) -> float:
        """In elevation."""
        return 0.0

    @property
    def side_flow(self) -> float:
        """What it adds to the line's flow. It is negative where liquid leaves."""
        return 0.0

    @property
    def floor(self) -> float | None:
        """The least static pressure that must reach it."""
        return None

    @property
    def throat(self) -> Throat | None:
        return None

    @property
    def exchanges_heat(self) -> bool:
        """If any element does, the temperature is calculated along the whole line."""
        return False

    def at_rest(self) -> Element:
        """As it is when the line is shut in, with no side flow. No restriction is taken to seal."""
        return self

    def without_set_point(self, loss: float) -> Element:
        """If it holds a pressure after it: the same element, with this loss in place of that."""
        return self
