"""A right answer that a release gave stays.

saved/answers-2.0.json is what release 2.0 printed for the acceptance cases with `run --json --upsets`, to six digits.
It leaves out the wording, the costs, places and times that rounding picks among equals, and answers that were wrong.
"""

import json
from pathlib import Path

import pytest

from drcalc.cli import main
from tests.helpers import CASES

RELEASED = json.loads((Path(__file__).parent / "saved" / "answers-2.0.json").read_text("utf-8"))


def flattened(value, path=""):
    """A list of texts, such as the codes of the warnings, is one value."""
    if path.endswith(".warnings"):
        yield path, sorted({warning["code"] for warning in value})
    elif path.endswith(".assumptions"):
        yield path, len(value)
    elif isinstance(value, dict | list):
        if path.endswith(".checks"):
            yield path, sorted(value)
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from flattened(part, f"{path}.{key}")
    else:
        yield path, value


def as_released(path, value):
    # A pressure that should be nil is left at what a search's last step gives.
    return pytest.approx(value, 1e-4, 1.0 if "_pa" in path else 1e-7) if isinstance(value, float) else value


@pytest.mark.parametrize("group", RELEASED)
def test_the_answers_of_release_2_stay(group, capsys):
    main(["run", str(CASES / f"{group}.json"), "--json", "--upsets"])
    results = {case["name"]: dict(flattened(case)) for case in json.loads(capsys.readouterr().out)["cases"]}
    for name, released in RELEASED[group].items():
        expected = {path: as_released(path, value) for path, value in released.items()}
        assert {path: results[name].get(path) for path in released} == expected, name
