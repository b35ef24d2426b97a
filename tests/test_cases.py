"""The shared acceptance cases. Each expected value names its source in its file."""

import contextlib
import functools
import io
import json
import subprocess
import sys

import pytest

from drcalc.cli import main
from tests.helpers import CASES


def _load(name):
    return json.loads((CASES / name).read_text("utf-8"))


@functools.cache
def _results(group):
    printed, arguments = io.StringIO(), _load(f"{group}.expected.json").get("_arguments", [])
    with contextlib.redirect_stdout(printed):
        main(["run", str(CASES / f"{group}.json"), "--json", *arguments])
    return {case["name"]: case for case in json.loads(printed.getvalue())["cases"]}


GROUPS = ("line", "additives", "sizing", "limits", "real-lines", "timelines", "verdicts", "slack", "costs", "margins")


@pytest.mark.parametrize(
    ("group", "name"), [(g, name) for g in GROUPS for name in _load(f"{g}.expected.json") if name != "_arguments"]
)
def test_case(group, name):
    found, expected = _results(group)[name], _load(f"{group}.expected.json")[name]
    assert found["status"] == expected["status"]
    for path, value, relative, absolute in expected["values"]:
        got = functools.reduce(lambda part, key: part[int(key) if key.isdigit() else key], path.split("."), found)
        is_exact = value is None or isinstance(value, str)
        assert got == value if is_exact else abs(got - value) <= relative * abs(value) + absolute, path
    warned = {warning["code"] for warning in found["warnings"]}
    assert warned >= set(expected["warns"])
    assert not warned & set(expected["silent"])


@pytest.mark.parametrize("name", _load("refusals.json"))
def test_refusal(name, tmp_path, capsys):
    entry = _load("refusals.json")[name]
    (tmp_path / "p.json").write_text(entry.get("text") or json.dumps(entry["project"]), "utf-8")
    assert main(["run", str(tmp_path / "p.json")]) == 2
    said = capsys.readouterr().err
    assert "p.json" in said
    assert entry["names"].lower() in said.replace(str(tmp_path), "").lower()


def test_trial(capsys):
    trial = CASES / "trial"
    assert main(["fit", str(trial / "line.json"), str(trial / "readings.csv"), "--model", "saturating", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"] == pytest.approx(_load("trial/expected.json"), rel=0.01)


def test_the_commands_load_no_qt(tmp_path):
    script = "import sys; from drcalc.cli import main; main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    arguments = ["report", CASES / "trial/line.json", "-o", tmp_path / "sheet.pdf"]
    assert subprocess.run([sys.executable, "-c", script, *arguments], check=False).returncode == 0
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")
