"""Whether a mutant changes an answer: what `run --json --upsets` prints for the corpus. No test has a say in it."""

from __future__ import annotations

import contextlib
import io
import json
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from build_spec.mutation.forks import Overtime, time_limit
from build_spec.mutation.planting import Watch

CRASH = "crashes or hangs"
_RELATIVE = 1e-4
# By the end of the key. A pressure that should be nil is left at what a search's last step happens to give.
_ABSOLUTE = {"_pa": 1.0, "_w": 0.1, "_pct": 1e-4, "_ppm": 1e-5, "_m": 1e-6, "time_to_breach_s": 0.01}
_WORDING = ("message", "why_not")


@dataclass(frozen=True)
class Answer:
    project: str
    seconds: float
    reaches: set[str]
    """The keys of the mutants that could change it."""
    printed: Any
    """None if the project is refused."""


def _printed(project: str) -> Any:
    from drcalc.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as output:
        main(["run", project, "--json", "--upsets"])
    return json.loads(output.getvalue())["cases"][0] if output.getvalue() else None


def record(projects: Sequence[Path], watch: Watch) -> list[Answer]:
    import drcalc.cli.run

    assert Path(drcalc.__file__).is_relative_to(Path.cwd()), "drcalc must come from the copy"
    on_import, answers = watch.take(), []
    for project in map(str, projects):
        started = time.process_time()
        try:
            printed = _printed(project)
        except Exception as error:
            printed = {"error": repr(error)}
        answers.append(Answer(project, time.process_time() - started, watch.take() | on_import, printed))
    return answers


def first_change(answers: Sequence[Answer]) -> str | None:
    for answer in answers:
        try:
            with time_limit(answer.seconds):
                change = difference(answer.printed, _printed(answer.project))
        except (Exception, Overtime):
            change = CRASH
        if change:
            return f"{Path(answer.project).stem} {change}"
    return None


def difference(old: Any, new: Any, path: str = "") -> str | None:
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        parts = (difference(old[key], new[key], f"{path}.{key}") for key in old if key not in _WORDING)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        parts = (difference(*pair, path) for pair in zip(old, new, strict=True))
    else:
        return None if _is_close(old, new, path) else f"{path}: {_briefly(old)} -> {_briefly(new)}"
    return next(filter(None, parts), None)


def _is_close(old: Any, new: Any, path: str) -> bool:
    if ".checks." in path and path.endswith("time_s"):
        # A limit is often equally tight for hours, and rounding error then picks its worst moment.
        return True
    if not (isinstance(old, float | int) and isinstance(new, float | int)):
        return bool(old == new)
    absolute = next((least for ending, least in _ABSOLUTE.items() if path.endswith(ending)), 1e-12)
    return math.isclose(old, new, rel_tol=_RELATIVE, abs_tol=absolute)


def _briefly(value: Any) -> str:
    if isinstance(value, list):
        value = [item.get("code", "...") if isinstance(item, dict) else item for item in value]
    return f"{value:.6g}" if isinstance(value, float) else str(value)[:120]
