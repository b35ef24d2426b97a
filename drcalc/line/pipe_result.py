"""How a pipe runs, and what each additive does in it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from drcalc.additives.law import Law, Point, Threshold
from drcalc.additives.record import Additive
from drcalc.line.elements import ElementResult, Pipe
from drcalc.line.pipe_run import Offer, PipeRun
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.friction import entry_length, regime


@dataclass(frozen=True, eq=False)
class Treatment:
    """An additive that acts in a pipe, as it enters and as it leaves."""

    additive: Additive
    entering: Point
    leaving: Point
    onset: Threshold | None
    critical: Threshold | None


@dataclass(frozen=True, eq=False)
class PipeResult(ElementResult[Pipe]):
    """Where a value varies along the pipe, this is its length mean."""

    run: PipeRun
    """Cell by cell."""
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
    def pipe(self) -> Pipe:
        return self.element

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


def pipe_result(pressures: Pressures, index: int, saved: float) -> PipeResult:
    run, pipe = pressures.run.pipes[index], pressures.run.case.pipes[index]
    cells, by_cell, flow = run.cells, run.flow, _flow_at_end(run, 0)
    treatments = tuple(_treatment(run, offer, flow) for offer in _acting(run))
    law = treatments[0].additive.law if treatments else Law()
    thickening = law.wall_viscosity(treatments[0].entering) / float(flow.viscosity) if treatments else 1.0
    temperatures = run.edge_temperatures
    return PipeResult(
        **pressures.across(index),
        run=run,
        flow=flow,
        velocity=float(cells.mean(by_cell.velocity)),
        reynolds=float(cells.mean(by_cell.reynolds)),
        fanning=float(run.fanning),
        untreated_fanning=float(cells.mean(by_cell.untreated)),
        wall_stress=float(cells.mean(run.local.fanning * by_cell.dynamic_pressure)),
        friction=float(run.friction),
        untreated_friction=float(run.untreated_friction),
        k=float(run.k),
        fittings_loss=float(run.fittings_loss),
        lift=float(run.lift),
        slack_loss=float(pressures.let_down(index)) if index in pressures.slack else 0.0,
        pressure_saved=saved,
        most_reduction=max(1 - float(cells.mean(law.least_friction(by_cell) / by_cell.untreated)), 0.0),
        wall_viscosity=float(cells.mean(by_cell.viscosity)) * thickening,
        entry_length=entry_length(float(flow.reynolds), pipe.duct.diameter),
        treatments=treatments,
        temperatures=None if temperatures is None else (float(temperatures[0]), float(temperatures[-1])),
    )


def _flow_at_end(run: PipeRun, end: int) -> DuctFlow:
    """At the pipe's very start (0) or end (−1)."""
    flow = run.flow.at_place(end)
    if run.edge_temperatures is None:
        return flow
    state = replace(run.local.state, temperature=run.edge_temperatures[[end]])
    liquid, velocity = state.properties, at_start(state.local_flow) / flow.duct.area
    return DuctFlow(flow.duct, float(at_start(liquid.density)), float(at_start(liquid.viscosity)), np.asarray(velocity))


def _acting(run: PipeRun) -> list[Offer]:
    offers = [offer for offer in run.local.offers if offer.dose.any()]
    if len(offers) < 2:
        return offers
    best_by_cell = np.argmin(np.broadcast_arrays(*(offer.fanning for offer in offers)), axis=0)
    return [offers[number] for number in dict.fromkeys(best_by_cell.tolist())]


def _treatment(run: PipeRun, offer: Offer, flow: DuctFlow) -> Treatment:
    additive, law = offer.stream.additive, offer.stream.additive.law
    entering = leaving = law.point(flow, offer.stream.dose.item(), offer.stream.chain.item())
    if additive.decay or run.flow.reynolds.size > 1:
        dose = entering.dose * math.exp(-additive.decay * run.cells.length)
        leaving = law.point(_flow_at_end(run, -1), dose, entering.chain)
    return Treatment(additive, entering, leaving, law.onset(entering), law.critical(entering))
