"""Friction down the line, with the state of each additive carried from element to element.

Flows and doses may be arrays of any shape that broadcasts. Inside, a last axis runs along the pipe.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.case import Case
from drcalc.line.elements import Injection, Pipe, Pump
from drcalc.line.fittings import TANK_ENTRANCE, TANK_EXIT, TANK_LOSSES
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.ducts import DuctFlow

# With two Gauss points a cell, this decay in each keeps the mean friction good to one part in 10⁵.
_DECAY_PER_CELL = 0.025
_MOST_CELLS = 400
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


@dataclass(frozen=True, eq=False)
class Stream:
    """What is left of one additive: its effective dose, and the share of its molar mass."""

    additive: Additive
    dose: Array
    chain: Array


Streams = tuple[Stream, ...]


@dataclass(frozen=True, eq=False)
class PipeRun:
    pipe: Pipe
    flow: DuctFlow
    cells: Array
    """The mean Fanning factor of each of some equal lengths."""
    k_at_ends: tuple[float, float]
    """The most of the fittings' K that sits at the very start and the very end, at a tank."""

    @cached_property
    def velocity_pressure(self) -> Array:
        return self.flow.dynamic_pressure[..., 0]

    @cached_property
    def k(self) -> Array:
        total = sum((fitting.coefficient(self.flow) for fitting in self.pipe.fittings), 0 * self.flow.velocity)
        return np.asarray(total)[..., 0]

    @cached_property
    def fanning(self) -> Array:
        return np.asarray(self.cells.mean(axis=-1))

    @cached_property
    def friction(self) -> Array:
        return self._loss(self.fanning)

    @property
    def untreated_friction(self) -> Array:
        return self._loss(self.flow.untreated[..., 0])

    @property
    def fittings_loss(self) -> Array:
        return self.k * self.velocity_pressure

    @property
    def lift(self) -> Array:
        return np.asarray(self.flow.density * GRAVITY * self.pipe.rise + 0 * self.flow.velocity)[..., 0]

    @cached_property
    def drop(self) -> Array:
        """In total pressure."""
        return self.friction + self.fittings_loss + self.lift

    def _loss(self, fanning: Array) -> Array:
        return 4 * fanning * self.pipe.length / self.pipe.duct.diameter * self.velocity_pressure

    def static_drop(self, along: Array, rises: Array) -> Array:
        """From the total pressure at the pipe's start to the static pressure at these places, on a last axis."""
        count, share = self.cells.shape[-1], along / self.pipe.length
        cell = np.minimum((share * count).astype(int), count - 1)
        unpassed = self.cells[..., cell] * (cell + 1 - share * count)
        fanning = (np.cumsum(self.cells, axis=-1)[..., cell] - unpassed) / count
        first = np.minimum(self.k, self.k_at_ends[0])[..., None]
        spread = (self.k[..., None] - first - self.k_at_ends[1]).clip(0)
        heads = 1 + first + spread * share + 4 * fanning * self.pipe.length / self.pipe.duct.diameter
        return np.asarray(heads * self.flow.dynamic_pressure + self.flow.density * GRAVITY * rises)


@dataclass(frozen=True, eq=False)
class Run:
    case: Case
    flow: Array
    pipes: dict[int, PipeRun]
    streams: list[Streams]
    """Arriving at each element, and at the outlet."""

    @cached_property
    def friction(self) -> Array:
        return np.asarray(sum(run.friction for run in self.pipes.values()))

    @cached_property
    def untreated_friction(self) -> Array:
        return np.asarray(sum(run.untreated_friction for run in self.pipes.values()))

    @property
    def reduction(self) -> Array:
        return 1 - self.friction / self.untreated_friction


def march(case: Case, flow: Numbers, doses: Mapping[int, Numbers] | None = None) -> Run:
    """`doses`, by place in the line, stand in for the injections' own."""
    flow = np.asarray(flow, dtype=float)
    streams: list[Streams] = [()]
    pipes = {}
    for index, element in enumerate(case.line):
        if isinstance(element, Injection):
            dose = np.asarray((doses or {}).get(index, element.dose), dtype=float)
            leaving = _injected(streams[-1], element.additive, dose[..., None])
        elif isinstance(element, Pump):
            leaving = _pumped(streams[-1], element)
        else:
            pipes[index], leaving = through_pipe(case, index, flow, streams[-1])
        streams.append(leaving)
    return Run(case, flow, pipes, streams)


def _treated_friction(case: Case, flow: DuctFlow, streams: Streams, along: Array) -> Array:
    """The Fanning factor at these distances into a pipe."""
    offers = []
    for stream in streams:
        if stream.additive.is_credited(case.liquid):
            dose = stream.dose * np.exp(-stream.additive.decay * along) if stream.additive.decay else stream.dose
            offers.append(np.where(dose > 0, stream.additive.law.friction(flow, dose, stream.chain), np.inf))
    best = functools.reduce(np.minimum, offers, np.full(1, np.inf))
    fanning = np.where(np.isinf(best), flow.untreated, best)
    return fanning if case.credit == 1 else fanning + (1 - case.credit) * (flow.untreated - fanning).clip(0)


def _injected(streams: Streams, additive: Additive, dose: Array) -> Streams:
    if not dose.any():
        return streams
    old = next((stream for stream in streams if stream.additive is additive), None)
    if old is None:
        return (*streams, Stream(additive, dose, np.ones(1)))
    total = old.dose + dose
    chain = 1 - old.dose * (1 - old.chain) / np.where(total > 0, total, 1)
    return tuple(Stream(additive, total, chain) if stream is old else stream for stream in streams)


def _pumped(streams: Streams, pump: Pump) -> Streams:
    shares = (pump.share_passed(stream.additive) for stream in streams)
    return tuple(replace(s, dose=s.dose * share) for s, share in zip(streams, shares, strict=True) if share)


def through_pipe(case: Case, index: int, flow: Array, streams: Streams) -> tuple[PipeRun, Streams]:
    pipe, liquid = case.pipes[index], case.liquid
    duct_flow = DuctFlow(pipe.duct, liquid.density, liquid.viscosity, flow[..., None] / pipe.duct.area)
    decay = max((stream.additive.decay for stream in streams), default=0.0) * pipe.length
    if decay:
        # A multiple of four, because the sheet gives the mean of each quarter.
        count = min(4 * math.ceil(decay / _DECAY_PER_CELL / 4), _MOST_CELLS)
        along = (np.arange(count)[:, None] + _GAUSS).ravel() * pipe.length / count
        fanning = _treated_friction(case, duct_flow, streams, along)
        cells = fanning if fanning.shape[-1] == 1 else (fanning[..., ::2] + fanning[..., 1::2]) / 2
    else:
        cells = _treated_friction(case, duct_flow, streams, np.zeros(1))
    highest = cells.max(axis=-1, keepdims=True)
    leaving = tuple(
        Stream(
            stream.additive,
            stream.dose * math.exp(-stream.additive.decay * pipe.length),
            stream.additive.law.surviving_chain(duct_flow, highest, stream.chain),
        )
        for stream in streams
    )
    entrance = case.inlet.is_tank and case.distances[index] == 0
    exit_ = case.outlet.is_tank and case.distances[index + 1] == case.distances[-1]
    k_at_ends = (TANK_LOSSES[TANK_ENTRANCE] * entrance, TANK_LOSSES[TANK_EXIT] * exit_)
    return PipeRun(pipe, duct_flow, cells, k_at_ends), leaving
