"""The line of a trial, which runs from one gauge to the other."""

from __future__ import annotations

from drcalc.errors import FieldError, InputError, quoted
from drcalc.line.case import Case
from drcalc.project.build import read_case
from drcalc.project.faults import case_names, explained
from drcalc.project.tree import Tree

_ADVICE = "the line of a trial is the pipe between its two gauges, so make a case of that stretch alone"


def named_case_index(tree: Tree, name: str | None) -> int:
    """With no name, the first."""
    names = case_names(tree)
    if name and name not in names:
        raise InputError(f"there is no case {quoted(name)}; choose one of {', '.join(map(quoted, names[:10]))}")
    return names.index(name) if name else 0


def trial_line(tree: Tree, index: int) -> Case:
    """Whatever a fit would have to ignore is refused by its name."""
    try:
        case = read_case(tree, index)
    except FieldError as error:
        raise InputError(str(explained(tree, error, "the trial's line"))) from None
    the_case = f"the case {quoted(case.name)}"
    for number, part in enumerate(tree["cases"][index]["line"], 1):
        named = f"{part['kind']} {quoted(part['name'])}" if part.get("name") else f"{part['kind']} (element {number})"
        if part["kind"] not in ("pipe", "injection", "pump"):
            raise InputError(f"{the_case} has a {named}, which a trial cannot allow for; {_ADVICE}")
        if part.get("heat"):
            raise InputError(
                f"{the_case} has heat loss in its {named}, and a trial takes the line at one temperature; remove the "
                "heat loss, and give the liquid its mean temperature or the readings a column of it"
            )
    if pump := next(iter(case.running_pumps.values()), None):
        raise InputError(f"{the_case} has a running pump, {quoted(pump.name)}; {_ADVICE}")
    if len(case.injections) > 1:
        raise InputError(f"{the_case} has several injections, and the readings have one dose; {_ADVICE}")
    if any(pipe.is_open for pipe in case.pipes.values()) or dosed_from(case) > max(case.pipes):
        raise InputError(f"{the_case} needs a pipe of known diameter after its injection")
    return case


def dosed_from(case: Case) -> int:
    """The place in the line of the injection. With none, the liquid is dosed before the first gauge."""
    return min(case.injections, default=0)
