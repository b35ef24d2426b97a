"""A valve at its own place: it loses by K, by Kv, by a fixed drop, or down to a set pressure."""

from __future__ import annotations

from dataclasses import dataclass, replace

from drcalc.line.elements.element import Element, Throat
from drcalc.line.state import Passage, Place, State, at_start
from drcalc.physics.losses import loss_by_kv


@dataclass(frozen=True, eq=False)
class Valve(Element):
    KIND = "valve"

    k: float = 0.0
    """On the velocity in the pipe before it; with none, in the one after."""
    kv: float | None = None
    drop: float = 0.0
    set_pressure: float | None = None
    recovery_factor: float | None = None
    """FL, which says at what drop it chokes."""

    @property
    def throat(self) -> Throat:
        """A valve that is given by its drop, or by its set pressure, opens further when it chokes."""
        return Throat(self.recovery_factor, self.recovery_factor is not None and bool(self.kv or self.k))

    def carry(self, state: State, place: Place) -> Passage:
        flow, density = at_start(state.local_flow), at_start(state.properties.density)
        loss = self.drop + self.k * density * (flow / place.duct.area) ** 2 / 2
        if self.kv:
            loss = loss + loss_by_kv(self.kv, flow, density)
        return Passage(state.warmed(loss + self.let_down), -loss, self.set_pressure)

    def at_rest(self) -> Element:
        """A reducing valve is not taken to shut tight."""
        return replace(self, drop=0.0, set_pressure=None, let_down=0.0)

    def without_set_point(self, loss: float) -> Element:
        return replace(self, set_pressure=None, let_down=0.0, drop=loss) if self.set_pressure else self
