"""The verdict and the checks, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drcalc.limits.breaches import where
from drcalc.limits.checks import Check
from drcalc.limits.limit import IN_THE_END, Limit, tightest
from drcalc.line.case import Case
from drcalc.report.table import Column, Table
from drcalc.report.tones import Tone, signed
from drcalc.solving.result import Result
from drcalc.solving.solution import Solution
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase

PASSED, FAILED, NOT_CHECKED = "Met", "FAILED", "Not checked"
STATES = {"pass": signed("good", PASSED), "fail": signed("fault", FAILED), "not-checked": signed("muted", NOT_CHECKED)}


def not_valid(result: Result) -> str:
    """Of a result whose status is not "ok"."""
    if result.status == "no-solution":
        return "NO SOLUTION"
    return "INVALID: the line runs slack" if result.operation else "INVALID: this flow is impossible"


def verdict_line(result: Result) -> str:
    if result.status != "ok":
        return not_valid(result)
    return verdict_of_checks(result.checks)


def verdict_of_checks(checks: Sequence[Check]) -> str:
    tone, said = verdict(checks)
    return f"{said}; {unchecked(checks)} not checked" if tone == "good" else said


def verdict(checks: Sequence[Check]) -> tuple[Tone, str]:
    """It claims no more than was compared."""
    if failed := [check.name for check in checks if check.state == "fail"]:
        return "fault", f"{FAILED}: {', '.join(failed)}"
    met = sum(check.state == "pass" for check in checks)
    within = {1: "Within the 1 limit checked", 2: "Within both limits checked"}
    return ("good", within.get(met, f"Within all {met} limits checked")) if met else ("muted", "No limit is given")


def unchecked(checks: Sequence[Check]) -> int:
    return sum(check.state == "not-checked" for check in checks)


def how_far_past(case: Case, limit: Limit) -> Phrase:
    """Such as "5.2 bar too low in Leg 2, at 131 km"."""
    if limit.code == "flowing":
        return Phrase("the flow falls to {}", Amount(float(limit.value), limit.kind, 3))
    excess = Amount(-float(limit.margin), kinds.difference_of(limit.kind), 3)
    side = "short of staying packed" if limit.code == "packed" else "too high" if limit.is_upper else "too low"
    place = "in" if limit.element in case.pipes and limit.code != "outlet" else "at"
    return Phrase("{} {} {} {}", excess, side, place, where(case, limit))


def failure_and_when(limit: Limit) -> Phrase:
    """Such as "Slack flow after 1.2 h"."""
    return Phrase("{} {}", limit.rule.failure, when(limit.time))


def where_and_when(case: Case, limit: Limit) -> Phrase:
    if limit.time is None:
        return where(case, limit)
    return Phrase("{}, {}", where(case, limit), when(limit.time, "at the start"))


def when(time: float | None, at_zero: str = "at once") -> Phrase:
    """Rounded down, since it is the time that someone has."""
    if time == IN_THE_END:
        return Phrase("once the temperature settles")
    if not time or time < 1:
        return Phrase(at_zero)
    if time < 3600:
        return Phrase("after {}", Amount(time, kinds.TIME, 2, "down") if time < 60 else f"{int(time // 60)} min")
    return Phrase("after {}", Amount(time, kinds.HOURS, 2 if time < 36_000 else 3, "down"))


def compared_limits(case: Case, checks: Sequence[Check], limits: Sequence[Limit]) -> Iterator[tuple[Check, Limit]]:
    """A station that sits on its maximum discharge would hide the pipes' MAOP, so that comes before it."""
    for check in checks:
        if check.limit is None:
            continue
        if check.code == "max-pressure" and check.state != "fail" and check.limit.element in case.pumps:
            in_pipes = (limit for limit in limits if limit.code == check.code and limit.element in case.pipes)
            if maop := tightest(in_pipes):
                yield check, maop
        yield check, check.limit


def is_slack(limit: Limit) -> bool:
    """Its value is then the vapour pressure itself, which would read as if the limit were met."""
    return limit.code == "packed" and not limit.holds


def checks_table(case: Case, checks: Sequence[Check], title: str = "Limits", limits: Sequence[Limit] = ()) -> Table:
    """Those that could not be compared at all share one note."""
    compared = list(compared_limits(case, checks, limits))
    rows: list[tuple[Cell, ...]] = []
    for check, limit in compared:
        value, bound = (Amount(float(number), limit.kind) for number in (limit.value, limit.limit))
        shown = "slack" if is_slack(limit) else value
        rows.append((limit.name, STATES[check.state], shown, bound, where_and_when(case, limit)))
    gaps = " ".join(f"{check.name}: {check.gap[0].lower()}{check.gap[1:]}" for check in checks if check.gap)
    columns = tuple(map(Column, ("Limit", "Result", "Value", "Allowed", "Where")))
    elements = [limit.element for _, limit in compared]
    is_split = len(compared) > len({check.code for check, _ in compared})
    notes = ["MAOP and Maximum discharge count as one limit."] * is_split + [f"{NOT_CHECKED}. {gaps}"] * bool(gaps)
    return Table(title, columns, rows, " ".join(notes), elements=elements)


def broken_table(case: Case, checks: Sequence[Check]) -> Table:
    return checks_table(case, [check for check in checks if check.state == "fail"], "Limits that are broken")


def bottleneck(solution: Solution) -> Phrase:
    case, limit = solution.running, solution.bottleneck
    assert limit
    named = Phrase("{} in {}" if limit.element in case.pipes else "{} at {}", limit.name, where(case, limit))
    if limit.code == "outlet":
        named = Phrase("The outlet pressure")
    elif limit.code == "packed" and case.allows_slack:
        named = Phrase("The summit in {}", where(case, limit))
    if solution.running.margins.pressure and limit.kind is kinds.PRESSURE and limit.margin > limit.tolerance:
        named = Phrase("{}, with its margin", named)
    if limit.code == "outlet" and len(case.line) in solution.held.floors:
        named = Phrase("The back-pressure that the upsets need")
    if solution.held_by is None:
        return named
    return Phrase("{}, with {} at its maximum discharge", named, where(case, solution.held_by))
