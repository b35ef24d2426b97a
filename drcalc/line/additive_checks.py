"""Warnings about the flow in each pipe, and about what happens to an additive on its way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.additives.record import Additive, Trial
from drcalc.findings import Assumption, Finding, Notice
from drcalc.line.results import Operation, PipeResult, Treatment
from drcalc.liquids.liquid import Liquid
from drcalc.physics import friction
from drcalc.physics.ducts import DuctFlow, round_pipe
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, span

_TRIAL = "Confirm with a trial."
_TEMPERATURE_MARGIN = 5.0
_SIZEABLE_SHARE = 0.1
_ROUGHEST_TESTED = 0.05
_SHARP_CONTRACTION = 0.5


def additive_findings(operation: Operation) -> Iterator[Finding]:
    case = operation.case
    for index in range(len(case.line)):
        if index in case.pipes:
            found = [*_flow(operation, index), *_in_pipe(operation, index), *_shear_points(operation, index)]
        else:
            found = list((_at_injection if index in case.injections else _at_pump)(operation, index))
        yield from (replace(item, element=index) if isinstance(item, Notice) else item for item in found)


def _flow(operation: Operation, index: int) -> Iterator[Finding]:
    found = operation.pipes[index]
    if friction.regime(found.reynolds) == "transition":
        yield Assumption.TRANSITION
    if "transition" in (found.regime, friction.regime(found.reynolds)):
        which = "The flow" if found.regime == "transition" else "The untreated flow"
        reynolds = Amount(found.wall_reynolds if found.regime == "transition" else found.reynolds)
        why = Phrase("{} is in transition (Re {}), where friction is uncertain.", which, reynolds)
        yield Notice("transition", why, "Allow a margin, or change the velocity.")
    developing = min(found.entry_length, found.pipe.length)
    if developing > _SIZEABLE_SHARE * operation.case.distances[-1]:
        entry, length = Amount(found.entry_length, kinds.LENGTH, 3), Amount(found.pipe.length, kinds.LENGTH)
        why = Phrase("The flow takes {} to develop, in a pipe of {}; polymer solutions take longer.", entry, length)
        yield Notice("developing-flow", why, "Expect more friction than is shown, and less drag reduction.")
    if found.pipe.duct.relative_roughness > _ROUGHEST_TESTED:
        why = Phrase("ε/D is {}, past the 0.05 of Moody's chart.", Amount(found.pipe.duct.relative_roughness, digits=2))
        yield Notice("very-rough", why, "Check the unit of the roughness.")


def _at_injection(operation: Operation, index: int) -> Iterator[Finding]:
    case, found = operation.case, operation.injections[index]
    injection, liquid = found.injection, case.liquid
    additive = injection.additive
    if not additive.dissolves(liquid):
        why = Phrase("{} dissolves in {} only, so it gets no credit here.", additive.name, additive.dissolves_in)
        guess = "The liquid's base was judged from its density and viscosity; set it if that is wrong."
        yield Notice("outside-range", why, guess if liquid.base_is_guessed else "Choose one made for this liquid.")
    elif not additive.law.gives_credit:
        yield from additive.law.findings(additive.law.point(next(iter(operation.pipes.values())).flow, injection.dose))
    elif injection.dose > 0:
        yield from _solvent_and_temperature(additive, liquid)
    if injection.dose <= 0:
        return
    if injection.stock:
        yield Assumption.STOCK_DENSITY
        if (share := float(injection.share(injection.dose))) > 0.02:
            why = Phrase(
                "The master solution adds {} to the flow, which is not counted.", Amount(share, kinds.FRACTION)
            )
            yield Notice("weak-stock", why, "Use a stronger one, or enter the flow that includes it.")
    elif additive.dose_basis == "active-mass" and additive.product_density and additive.law.gives_credit:
        why = Phrase("The dose counts the active ingredient, and the rates and totes take the product to be pure.")
        advice = "For a slurry or a solution, enter its strength as the injection's master solution."
        yield Notice("active-content", why, advice)
    if found.stroke is not None and found.stroke > 1:
        why = Phrase("The dose needs {} of the skid's capacity.", Amount(found.stroke, kinds.FRACTION, 3))
        yield Notice("skid-capacity", why, "Use a larger skid.")
    if index > max(case.pipes):
        yield Notice("no-credit", "No pipe follows this injection.", "Move it before the pipe that it should treat.")
    arriving = operation.pressures.run.streams[index]
    if any(stream.additive is additive and stream.chain.item() < 1 for stream in arriving):
        yield Assumption.BLENDED_CHAINS
    if others := [s.additive.name for s in arriving if s.additive is not additive and s.additive.is_credited(liquid)]:
        yield Assumption.BETTER_ADDITIVE
        why = Phrase("{} meets {} here, and only the better is credited.", additive.name, ", ".join(others))
        yield Notice("mixed-additives", why, "Check that they are compatible.")


def _solvent_and_temperature(additive: Additive, liquid: Liquid) -> Iterator[Notice]:
    # A custom liquid counts as water if its density and viscosity are those of water at some temperature.
    like_water = liquid.base == "water" and liquid.density < 1010 and 1.3e-4 < liquid.viscosity < 1.9e-3
    if additive.dissolves_in == "water" and additive.origin == "paper" and not like_water:
        why = Phrase("{} was tested in fresh water only, not in this liquid.", additive.name)
        yield Notice("outside-range", why, _TRIAL)
    if additive.temperatures and liquid.temperature is not None:
        low, high = additive.temperatures
        if not low - _TEMPERATURE_MARGIN - 1e-9 <= liquid.temperature <= high + _TEMPERATURE_MARGIN + 1e-9:
            found, tested = Amount(liquid.temperature, kinds.TEMPERATURE, 3), span(low, high, kinds.TEMPERATURE)
            why = Phrase("The liquid is at {}; {} was tested at {}.", found, additive.name, tested)
            yield Notice("outside-range", why, f"{additive.temperature_note} {_TRIAL}".strip())


def _at_pump(operation: Operation, index: int) -> Iterator[Finding]:
    found = operation.pumps[index]
    pump, fragile = found.pump, _fragile(operation, index)
    if fragile and pump.is_running and pump.survival < 1:
        lost = Phrase("{} of the", Amount(1 - pump.survival, kinds.FRACTION)) if pump.survival else "the"
        why = Phrase("This pump destroys {} {} that reaches it.", lost, fragile)
        if index + 1 in operation.case.injections:
            yield Notice("destroyed-by-pump", why, "The injection after it doses the next leg afresh.")
        else:
            yield Notice("destroyed-by-pump", why, "Inject after the pump.")
    if found.throttled > 0 and (passing := _fragile(operation, index + 1)):
        yield _shear_point(Phrase("The station's control valve may break the {}", passing))


def _fragile(operation: Operation, index: int) -> str:
    """The names of the shear-sensitive additives that arrive here."""
    arriving = (stream.additive for stream in operation.pressures.run.streams[index])
    return ", ".join(a.name for a in arriving if a.is_credited(operation.case.liquid) and not a.survives_pumps)


def _shear_point(what: Phrase) -> Notice:
    why = Phrase("{}; that loss is not counted.", what)
    return Notice("high-shear-fitting", why, "Inject after it, or use a full-bore part.")


def _shear_points(operation: Operation, index: int) -> Iterator[Notice]:
    pipe, fragile = operation.case.pipes[index], _fragile(operation, index)
    if not fragile:
        return
    if valves := [fitting.label.lower() for fitting in pipe.fittings if fitting.throttles]:
        yield _shear_point(Phrase("A throttling valve ({}) may break the {}", "; ".join(valves), fragile))
    before = operation.case.pipes.get(index - 1)
    if before and pipe.duct.area < _SHARP_CONTRACTION * before.duct.area:
        yield _shear_point(Phrase("A sharp contraction into this pipe may break the {}", fragile))


def _in_pipe(operation: Operation, index: int) -> Iterator[Finding]:
    found = operation.pipes[index]
    treatment = found.treatment
    if treatment is None:
        return
    additive, entering = treatment.additive, treatment.entering
    if found.regime == "laminar" and found.reduction == 0:
        why = Phrase("The flow is laminar (Re {}), where the additive does nothing.", Amount(found.reynolds))
        yield Notice("laminar-no-effect", why, "It needs turbulent flow: Re of 4,000 or more.")
        return
    by_law = list(additive.law.findings(entering))
    codes = {item.code for item in by_law if isinstance(item, Notice)}
    if treatment.leaving is not entering:
        later = additive.law.findings(treatment.leaving)
        by_law += [item for item in later if not (isinstance(item, Notice) and item.code in codes)]
    yield from by_law
    yield from _dose(treatment)
    if additive.law.is_on_limit(entering):
        why = Phrase("The result is on {}'s limit, the most that any such additive gives.", additive.law.limit_name)
        yield Notice("max-drag-reduction", why, "A higher dose adds nothing. Real lines seldom reach the limit.")
    if found.reduction < -1e-6:
        why = Phrase("The additive adds {} to the friction here.", Amount(-found.reduction, kinds.FRACTION, 3))
        faster = treatment.onset and Amount(treatment.onset.velocity, kinds.VELOCITY, 3)
        yield Notice("drag-increase", why, Phrase("It helps above {}.", faster) if faster else "Use another additive.")
    if abs(found.reduction) > 1e-9:
        yield from _against_trials(found, additive)


def _dose(treatment: Treatment) -> Iterator[Notice]:
    additive, dose, left = treatment.additive, treatment.entering.dose, treatment.leaving.dose
    low, high = additive.doses
    tested = span(low, high, kinds.DOSE, 4)
    if not low * (1 - 1e-6) <= dose <= high * (1 + 1e-6):
        held = dose > high and not additive.law.runs_past_tested_dose
        why = Phrase("The dose, {}, is outside the tested {}.", Amount(dose, kinds.DOSE, 3), tested)
        yield Notice("outside-range", why, "It is credited as the highest tested dose." if held else _TRIAL)
    elif left < low * (1 - 1e-6):
        why = Phrase("The dose decays to {}, under the tested {}.", Amount(left, kinds.DOSE, 3), tested)
        yield Notice("outside-range", why, _TRIAL)
    if additive.best_dose is not None and dose > additive.best_dose * (1 + 1e-6):
        why = Phrase("The measurements were best at {}.", Amount(additive.best_dose, kinds.DOSE))
        yield Notice("overdose", why, "Do not count on more from a higher dose.")


def _against_trials(found: PipeResult, additive: Additive) -> Iterator[Finding]:
    duct, trials = found.pipe.duct, additive.trials
    if trials and all(abs(duct.diameter / trial.bore - 1) > 0.2 + 1e-9 for trial in trials):
        bores = span(min(t.bore for t in trials), max(t.bore for t in trials), kinds.BORE)
        why = Phrase("The bore is {}; {} was tested in {}.", Amount(duct.diameter, kinds.BORE), additive.name, bores)
        yield Notice("scaled-up", why, "Treat the result as an estimate. " + _TRIAL)
    tested_rough = any(trial.roughness >= 0.5 * duct.roughness for trial in trials)
    roughness_plus = duct.roughness * found.shear_velocity * float(found.flow.density) / found.wall_viscosity
    if (
        (trials or additive.law.is_from_smooth_pipes)
        and roughness_plus > 5
        and not (tested_rough and additive.origin == "own")
    ):
        yield Assumption.ROUGH_WALL
        why = Phrase("The wall is hydraulically rough (ε⁺ = {}, over 5).", Amount(roughness_plus, digits=3))
        yield Notice("rough-wall", why, "The additive may give less than is shown. " + _TRIAL)
    stresses = [_untreated_stresses(found.flow, trial) for trial in trials if trial.velocities]
    if stresses and not additive.law.checks_its_own_shear:
        low, high = float(np.min(stresses)), float(np.max(stresses))
        stress = found.untreated_fanning * float(found.flow.dynamic_pressure)
        if not 0.98 * low <= stress <= 1.02 * high:
            here, tested = Amount(stress, kinds.STRESS, 3), span(low, high, kinds.STRESS)
            why = Phrase("The untreated wall stress, {}, is outside the tested {}.", here, tested)
            yield Notice("outside-range", why, "Confirm with a trial at this velocity.")
    if not duct.is_round:
        yield Assumption.HYDRAULIC_DIAMETER


def _untreated_stresses(flow: DuctFlow, trial: Trial) -> list[float]:
    there = replace(flow, duct=round_pipe(trial.bore, trial.roughness), velocity=np.array(trial.velocities))
    return list(there.untreated * there.dynamic_pressure)
