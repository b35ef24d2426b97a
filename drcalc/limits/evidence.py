"""What a result rests on, in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from drcalc.additives.record import Additive
from drcalc.findings import Notice
from drcalc.line.operation import Operation
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined

# From the firmest to the weakest.
_LABELS = {
    "own": "your own data",
    "inside": "inside tested conditions",
    "scaled": "scaled from a rig",
    "shape": "assumed shape",
    "best-case": "best case",
    "outside": "extrapolated",
    "misses": "misses its own paper",
    "example": "made-up example",
    "none": "no credit",
}


@dataclass(frozen=True)
class Evidence:
    """How far one additive's figures can be trusted. It is said apart from the verdict."""

    additive: Additive
    labels: tuple[str, ...]
    statement: Phrase
    rank: int
    """Lower is firmer."""


def evidence(operation: Operation, notices: Sequence[Notice]) -> tuple[Evidence, ...]:
    return tuple(_evidence(operation, additive, notices) for additive in operation.case.additives)


def _evidence(operation: Operation, additive: Additive, notices: Sequence[Notice]) -> Evidence:
    places = {i for i, pipe in operation.pipes.items() if any(t.additive is additive for t in pipe.treatments)}
    if not places:
        statement = Phrase("It acts in no pipe, so the friction is that of the untreated liquid.")
        return Evidence(additive, (_LABELS["none"],), statement, len(_LABELS))
    places |= {index for index, skid in operation.case.injections.items() if skid.additive is additive}
    codes = {notice.code for notice in notices if notice.element in places and notice.additive in (None, additive.id)}
    bores = joined([Amount(trial.bore, kinds.BORE) for trial in additive.trials], ", ")
    statements: dict[str, Phrase | str] = {}
    if additive.origin == "example":
        statements["example"] = "Its constants are made up, to show the method. Do not design on them."
    elif additive.origin == "own":
        statements["own"] = "The result is as good as the curve that was entered or fitted." + _unrecorded(additive)
    if "scaled-up" in codes:
        statements["scaled"] = Phrase("It is carried to this bore from tests in {}.", bores)
    if additive.law.shape_is_assumed:
        statements["shape"] = "The source gives too few figures for a curve, so its shape is assumed."
    if "no-decay" in codes:
        statements["best-case"] = "It is taken not to decay, over a far greater length than was tested."
    if codes & {"outside-range", "rough-wall"}:
        statements["outside"] = "The case is outside what was tested; the warnings say how."
    if additive.misses_source:
        statements["misses"] = additive.misses_source
    if additive.origin == "paper":
        if not statements:
            statements["inside"] = Phrase("The case is within the tests, made in {}.", bores)
        last = list(statements)[-1]
        statements[last] = Phrase("{} A laboratory fit is not a guarantee.", statements[last])
    rank = max(list(_LABELS).index(key) for key in statements)
    return Evidence(additive, tuple(_LABELS[key] for key in statements), joined(list(statements.values())), rank)


def _unrecorded(additive: Additive) -> str:
    recorded = {
        "bore": additive.trials,
        "velocity": any(trial.velocities for trial in additive.trials),
        "viscosity": additive.viscosities,
        "temperature": additive.temperatures,
        "length": additive.tested_length,
    }
    missing = [name for name, is_recorded in recorded.items() if not is_recorded]
    return f" Not recorded for its tests, and so not checked: {', '.join(missing)}." if missing else ""
