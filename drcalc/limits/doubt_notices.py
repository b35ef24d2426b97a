"""The warnings of a steady result whose checks are in doubt."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from drcalc.findings import Notice
from drcalc.limits.checks import Check
from drcalc.limits.doubts import USUAL_RECOVERY_FACTOR, Doubt
from drcalc.limits.limit import Limit
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


def doubt_notices(checks: Sequence[Check]) -> Iterator[Notice]:
    for check in checks:
        if check.doubt and check.at_worst:
            yield _NOTICES[check.doubt](check.at_worst)


def _fitting_place(limit: Limit) -> Notice:
    why = Phrase("Whether this holds depends on where in the pipe the fittings are: {}.", limit.name)
    if limit.code == "packed":
        why = Phrase("Whether this flow clears the highest ground depends on where in the pipe the fittings are.")
    advice = "Their loss is spread along it. Enter a valve as an element at its own place, or split the pipe."
    return Notice("fitting-place", why, advice, limit.element)


def _recovery_factor(limit: Limit) -> Notice:
    drop, most = (Amount(float(value), limit.kind, 3) for value in (limit.value, limit.limit))
    template = "Its drop of {} may choke it: with a recovery factor FL of {} it would choke at {}."
    why = Phrase(template, drop, Amount(USUAL_RECOVERY_FACTOR, digits=1), most)
    return Notice("choked", why, "Enter the maker's FL. A choked valve passes less, and cavitates.", limit.element)


def _warm_vapour(limit: Limit) -> Notice:
    lead = Phrase("The liquid warms, and its vapour pressure is known only at the inlet. If that doubles for each 20 K")
    if limit.code == "packed":
        warm = Amount(float(limit.limit), kinds.PRESSURE, 3, "up")
        why = Phrase("{}, the line needs {} to stay packed.", lead, warm)
        advice = "Give the pipe a minimum pressure over that, which a design keeps."
    else:
        why, advice = Phrase("{}, this limit is broken: {}.", lead, limit.name), "Keep more pressure before it."
    return Notice("warm-vapour", why, advice, limit.element)


_NOTICES: dict[Doubt, Callable[[Limit], Notice]] = {
    Doubt.FITTING_PLACE: _fitting_place,
    Doubt.RECOVERY_FACTOR: _recovery_factor,
    Doubt.WARM_VAPOUR: _warm_vapour,
}
