"""A result's working. Each step takes its result from the solver, and its formula must reproduce that."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from drcalc.line.elements import ElementResult
from drcalc.line.operation import Operation
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.report.elements import by_group, view_of
from drcalc.report.symbols import start
from drcalc.report.workings import balance, liquid
from drcalc.report.workings.proof import proved
from drcalc.solving.result import Result
from drcalc.working import Working


def workings(result: Result) -> Iterator[Working]:
    """Group by group. The first of a group is the one that governs, and the whole line comes last.

    Raises InputError at a working that does not reach its answer.
    """
    operation = result.operation
    if operation is None:
        return
    if (oil := liquid.oil_working(operation.case.liquid)).steps:
        yield proved(oil)
    groups, governing = by_group(operation), governing_pipe(result, operation)
    stations_first = dict.fromkeys(view_of(kind).group for kind in ("pump", "injection", *reversed(ELEMENT_SPECS)))
    pump = max((index for index in operation.case.running_pumps if index < governing), default=None)
    skid = max((index for index in operation.injections if index < governing), default=None)
    for group in stations_first:
        for element in sorted(groups.get(group, []), key=lambda element: element.index not in (governing, pump, skid)):
            if (working := _of_element(operation, element)).steps:
                yield working
    yield proved(balance.whole_line(result, operation))


def _of_element(operation: Operation, result: ElementResult[Any]) -> Working:
    view = view_of(result.element.KIND)
    working = start(operation, result.index, view.group)
    working.meanings |= view.meanings
    view.write_working(working, result, operation)
    return proved(working, view.losses(result))


def governing_pipe(result: Result, operation: Operation) -> int:
    """The one with the tightest limit, unless it does little for the answer; or else the one with the most friction."""
    main, tightest = operation.pipes[operation.main_pipe], result.tightest
    if tightest is None or (pipe := operation.pipes.get(tightest.element)) is None:
        return operation.main_pipe
    is_minor = pipe.untreated_friction < main.untreated_friction / 4 or (main.treatment and not pipe.treatment)
    return operation.main_pipe if is_minor else tightest.element
