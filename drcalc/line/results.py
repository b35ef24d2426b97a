"""The result of a case. The window, the sheet and the JSON all show this one object."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from drcalc.additives.law import Law, Point, Threshold
from drcalc.additives.record import Additive
from drcalc.findings import Assumption, Notice
from drcalc.line.case import Case
from drcalc.line.elements import Injection, Pipe, Pump
from drcalc.line.grade import Grade
from drcalc.line.pressures import Pressures
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.friction import regime
from drcalc.units.display import Phrase

Status = Literal["ok", "invalid", "no-solution"]


@dataclass(frozen=True, eq=False)
class Treatment:
    """The additive that acts in a pipe, as it enters and as it leaves."""

    additive: Additive
    entering: Point
    leaving: Point
    onset: Threshold | None
    critical: Threshold | None


@dataclass(frozen=True, eq=False)
class PipeResult:
    """Where a value varies along the pipe, this is its length mean."""

    pipe: Pipe
    flow: DuctFlow
    fanning: float
    friction: float
    untreated_friction: float
    k: float
    fittings_loss: float
    lift: float
    most_reduction: float
    """What Virk's or Zakin's limit allows."""
    wall_viscosity: float
    entry_length: float
    treatment: Treatment | None

    @property
    def velocity(self) -> float:
        return float(self.flow.velocity)

    @property
    def reynolds(self) -> float:
        return float(self.flow.reynolds)

    @property
    def wall_reynolds(self) -> float:
        return self.reynolds * float(self.flow.viscosity) / self.wall_viscosity

    @property
    def regime(self) -> str:
        return regime(self.wall_reynolds)

    @property
    def limit_name(self) -> str:
        return (self.treatment.additive.law if self.treatment else Law).limit_name

    @property
    def untreated_fanning(self) -> float:
        return float(self.flow.untreated)

    @property
    def reduction(self) -> float:
        return 1 - self.friction / self.untreated_friction

    @property
    def wall_stress(self) -> float:
        return self.fanning * float(self.flow.dynamic_pressure)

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
        return critical.velocity / self.velocity - 1 if critical else None


@dataclass(frozen=True, eq=False)
class InjectionResult:
    injection: Injection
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
        return self.flow_each / (curve.rated_best_flow * curve.flow_scale)


@dataclass(frozen=True)
class Evidence:
    """What the credit for one additive rests on."""

    additive: Additive
    labels: tuple[str, ...]
    statement: Phrase
    rank: int
    """Lower is firmer."""


@dataclass(frozen=True, eq=False)
class Operation:
    """A line with nothing left open, and how it runs."""

    case: Case
    pressures: Pressures
    grade: Grade
    pipes: dict[int, PipeResult]
    injections: dict[int, InjectionResult]
    pumps: dict[int, PumpResult]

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
        return self.case.flow * (self.untreated_friction - self.friction)


@dataclass(frozen=True)
class Costs:
    """For each second."""

    energy: float
    additive: float
    untreated: float

    @property
    def total(self) -> float:
        return self.energy + self.additive

    @property
    def saving(self) -> float | None:
        return 1 - self.total / self.untreated if self.untreated > 0 else None


@dataclass(frozen=True)
class Ranges:
    """95% ranges from the uncertainty of a fit. An end is None where nothing there solves the case."""

    solved: tuple[tuple[float | None, float | None], ...]
    reduction: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Result:
    case: Case
    status: Status
    notices: tuple[Notice, ...]
    operation: Operation | None = None
    assumptions: tuple[Assumption, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    untreated_flow: float | None = None
    """Between the same end pressures, with the same pumps."""
    untreated_flow_at_equal_head: float | None = None
    fresh_reduction: float | None = None
    """The best case, where chains break."""
    costs: Costs | None = None
    packed: tuple[float | None, float | None] = (None, None)
    """The least inlet and outlet pressures that keep a slack line packed."""
    ranges: Ranges | None = None
    best_flow: float | None = None
    best_doses: tuple[float, ...] = ()

    def increase_over(self, untreated_flow: float | None) -> float | None:
        return self.operation.case.flow / untreated_flow - 1 if self.operation and untreated_flow else None

    @property
    def flow_increase(self) -> float | None:
        return self.increase_over(self.untreated_flow)

    def place(self, notice: Notice) -> str:
        return "The case" if notice.element is None else self.case.line[notice.element].name

    def message(self, notice: Notice) -> Phrase:
        if notice.element is None:
            return Phrase("{} {}", notice.why, notice.advice)
        return Phrase("{}: {} {}", self.place(notice), notice.why, notice.advice)
