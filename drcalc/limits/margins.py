"""What a design keeps to: every pressure limit, with the case's margin in hand, and each suction set point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from drcalc.findings import Notice
from drcalc.limits.bounds import Bound
from drcalc.limits.breaches import where
from drcalc.limits.floors import suction_set_points
from drcalc.limits.limit import Key, Limit, broken
from drcalc.limits.rules import pressure_bounds
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


def design_bounds(run: Run, without: Iterable[Key] = ()) -> list[Bound]:
    case, margins = run.case, run.case.margins
    bounds = [*pressure_bounds(run, without), *suction_set_points(run)]
    if not margins.pressure:
        return bounds
    return [
        bound.moved_inside(margins.pressure)
        if bound.rule.takes_margin(case, bound) and bound.key not in margins.waived
        else bound
        for bound in bounds
    ]


def short_of_margin(pressures: Pressures) -> list[Limit]:
    """The limits that have less than the margin, whether or not it was waived for them."""
    run, case = pressures.run, pressures.run.case
    if not case.margins.pressure:
        return []
    bounds = (bound for bound in pressure_bounds(run) if bound.rule.takes_margin(case, bound))
    return broken(bound.moved_inside(case.margins.pressure).against(pressures) for bound in bounds)


def margin_notices(pressures: Pressures) -> Iterator[Notice]:
    """What comes before the first pipe has the inlet's own pressure, which is a setting and takes no margin."""
    case = pressures.run.case
    for limit in short_of_margin(pressures):
        if limit.element >= min(case.pipes) and replace(limit, in_hand=0.0).holds:
            kept = Amount(max(float(limit.margin), 0), kinds.PRESSURE_DROP, 3)
            asked = Amount(limit.in_hand, kinds.PRESSURE_DROP, 3)
            template = "Only {} of the margin of {} is kept from {} ({})."
            why = Phrase(template, kept, asked, limit.rule.limit_name, where(case, limit))
            yield Notice("margin", why, "It takes more inlet pressure, or a smaller margin.", limit.element)
