"""Warnings about the flow in each pipe, and about what happens to an additive on its way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from drcalc.findings import Assumption, Finding, Notice
from drcalc.limits.limit import PRESSURE_TOLERANCE
from drcalc.limits.tested_range import against_tests, at_the_skid
from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult, Treatment
from drcalc.physics import friction
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

_SIZEABLE_SHARE = 0.1
_ROUGHEST_TESTED = 0.05
_SHARP_CONTRACTION = 0.5
# Ours: a valve that takes less than this, in Pa, is open.
_THROTTLING = 1e4


def additive_findings(operation: Operation) -> Iterator[Finding]:
    case = operation.case
    at_each_place = dict.fromkeys(case.pipes, _at_pipe) | dict.fromkeys(case.injections, _at_injection)
    at_each_place |= dict.fromkeys(case.pumps, _at_pump) | dict.fromkeys(case.restrictions, _at_restriction)
    for index in sorted(at_each_place):
        for finding in at_each_place[index](operation, index):
            yield replace(finding, element=index) if isinstance(finding, Notice) else finding


def _at_pipe(operation: Operation, index: int) -> Iterator[Finding]:
    yield from _flow(operation, index)
    yield from _shear_points(operation, index)
    for treatment in operation.pipes[index].treatments:
        for finding in _of_treatment(operation.pipes[index], treatment):
            yield replace(finding, additive=treatment.additive.id) if isinstance(finding, Notice) else finding


def _flow(operation: Operation, index: int) -> Iterator[Finding]:
    result = operation.pipes[index]
    if friction.regime(result.reynolds) == "transition":
        yield Assumption.TRANSITION
    if "transition" in (result.regime, friction.regime(result.reynolds)):
        which = "The flow" if result.regime == "transition" else "The untreated flow"
        reynolds = Amount(result.wall_reynolds if result.regime == "transition" else result.reynolds)
        why = Phrase("{} is in transition (Re {}), where friction is uncertain.", which, reynolds)
        yield Notice("transition", why, "Allow a margin, or change the velocity.")
    developing = min(result.entry_length, result.pipe.length)
    if developing > _SIZEABLE_SHARE * operation.case.distances[-1]:
        entry, length = Amount(result.entry_length, kinds.LENGTH, 3), Amount(result.pipe.length, kinds.LENGTH)
        why = Phrase("The flow takes {} to develop, in a pipe of {}; polymer solutions take longer.", entry, length)
        yield Notice("developing-flow", why, "Expect more friction than is shown, and less drag reduction.")
    if result.pipe.duct.relative_roughness > _ROUGHEST_TESTED:
        relative_roughness = Amount(result.pipe.duct.relative_roughness, digits=2)
        why = Phrase("ε/D is {}, past the 0.05 of Moody's chart.", relative_roughness)
        yield Notice("very-rough", why, "Check the unit of the roughness.")


def _at_injection(operation: Operation, index: int) -> Iterator[Finding]:
    case = operation.case
    injection, liquid = case.injections[index], case.liquid
    additive = injection.additive
    if not additive.dissolves(liquid):
        why = Phrase("{} dissolves in {} only, so no effect is counted here.", additive.name, additive.dissolves_in)
        guess = "The liquid's base was judged from its density and viscosity; set it if that is wrong."
        yield Notice("outside-range", why, guess if liquid.base_is_guessed else "Choose one made for this liquid.")
    elif not additive.law.gives_credit:
        yield from additive.law.findings(additive.law.point(next(iter(operation.pipes.values())).flow, injection.dose))
    elif injection.dose > 0:
        yield from at_the_skid(operation, index)
    if injection.dose <= 0:
        return
    if injection.stock:
        yield Assumption.STOCK_DENSITY
        if (share := float(injection.share(injection.dose))) > 0.02:
            added = Amount(share, kinds.FRACTION)
            why = Phrase("The master solution adds {} to the flow, which is not counted.", added)
            yield Notice("weak-stock", why, "Use a stronger one, or enter the flow that includes it.")
    elif additive.dose_basis == "active-mass" and additive.product_density and additive.law.gives_credit:
        why = Phrase("The dose counts the active ingredient, and the rates and totes take the product to be pure.")
        advice = "For a slurry or a solution, enter its strength as the injection's master solution."
        yield Notice("active-content", why, advice)
    if index > max(case.pipes):
        yield Notice("no-credit", "No pipe follows this injection.", "Move it before the pipe that it should treat.")
    arriving = operation.pressures.run.states[index].streams
    if any(stream.additive is additive and stream.chain.item() < 1 for stream in arriving):
        yield Assumption.BLENDED_CHAINS
    other_additives = (stream.additive for stream in arriving if stream.additive is not additive)
    if others := [other.name for other in other_additives if other.is_credited(liquid)]:
        yield Assumption.BETTER_ADDITIVE
        why = Phrase("{} meets {} here, and only the better is counted.", additive.name, ", ".join(others))
        yield Notice("mixed-additives", why, "Check that they are compatible.")


def _at_pump(operation: Operation, index: int) -> Iterator[Finding]:
    station = operation.pumps[index]
    pump, fragile = station.pump, _fragile(operation, index)
    if fragile and pump.is_running and pump.survival < 1:
        lost = Phrase("{} of the", Amount(1 - pump.survival, kinds.FRACTION)) if pump.survival else "the"
        why = Phrase("This pump destroys {} {} that reaches it.", lost, fragile)
        # A skid that doses the next leg afresh is how such lines work.
        if not _is_dosed_afresh(operation, index):
            yield Notice("destroyed-by-pump", why, "Inject after the pump, if the next leg needs an additive.")
    if station.let_down > PRESSURE_TOLERANCE and (passing := _fragile(operation, index + 1)):
        yield _shear_point(Phrase("The station's control valve may break the {}", passing))


def _is_dosed_afresh(operation: Operation, pump: int) -> bool:
    case = operation.case
    next_pipe = min((index for index in case.pipes if index > pump), default=len(case.line))
    return any(index in case.injections for index in range(pump, next_pipe))


def _at_restriction(operation: Operation, index: int) -> Iterator[Finding]:
    result = operation.results[index]
    if result.loss > _THROTTLING and (passing := _fragile(operation, index)):
        lost = Amount(result.loss, kinds.PRESSURE_DROP, 3)
        yield _shear_point(Phrase("This {} takes {}, and may break the {}", result.element.KIND, lost, passing))


def _fragile(operation: Operation, index: int) -> str:
    """The names of the shear-sensitive additives that arrive here."""
    arriving = (stream.additive for stream in operation.pressures.run.states[index].streams)
    acting = (additive for additive in arriving if additive.is_credited(operation.case.liquid))
    return ", ".join(additive.name for additive in acting if not additive.survives_pumps)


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


def _of_treatment(result: PipeResult, treatment: Treatment) -> Iterator[Finding]:
    additive, entering = treatment.additive, treatment.entering
    if result.regime == "laminar" and result.reduction == 0:
        why = Phrase("The flow is laminar (Re {}), where the additive does nothing.", Amount(result.reynolds))
        yield Notice("laminar-no-effect", why, "It needs turbulent flow: Re of 4,000 or more.")
        return
    by_law = list(additive.law.findings(entering))
    codes = {item.code for item in by_law if isinstance(item, Notice)}
    if treatment.leaving is not entering:
        later = additive.law.findings(treatment.leaving)
        by_law += [item for item in later if not (isinstance(item, Notice) and item.code in codes)]
    yield from by_law
    if additive.law.is_on_limit(entering):
        why = Phrase("The result is on {}'s maximum, the most that any such additive gives.", additive.law.limit_name)
        yield Notice("max-drag-reduction", why, "A higher dose adds nothing. Real lines seldom reach it.")
    if result.reduction < -1e-6:
        why = Phrase("The additive adds {} to the friction here.", Amount(-result.reduction, kinds.FRACTION, 3))
        faster = treatment.onset and Amount(treatment.onset.velocity, kinds.VELOCITY, 3)
        yield Notice("drag-increase", why, Phrase("It helps above {}.", faster) if faster else "Use another additive.")
    yield from against_tests(result, treatment)
