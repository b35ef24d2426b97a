"""Whether an additive is used as it was tested."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.additives.record import Additive, Trial
from drcalc.findings import Assumption, Finding, Notice
from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult, Treatment
from drcalc.liquids.aqueous import property_table
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import Array
from drcalc.physics.ducts import DuctFlow, round_pipe
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, span

_TRIAL = "Confirm with a trial."
# A value that would print as the end of its range is inside it.
_ROUNDING = 0.005
# Ours: how far from its tests an additive is still taken to be within them.
_TEMPERATURE_MARGIN = 5.0
_LIKE_BORE = 0.2
_LIKE_LIQUID = 1.25
_LIKE_LENGTH = 2.0
_FAR_LONGER = 10.0


def _outside(why: Phrase, advice: str = _TRIAL) -> Notice:
    return Notice("outside-range", why, advice)


def at_the_skid(operation: Operation, index: int) -> Iterator[Finding]:
    injection, liquid = operation.case.injections[index], operation.case.liquid
    additive = injection.additive
    arriving = (
        stream.dose.item() for stream in operation.pressures.run.states[index].streams if stream.additive is additive
    )
    if (dose := injection.dose + sum(arriving)) > additive.held_dose * (1 + _ROUNDING):
        yield Assumption.HELD_ABOVE_DOSE
        doses = Amount(dose, kinds.DOSE), span(*additive.doses, kinds.DOSE, 4)
        why = Phrase("The dose, {}, is outside the tested {}.", *doses)
        then = ", and decays from there" if additive.decay else ""
        yield _outside(why, f"It is counted as the highest tested dose{then}.")
    if additive.misses_source:
        yield Notice("misses-paper", Phrase("{}: {}", additive.name, additive.misses_source), _TRIAL)
    if additive.dissolves_in == "water" and additive.origin == "paper" and not _is_fresh_water(liquid, additive):
        yield _outside(Phrase("{} was tested in fresh water, and this liquid is unlike that water.", additive.name))
    distances = operation.case.distances
    yield from _length(additive, distances[operation.case.treated_up_to(index)] - distances[index])


def _is_fresh_water(liquid: Liquid, additive: Additive) -> bool:
    """A custom liquid is judged by its density and viscosity, which must be those of water as it was tested."""
    if liquid.base != "water" or liquid.thermal:
        return liquid.base == "water"
    water = property_table("water")
    low, high = additive.temperatures or (water.coldest(0), water.warmest)
    cold = water.properties(max(low - _TEMPERATURE_MARGIN, water.coldest(0)))
    warm = water.properties(min(high + _TEMPERATURE_MARGIN, water.warmest))
    return 0.99 * warm[0] <= liquid.density <= 1.01 * cold[0] and warm[1] <= liquid.viscosity <= cold[1]


def _length(additive: Additive, length: float) -> Iterator[Finding]:
    tested, is_own = additive.tested_length, additive.origin != "paper"
    if additive.survives_pumps and not is_own:
        return
    if tested is None:
        yield from [] if additive.decay or additive.survives_pumps else [Assumption.CURVE_IS_AVERAGE]
        return
    used, rig = (Amount(value, kinds.DISTANCE if value >= 2000 else kinds.LENGTH, 3) for value in (length, tested))
    if length > _FAR_LONGER * tested and not additive.decay:
        why = Phrase("{} was tested over {}, and is taken not to decay over {}.", additive.name, rig, used)
        yield Notice("no-decay", why, "This is a best case. Enter a decay, from a trial on a long line.")
    if is_own and length > _LIKE_LENGTH * tested:
        yield _outside(Phrase("{} was tested over {}, and is used here over {}.", additive.name, rig, used))


def against_tests(result: PipeResult, treatment: Treatment) -> Iterator[Finding]:
    additive = treatment.additive
    yield from _dose(treatment)
    yield from _liquid(result, additive)
    if abs(result.reduction) > 1e-9:
        yield from _duct(result, additive)
        yield from _wall_stress(result, additive)


def _dose(treatment: Treatment) -> Iterator[Notice]:
    additive, dose, left = treatment.additive, treatment.entering.dose, treatment.leaving.dose
    low, high = additive.doses
    tested = span(low, high, kinds.DOSE, 4)
    if not low * (1 - _ROUNDING) <= dose <= high * (1 + _ROUNDING):
        yield _outside(Phrase("The dose, {}, is outside the tested {}.", Amount(dose, kinds.DOSE), tested))
    elif left < low * (1 - _ROUNDING):
        yield _outside(Phrase("The dose decays to {}, under the tested {}.", Amount(left, kinds.DOSE), tested))
    if additive.best_dose is not None and dose > additive.best_dose * (1 + _ROUNDING):
        why = Phrase("The measurements were best at {}.", Amount(additive.best_dose, kinds.DOSE))
        yield Notice("overdose", why, "Do not count on more from a higher dose.")


def _liquid(result: PipeResult, additive: Additive) -> Iterator[Notice]:
    flow, state = result.run.flow, result.run.local.state
    temperatures = result.temperatures or (state.liquids[0].temperature,)
    if additive.temperatures and temperatures[0] is not None:
        low, high = additive.temperatures
        here = np.array(temperatures, dtype=float)
        if here.min() < low - _TEMPERATURE_MARGIN - 1e-9 or here.max() > high + _TEMPERATURE_MARGIN + 1e-9:
            why = _unlike("The liquid is at", here, additive, additive.temperatures, kinds.TEMPERATURE)
            yield _outside(why, f"{additive.temperature_note} {_TRIAL}".strip())
    viscosity = np.asarray(flow.kinematic_viscosity)
    margin = 1 + _ROUNDING if additive.law.viscosities else _LIKE_LIQUID
    if additive.viscosities and _is_away(viscosity, additive.viscosities, margin):
        why = _unlike("The viscosity is", viscosity, additive, additive.viscosities, kinds.KINEMATIC_VISCOSITY)
        yield _outside(why, "The nearest curve is used as it stands. " + _TRIAL)
    reynolds = None if additive.law.checks_its_own_shear else additive.reynolds
    if reynolds and _is_away(flow.reynolds, reynolds, _LIKE_LIQUID):
        yield _outside(_unlike("Re is", flow.reynolds, additive, reynolds, kinds.NUMBER))


def _is_away(values: Array, tested: tuple[float, float], factor: float) -> bool:
    return bool(values.min() < tested[0] / factor or values.max() > tested[1] * factor)


def _unlike(what: str, values: Array, additive: Additive, tested: tuple[float, float], kind: kinds.Kind) -> Phrase:
    here = span(float(values.min()), float(values.max()), kind)
    return Phrase("{} {}; {} was tested at {}.", what, here, additive.name, span(*tested, kind))


def _like_bores(result: PipeResult, additive: Additive) -> list[Trial]:
    return [trial for trial in additive.trials if abs(result.pipe.duct.diameter / trial.bore - 1) <= _LIKE_BORE + 1e-9]


def _duct(result: PipeResult, additive: Additive) -> Iterator[Finding]:
    duct, trials = result.pipe.duct, additive.trials
    if trials and not _like_bores(result, additive):
        bores = span(min(t.bore for t in trials), max(t.bore for t in trials), kinds.BORE)
        why = Phrase("The bore is {}; {} was tested in {}.", Amount(duct.diameter, kinds.BORE), additive.name, bores)
        yield Notice("scaled-up", why, "Treat the result as an estimate. " + _TRIAL)
    is_tested_as_rough = additive.origin == "own" and any(trial.roughness >= 0.5 * duct.roughness for trial in trials)
    roughness_plus = duct.roughness * result.shear_velocity * float(result.flow.density) / result.wall_viscosity
    if (trials or additive.law.is_from_smooth_pipes) and round(roughness_plus, 2) > 5 and not is_tested_as_rough:
        yield Assumption.ROUGH_WALL
        why = Phrase("The wall is hydraulically rough (ε⁺ = {}, over 5).", Amount(roughness_plus, digits=3))
        yield Notice("rough-wall", why, "The additive may give less than is shown. " + _TRIAL)
    if not duct.is_round:
        yield Assumption.HYDRAULIC_DIAMETER
        if not (additive.origin == "paper" and additive.law.is_tested_in_ducts):
            yield _outside(Phrase("This duct is not round, and {} is known in round pipes only.", additive.name))


def _wall_stress(result: PipeResult, additive: Additive) -> Iterator[Notice]:
    """Against the tests in a like bore, where there are some."""
    trials = [trial for trial in _like_bores(result, additive) or additive.trials if trial.velocities]
    if trials and not additive.law.checks_its_own_shear:
        stresses = [_untreated_stresses(result.flow, trial) for trial in trials]
        low, high = float(np.min(stresses)), float(np.max(stresses))
        stress = float(result.flow.untreated * result.flow.dynamic_pressure)
        if not 0.98 * low <= stress <= 1.02 * high:
            here, tested = Amount(stress, kinds.STRESS, 3), span(low, high, kinds.STRESS)
            why = Phrase("The untreated wall stress, {}, is outside the tested {}.", here, tested)
            yield _outside(why, "Confirm with a trial at this velocity.")


def _untreated_stresses(flow: DuctFlow, trial: Trial) -> list[float]:
    there = replace(flow, duct=round_pipe(trial.bore, trial.roughness), velocity=np.array(trial.velocities))
    return list(there.untreated * there.dynamic_pressure)
