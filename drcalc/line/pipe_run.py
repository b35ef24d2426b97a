"""Friction, lift and heat in one pipe, cell by cell."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.line.cells import Cells, Probes
from drcalc.line.fittings import Fitting
from drcalc.line.heat_loss import Wall, temperatures
from drcalc.line.state import Passage, Place, State, Stream, at_end, at_start
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.ducts import DuctFlow

_SETTLED_KELVIN = 2e-3
_MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Offer:
    """What one additive would make of the friction, by cell. The factor is infinite where it does not act."""

    stream: Stream
    dose: Array
    fanning: Array


@dataclass(frozen=True, eq=False)
class CellFriction:
    """Every array here is by cell, or has a last axis of one."""

    cells: Cells
    state: State
    """With the temperature in each cell, and the additives as they enter the pipe."""
    flow: DuctFlow
    offers: tuple[Offer, ...]
    fanning: Array

    @cached_property
    def gradient(self) -> Array:
        return self.fanning * self._per_factor

    @property
    def untreated_gradient(self) -> Array:
        return self.flow.untreated * self._per_factor

    @cached_property
    def interface_gains(self) -> Array:
        """In total pressure, on entering each cell. Between two batches it is the static pressure that is the same."""
        which = self.state.which
        if which is None or which.shape[-1] == 1:
            return np.zeros(1)
        density = np.asarray(self.flow.density)
        step = np.diff(density, prepend=density[..., :1]) * (np.diff(which, prepend=which[..., :1]) != 0)
        return np.asarray(step * self.flow.velocity**2 / 2)

    @cached_property
    def _per_factor(self) -> Array:
        return 4 * self.flow.dynamic_pressure / self.flow.duct.diameter


@dataclass(frozen=True, eq=False)
class FittingLosses:
    k: Array
    """Of all the fittings, where the pipe begins."""
    first: Array
    gradient: Array
    """Fittings with no place are spread along the pipe."""
    last: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class PipeRun(Passage):
    local: CellFriction
    fittings: FittingLosses
    friction: Array
    fittings_loss: Array
    lift: Array
    edge_temperatures: Array | None
    """None where this march did not calculate them, as in a timeline; then see `local.state.known_temperature`."""

    @property
    def cells(self) -> Cells:
        return self.local.cells

    @property
    def flow(self) -> DuctFlow:
        return self.local.flow

    @property
    def k(self) -> Array:
        return self.fittings.k

    @cached_property
    def velocity_pressure(self) -> Array:
        """Where the pipe begins."""
        return at_start(self.flow.dynamic_pressure)

    @cached_property
    def last_velocity_pressure(self) -> Array:
        return at_end(self.flow.dynamic_pressure)

    @cached_property
    def fanning(self) -> Array:
        return self.cells.mean(self.local.fanning)

    @cached_property
    def untreated_friction(self) -> Array:
        """At the temperatures of the treated line."""
        return _total(self.local.untreated_gradient, self.cells)

    @cached_property
    def spread_loss(self) -> Array:
        return _total(self.fittings.gradient, self.cells)

    def static_drop(self, probes: Probes, fittings_passed: float | None = None) -> Array:
        """From the total pressure at the pipe's start to the static pressure at each probe, on a last axis.

        The fittings with no place are spread, unless `fittings_passed` puts them all at the start (1) or the end (0).
        """
        if (probes, fittings_passed) not in self._drops:
            self._drops[probes, fittings_passed] = self._static_drop(probes, fittings_passed)
        return self._drops[probes, fittings_passed]

    @cached_property
    def _drops(self) -> dict[tuple[Probes, float | None], Array]:
        """Every limit on the pipe reads the same ones."""
        return {}

    def _static_drop(self, probes: Probes, fittings_passed: float | None) -> Array:
        cells, weight = self.cells, self.flow.density * GRAVITY
        gradient = self.local.gradient + self.fittings.gradient * (fittings_passed is None)
        in_cell = gradient * cells.lengths + weight * cells.climbs
        before_cell = np.cumsum(in_cell, axis=-1) - in_cell + self.fittings.first[..., None]
        before_cell = before_cell - np.cumsum(self.local.interface_gains, axis=-1)
        at_origin = before_cell - gradient * cells.edges[..., :-1] - weight * cells.rises[..., :-1]
        drop = probes.of(at_origin + self.flow.dynamic_pressure)
        drop = drop + probes.of(gradient) * probes.along + probes.of(weight) * probes.rises
        if fittings_passed is None:
            return drop
        passed = np.concatenate([[0], np.full(drop.shape[-1] - 2, fittings_passed), [1]])
        return np.asarray(drop + self.spread_loss[..., None] * passed)

    @property
    def vapour_pressure(self) -> Numbers:
        """By cell."""
        return self.local.state.properties.least_pressure

    @property
    def least_leaving(self) -> Array:
        """The total pressure after the pipe, when its end is at the vapour pressure."""
        return at_end(self.vapour_pressure) + self.last_velocity_pressure - self.fittings.last

    def start_to_clear(self, probes: Probes, fittings_passed: float | None = None) -> Array:
        """For each probe, the least total pressure at the start of a full pipe that clears all from that probe on."""
        points = self.cells.every_point
        both = [probes] if probes is points else [probes, points]
        starts = [part.of(self.vapour_pressure) + self.static_drop(part, fittings_passed) for part in both]
        by_probe = np.concatenate(starts, axis=-1)
        along = np.concatenate([part.along for part in both], axis=-1)
        cell = np.concatenate([part.cell for part in both], axis=-1)
        from_the_end = np.broadcast_to(np.lexsort((cell, along))[..., ::-1], by_probe.shape)
        highest_ahead = np.maximum.accumulate(np.take_along_axis(by_probe, from_the_end, -1), axis=-1)
        np.put_along_axis(by_probe, from_the_end, highest_ahead, -1)
        return by_probe[..., : probes.along.shape[-1]]


def _total(gradient: Array, cells: Cells) -> Array:
    if gradient.shape[-1] == 1:
        return np.asarray(gradient[..., 0] * cells.length)
    return np.asarray((gradient * cells.lengths).sum(axis=-1))


def through_pipe(cells: Cells, fittings: Sequence[Fitting], wall: Wall | None, state: State, place: Place) -> PipeRun:
    edge_temperatures = None
    if state.temperature is None or state.temperature_is_given:
        local = _friction(cells, state, place.credit)
    else:
        local, edge_temperatures = _cooled(cells, fittings, wall, state, place)
    in_fittings = _fitting_losses(fittings, local, place)
    friction = _total(local.gradient, cells)
    fittings_loss = in_fittings.first + _total(in_fittings.gradient, cells) + in_fittings.last
    lift = np.asarray((local.flow.density * GRAVITY * cells.climbs).sum(axis=-1))
    streams = tuple(_leaving(stream, local) for stream in state.streams)
    temperature = state.temperature if edge_temperatures is None else edge_temperatures[..., -1:]
    return PipeRun(
        replace(state, streams=streams, temperature=temperature, cells=None),
        local.interface_gains.sum(axis=-1) - (friction + fittings_loss + lift),
        local=local,
        fittings=in_fittings,
        friction=friction,
        fittings_loss=fittings_loss,
        lift=lift,
        edge_temperatures=edge_temperatures,
    )


def _friction(cells: Cells, state: State, credit: float) -> CellFriction:
    """Of two different additives only the better counts, in each cell."""
    properties = state.properties
    flow = DuctFlow(cells.duct, properties.density, properties.viscosity, state.local_flow / cells.duct.area)
    offers = tuple(offer for stream in state.streams if (offer := _offer(stream, cells, state, flow)))
    fanning = flow.untreated
    if offers:
        best = functools.reduce(np.minimum, (offer.fanning for offer in offers))
        fanning = np.where(np.isinf(best), flow.untreated, best)
    if credit != 1:
        fanning = fanning + (1 - credit) * (flow.untreated - fanning).clip(0)
    return CellFriction(cells, state, flow, offers, fanning)


def _offer(stream: Stream, cells: Cells, state: State, flow: DuctFlow) -> Offer | None:
    additive, law = stream.additive, stream.additive.law
    is_credited = state.by_liquid(additive.is_credited)
    if not np.any(is_credited):
        return None
    dose = stream.dose * is_credited
    if additive.decay:
        dose = dose * np.exp(-additive.decay * cells.middles)
    fanning = law.friction(flow, dose, stream.chain)
    if law.breaks and flow.reynolds.shape[-1] > 1:
        # Chains that broke in one cell stay broken in the next.
        surviving = np.where(dose > 0, law.surviving_chain(flow, fanning, np.ones(1)), 1)
        fanning = law.friction(flow, dose, np.minimum(np.minimum.accumulate(surviving, axis=-1), stream.chain))
    return Offer(stream, dose, np.where(dose > 0, fanning, np.inf))


def _leaving(stream: Stream, local: CellFriction) -> Stream:
    additive, chain = stream.additive, stream.chain
    if additive.law.breaks:
        chain = additive.law.surviving_chain(local.flow, local.fanning, chain).min(axis=-1, keepdims=True)
    return Stream(additive, stream.dose * math.exp(-additive.decay * local.cells.length), chain)


def _fitting_losses(fittings: Sequence[Fitting], local: CellFriction, place: Place) -> FittingLosses:
    if not fittings:
        return FittingLosses(np.zeros(()), np.zeros(()), np.zeros(1), np.zeros(()))
    nothing, flow, velocity_pressure = np.zeros(1), local.flow, local.flow.dynamic_pressure
    at_joint = sum((fitting.coefficient(flow) for fitting in fittings if fitting.is_at_start), nothing)
    others = sum((fitting.coefficient(flow) for fitting in fittings if not fitting.is_at_start), nothing)
    entrance = np.minimum(others, place.k_at_ends[0])
    exit_ = np.minimum(others - entrance, place.k_at_ends[1])
    return FittingLosses(
        k=at_start(at_joint + others),
        first=at_start((at_joint + entrance) * velocity_pressure),
        gradient=(others - entrance - exit_) * velocity_pressure / local.cells.length,
        last=at_end(exit_ * velocity_pressure),
    )


def _cooled(
    cells: Cells, fittings: Sequence[Fitting], wall: Wall | None, state: State, place: Place
) -> tuple[CellFriction, Array]:
    """ṁ cp dT/dx = −(T − T_ambient)/R + ṁ G/ρ. The friction and the temperatures are found in turn until both stand."""
    assert state.temperature is not None
    liquid, means = state.liquids[0], state.temperature
    mass_flow = state.flow * liquid.density
    for _ in range(_MOST_ROUNDS):
        local = _friction(cells, replace(state, temperature=means), place.credit)
        properties = local.state.properties
        resistance = wall.resistance(local.flow, local.fanning, properties) if wall else math.inf
        dissipated = local.gradient + _fitting_losses(fittings, local, replace(place, k_at_ends=(0, 0))).gradient
        cooling = cells.lengths / (resistance * mass_flow * properties.heat_capacity)
        warming = cells.lengths * dissipated / (properties.density * properties.heat_capacity)
        before = means
        edges, means = temperatures(state.temperature, wall.loss.ambient if wall else 0.0, cooling, warming)
        if np.abs(liquid.within_range(means) - liquid.within_range(before)).max() < _SETTLED_KELVIN:
            break
    return _friction(cells, replace(state, temperature=means), place.credit), edges
