"""How a line runs, element by element. Nothing here judges it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from drcalc.additives.law import Law, Point, Threshold
from drcalc.additives.record import Additive
from drcalc.line.case import Case
from drcalc.line.elements import Delivery, Heater, Injection, Pipe, Pump, Receipt, Valve
from drcalc.line.grade import Grade, grade
from drcalc.line.pipe_run import PipeRun
from drcalc.line.pressures import Pressures
from drcalc.line.slack import SlackStretch
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.friction import regime


@dataclass(frozen=True, eq=False)
class Treatment:
    """An additive that acts in a pipe, as it enters and as it leaves."""

    additive: Additive
    entering: Point
    leaving: Point
    onset: Threshold | None
    critical: Threshold | None


@dataclass(frozen=True, eq=False)
class PipeResult:
    """Where a value varies along the pipe, this is its length mean."""

    pipe: Pipe
    run: PipeRun
    """Cell by cell."""
    volume_flow: float
    """At the inlet's temperature."""
    flow: DuctFlow
    """Where the pipe begins."""
    velocity: float
    reynolds: float
    fanning: float
    untreated_fanning: float
    wall_stress: float
    friction: float
    untreated_friction: float
    k: float
    fittings_loss: float
    lift: float
    slack_loss: float
    pressure_saved: float
    """By the additive. It is the friction saved, but for what lies past a summit that sets the flow."""
    most_reduction: float
    """What Virk's or Zakin's limit allows."""
    wall_viscosity: float
    entry_length: float
    treatments: tuple[Treatment, ...]
    """Each additive that is the best somewhere in the pipe, in the order in which they are."""
    temperatures: tuple[float, float] | None
    """In and out, where they are calculated."""

    @property
    def treatment(self) -> Treatment | None:
        return self.treatments[0] if self.treatments else None

    @property
    def is_even(self) -> bool:
        """Whether the bore and the liquid stay the same along it. The dose may still decay."""
        return self.run.flow.reynolds.size == 1

    @property
    def wall_reynolds(self) -> float:
        return self.reynolds * self.viscosity / self.wall_viscosity

    @property
    def viscosity(self) -> float:
        return float(self.run.cells.mean(self.run.flow.viscosity))

    @property
    def regime(self) -> str:
        return regime(self.wall_reynolds)

    @property
    def limit_name(self) -> str:
        return (self.treatment.additive.law if self.treatment else Law).limit_name

    @property
    def reduction(self) -> float:
        return 1 - self.friction / self.untreated_friction

    @property
    def untreated_slack_loss(self) -> float:
        return self.slack_loss + self.pressure_saved - (self.untreated_friction - self.friction)

    @property
    def shear_rate(self) -> float:
        return self.wall_stress / self.wall_viscosity

    @property
    def shear_velocity(self) -> float:
        return float((self.wall_stress / self.flow.density) ** 0.5)

    @property
    def critical_margin(self) -> float | None:
        """How much faster the flow may run, as a share of its velocity. Negative past the critical one."""
        critical = self.treatment and self.treatment.critical
        return critical.velocity / float(self.flow.velocity) - 1 if critical else None


@dataclass(frozen=True, eq=False)
class InjectionResult:
    injection: Injection
    line_flow: float
    """Past the skid, at the inlet's temperature."""
    mass_rate: float
    volume_rate: float | None
    time_to_treat: float
    """Until the dose reaches the outlet, or the pump that destroys it."""

    @property
    def stroke(self) -> float | None:
        capacity = self.injection.skid_capacity
        return self.volume_rate / capacity if capacity and self.volume_rate is not None else None

    @property
    def tank_lasts(self) -> float | None:
        volume = self.injection.tank_volume
        return volume / self.volume_rate if volume and self.volume_rate else None


@dataclass(frozen=True, eq=False)
class PumpResult:
    """Head and powers are the whole station's."""

    pump: Pump
    flow_each: float
    head: float
    suction: float
    discharge: float
    throttled: float
    hydraulic_power: float
    efficiency: float | None
    npsh_available: float
    npsh_required: float | None
    density: float
    kinematic_viscosity: float

    @property
    def shaft_power(self) -> float | None:
        if not self.pump.is_running:
            return 0.0
        return self.hydraulic_power / self.efficiency if self.efficiency and self.head >= 0 else None

    @property
    def electrical_power(self) -> float | None:
        return None if self.shaft_power is None else self.shaft_power / self.pump.drive_efficiency

    @property
    def shaft_power_each(self) -> float | None:
        return None if self.shaft_power is None else self.shaft_power / (self.pump.parallel * self.pump.series)

    @property
    def motor_needed(self) -> float | None:
        return self.shaft_power_each * (1 + self.pump.motor_margin) if self.shaft_power_each else None

    @property
    def motor_load(self) -> float | None:
        rating = self.pump.motor_rating
        return self.shaft_power_each / rating if rating and self.shaft_power_each is not None else None

    @property
    def share_of_best_flow(self) -> float | None:
        curve = self.pump.curve
        if curve is None or not curve.rated_best_flow or not self.pump.is_running:
            return None
        return float(self.flow_each / (curve.rated_best_flow * curve.flow_scale))


@dataclass(frozen=True, eq=False)
class ValveResult:
    valve: Valve
    upstream: float
    downstream: float
    loss: float
    """In total pressure, with what holding a set pressure takes."""


@dataclass(frozen=True, eq=False)
class HeaterResult:
    heater: Heater
    arriving: float
    leaving: float
    duty: float


@dataclass(frozen=True, eq=False)
class SideStreamResult:
    element: Delivery | Receipt
    pressure: float
    flow_after: float


@dataclass(frozen=True, eq=False)
class Operation:
    """A line with nothing left open, and how it runs."""

    case: Case
    pressures: Pressures
    pipes: dict[int, PipeResult]
    injections: dict[int, InjectionResult]
    pumps: dict[int, PumpResult]
    valves: dict[int, ValveResult]
    heaters: dict[int, HeaterResult]
    side_streams: dict[int, SideStreamResult]

    @cached_property
    def grade(self) -> Grade:
        return grade(self.pressures)

    @property
    def slack(self) -> tuple[SlackStretch, ...]:
        return self.grade.slack if self.pressures.slack else ()

    @cached_property
    def highest_pressure(self) -> float:
        return float(self.pressures.highest)

    @property
    def inlet(self) -> float:
        return self.case.inlet.pressure

    @property
    def outlet(self) -> float:
        return float(self.pressures.outlet)

    @property
    def friction(self) -> float:
        return float(self.pressures.run.friction)

    @property
    def untreated_friction(self) -> float:
        return float(self.pressures.run.untreated_friction)

    @property
    def reduction(self) -> float:
        return float(self.pressures.run.reduction)

    @property
    def main_pipe(self) -> int:
        """The treated pipe with the most friction; failing that, any pipe with the most."""
        return max(self.pipes, key=lambda i: (self.pipes[i].treatment is not None, self.pipes[i].untreated_friction))

    @property
    def pipe_nearest_critical(self) -> PipeResult | None:
        known = (pipe for pipe in self.pipes.values() if pipe.critical_margin is not None)
        return min(known, key=lambda pipe: pipe.critical_margin or 0, default=None)

    @property
    def power_saved(self) -> float:
        """Hydraulic, at equal flow."""
        return sum(pipe.volume_flow * pipe.pressure_saved for pipe in self.pipes.values())
