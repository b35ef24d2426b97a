"""Which version made a sheet, and whether this one gives the same answers from the project that it carries."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from drcalc.errors import InputError
from drcalc.project.build import read_case
from drcalc.project.faults import case_name
from drcalc.project.files import LARGEST_FILE, opened_pdf
from drcalc.project.text_files import read_bytes
from drcalc.project.tree import Tree
from drcalc.report import checks, summary
from drcalc.solving.calculate import calculate
from drcalc.solving.result import Result
from drcalc.solving.solver import solved_values
from drcalc.units.convert import find_unit, to_base
from drcalc.units.display import Amount, Display
from drcalc.version import __version__

ANSWERS = "drcalcAnswers"
"""The key of a PDF's information under which a sheet records its answers."""
_SAME = 1e-4
_MOST_PAGES = 2000
_MOST_LISTED = 8
# Version 1 recorded nothing, so its answers are read from the line under each case's name.
_HEADLINE_1 = (
    r"(?:(?:Inlet pressure|Outlet pressure|Flow|Pump head|Least dose|Least bore|Cheapest dose): (?P<values>.+?)"
    r"|(?P<status>INVALID: the line runs slack|NO SOLUTION)) (?:Duty|What a packed line|Checks|Warnings)"
)
_VALUE_1 = re.compile(r"(-?[\d.]+(?:e-?\d+)?) ([^\s,]+)")


@dataclass(frozen=True)
class _Answer:
    status: str
    values: list[float]
    """In base units."""
    tolerances: list[float]
    verdict: str = ""


def _values(result: Result) -> list[float]:
    if result.status != "ok" or result.operation is None:
        return []
    return [float(value) for value in solved_values(result.case, result.operation.case)]


def recorded_answers(results: Mapping[int, Result]) -> str:
    return json.dumps({index: [result.status, result.verdict, _values(result)] for index, result in results.items()})


def version_notice(path: Path, tree: Tree) -> str:
    """Empty unless `path`, from which `tree` was loaded, is a sheet that another version made."""
    try:
        data = read_bytes(path, LARGEST_FILE)
        return _notice(data, tree) if data.startswith(b"%PDF") else ""
    except InputError as error:
        return f"The version that made this sheet could not be read: {error}."


def _notice(data: bytes, tree: Tree) -> str:
    with opened_pdf(data) as pdf:
        made_by = re.fullmatch(r"drcalc (\S{1,20})", pdf.get_metadata_value("Creator"))
        recorded = pdf.get_metadata_value(ANSWERS)
        if made_by and made_by[1] == __version__:
            return ""
        pages = () if recorded else (pdf[n].get_textpage().get_text_range() for n in range(min(len(pdf), _MOST_PAGES)))
        printed = " ".join(" ".join(pages).split())
    # A program that restricts or signs a PDF may put its own name in; each page's foot still has ours.
    made_by = made_by or re.search(r"drcalc (\S{1,20}) Inputs", printed)
    if made_by is None and recorded:
        return ""
    opening = (
        f"This sheet was made by drcalc {made_by[1]}" if made_by else "This sheet does not say which version made it"
    )
    changes = list(_changes(tree, _from_record(recorded), printed))
    lines = changes[:_MOST_LISTED] + [f"And {len(changes) - _MOST_LISTED} more cases."] * (len(changes) > _MOST_LISTED)
    lines = lines or ["Its answers could not be read, so compare them yourself."]
    return "\n".join([f"{opening}, and this is {__version__}.", *lines])


def _from_record(recorded: str) -> dict[int, _Answer]:
    try:
        return {
            int(index): _Answer(str(status), list(map(float, values)), [_SAME * abs(v) for v in values], str(verdict))
            for index, (status, verdict, values) in json.loads(recorded).items()
        }
    except (ValueError, TypeError, AttributeError):
        return {}


def _from_page(headline: re.Match[str], result: Result) -> _Answer | None:
    if headline["status"]:
        return _Answer("invalid" if "INVALID" in headline["status"] else "no-solution", [], [])
    kind, values, tolerances = summary.SOLVED_KINDS[result.case.solve_for], [], []
    for part in filter(None, map(_VALUE_1.match, headline["values"].split("; "))):
        try:
            number, unit = float(part[1]), find_unit(part[2], kind)
        except (InputError, ValueError):
            return None
        # It printed four digits.
        last_digit = min(10.0 ** (math.floor(math.log10(abs(number))) - 3), 1) if number else 1e-4
        values.append(to_base(number, unit, kind) + result.case.atmosphere * (unit.form == "gauge"))
        tolerances.append(0.51 * (to_base(number + last_digit, unit, kind) - to_base(number, unit, kind)))
    return _Answer("ok", values, tolerances) if values else None


def _changes(tree: Tree, recorded: Mapping[int, _Answer], printed: str) -> Iterator[str]:
    for index in range(len(tree["cases"])):
        name = case_name(tree, index)
        headline = re.search(f"{re.escape(' '.join(name.split()))} {_HEADLINE_1}", printed)
        if index not in recorded and headline is None:
            continue
        try:
            result = calculate(read_case(tree, index))
        except InputError as error:
            yield f"{name}: this version refuses its inputs. {error}"
            continue
        before = _from_page(headline, result) if headline else recorded[index]
        unread = "its answer could not be read, so compare it yourself."
        yield f"{name}: {_compared(before, result) if before else unread}"


def _compared(before: _Answer, result: Result) -> str:
    display = Display(atmosphere=result.case.atmosphere)
    kind, values = summary.SOLVED_KINDS[result.case.solve_for], _values(result)

    def said(status: str, numbers: list[float]) -> str:
        return ", ".join(display.say(Amount(n, kind)) for n in numbers[:_MOST_LISTED]) or status.replace("-", " ")

    pairs = zip(values, before.values, before.tolerances, strict=False)
    is_same = before.status == result.status and all(abs(now - then) <= allowed for now, then, allowed in pairs)
    now = said(result.status, values)
    was = said(before.status, before.values)
    words = f"the answer is the same, {now}." if is_same else f"the answer is now DIFFERENT: {now}, and was {was}."
    if result.status == "ok" and result.verdict != (before.verdict or "pass"):
        words += f" The verdict is now: {checks.verdict_line(result)}."
    return words
