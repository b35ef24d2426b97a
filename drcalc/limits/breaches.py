"""A limit that is broken, or reached, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from drcalc.findings import Notice
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken, tightest
from drcalc.line.case import Case
from drcalc.line.slack import SlackStretch
from drcalc.physics.constants import GRAVITY
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, span

_LONG_LINE = 2000.0


def distance_kind(case: Case) -> kinds.Kind:
    return kinds.DISTANCE if case.distances[-1] >= _LONG_LINE else kinds.LENGTH


def where(case: Case, limit: Limit) -> Phrase:
    """Such as "Leg 2, at 131 km"."""
    name = limit.rule.place or case.line[limit.element].name
    if limit.rule.place or limit.element not in case.pipes:
        return Phrase("{}", name)
    return Phrase("{}, at {}", name, Amount(float(limit.distance), distance_kind(case)))


def _in_pipe(case: Case, limit: Limit) -> Phrase:
    ground, kind = case.pipes[limit.element].ground, distance_kind(case)
    distance = float(limit.distance)
    along = distance - case.distances[limit.element]
    level = Amount(case.elevations[limit.element] + float(ground.rise_at(np.asarray(along))), kinds.HEAD)
    on_profile = float(ground.distances[0]) + along
    if ground.is_surveyed and abs(on_profile - distance) > 1:
        template = " at {} from the inlet ({} on its profile, elevation {})"
        return Phrase(template, Amount(distance, kind), Amount(on_profile, kind), level)
    return Phrase(" at {} from the inlet (elevation {})", Amount(distance, kind), level)


def _is_impossible(case: Case, limit: Limit) -> bool:
    """Whether its value is under the vapour pressure, so that only the shortfall has a meaning."""
    if limit.kind is kinds.PRESSURE:
        return bool(limit.value < case.liquid.least_pressure - PRESSURE_TOLERANCE)
    return limit.code == "npsh" and bool(limit.value < -limit.tolerance)


def breach(case: Case, limit: Limit) -> Phrase:
    """One sentence. It gives the excess itself, so that two equal roundings never stand alone."""
    what, bound = limit.rule.value_name, limit.rule.limit_name
    if limit.code == "additive-limit" and limit.limit == 0:
        return Phrase("{} of additive reaches a liquid that takes none.", Amount(float(limit.value), limit.kind, 3))
    is_in_pipe = limit.element in case.pipes and limit.code != "outlet"
    excess = Amount(-float(limit.margin), kinds.difference_of(limit.kind), 3)
    side, place = "over" if limit.is_upper else "under", _in_pipe(case, limit) if is_in_pipe else ""
    if limit.in_hand:
        lack = Amount(float(limit.in_hand - limit.margin), kinds.PRESSURE_DROP, 3)
        kept = Amount(limit.in_hand, kinds.PRESSURE_DROP, 3)
        template = "{} would be {} short of keeping its margin of {} from {} of {}{}."
        return Phrase(template, what, lack, kept, bound, Amount(float(limit.limit), limit.kind), place)
    if limit.code == "packed":
        return Phrase("The line is {} short of staying packed{}.", excess, place)
    value, allowed = (Amount(float(number), limit.kind) for number in (limit.value, limit.limit))
    if _is_impossible(case, limit):
        return Phrase("{} would be {} short of {} of {}{}.", what, excess, bound, allowed, place)
    return Phrase("{} is {}{}, which is {} {} {} of {}.", what, value, place, excess, side, bound, allowed)


def slack_in_words(case: Case, stretches: Sequence[SlackStretch]) -> Phrase:
    """Such as "from 40 km to 46.4 km, 30 % full"."""
    kind = distance_kind(case)
    reach = span(stretches[0].start, stretches[-1].end, kind, 4)
    if len(stretches) == 1:
        return Phrase("from {}, {} full", reach, Amount(stretches[0].fill, kinds.FRACTION, 2))
    length = Amount(sum(stretch.length for stretch in stretches), kind, 3)
    return Phrase("for {}, in {} stretches from {}", length, str(len(stretches)), reach)


def named_breach(case: Case, limit: Limit) -> Phrase:
    """For a message that stands apart from its element."""
    sentence = breach(case, limit)
    return sentence if limit.code == "outlet" else Phrase("{}: {}", case.line[limit.element].name, sentence)


def limit_notices(case: Case, limits: Sequence[Limit]) -> Iterator[Notice]:
    """A slack line and broken chains have warnings of their own."""
    for limit in broken(limits):
        if limit.rule.warning:
            yield Notice(limit.rule.warning, breach(case, limit), limit.rule.advice, limit.element)
    yield from _at_choking(limits)
    if not case.allows_slack:
        yield from _nearly_slack(case, limits)


def _at_choking(limits: Sequence[Limit]) -> Iterator[Notice]:
    for limit in limits:
        if limit.code == "choked" and limit.holds and limit.is_reached:
            why = Phrase("Its drop of {} is just that at which it chokes.", Amount(float(limit.value), limit.kind, 3))
            yield Notice("choked", why, "It passes no more at this pressure, and may already cavitate.", limit.element)


def _nearly_slack(case: Case, limits: Sequence[Limit]) -> Iterator[Notice]:
    lowest = tightest(limit for limit in limits if limit.code == "packed" and limit.element in case.pipes)
    if lowest and lowest.holds and lowest.margin < case.liquid.density * GRAVITY:
        pressure, metre = Amount(float(lowest.value), kinds.PRESSURE), Amount(1, kinds.HEAD, 2)
        why = Phrase("The pressure falls to {}{}, within {} of slack flow.", pressure, _in_pipe(case, lowest), metre)
        yield Notice("low-pressure", why, "Give the pipe a minimum pressure, which a design keeps.", lowest.element)
