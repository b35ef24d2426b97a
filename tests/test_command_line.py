import json
import os
import subprocess
import sys

import openpyxl
import pytest

from drcalc.cli import TOPICS, main
from resources import EXAMPLES, example
from tests.helpers import CASES, injection, pipe, project, written

DIESEL_EXAMPLE = str(EXAMPLES[0])


def test_every_case_is_printed_where_one_has_no_solution(capsys):
    assert main(["run", str(CASES / "sizing.json")]) == 1
    printed = capsys.readouterr().out
    assert all(case["name"] in printed for case in json.loads((CASES / "sizing.json").read_text())["cases"])
    assert "NO SOLUTION" in printed
    assert "INVALID" in printed


def test_the_json_keys_of_the_first_release_are_all_there(capsys):
    main(["run", str(EXAMPLES[2]), "--json"])
    case = json.loads(capsys.readouterr().out)["cases"][1]
    for part, keys in json.loads((CASES.parent / "saved/result-keys-1.json").read_text()).items():
        assert set(keys) <= set(case if part == "case" else case[part][0])


def _key_paths(value, path=""):
    """The names of checks and upsets depend on the case, and stand as a star."""
    for key, part in value.items() if isinstance(value, dict) else ():
        inner = f"{path}.{'*' if path.endswith(('checks', 'upsets')) else key}".lstrip(".")
        yield inner
        for entry in part if isinstance(part, list) else [part]:
            yield from _key_paths(entry, inner)


def test_what_version_2_saved_runs_and_gives_all_its_json_keys(capsys):
    saved = CASES.parent / "saved"
    assert main(["run", str(saved / "project-2.0.drcalc"), "--json", "--upsets", "--strict"]) == 0
    found = {path for case in json.loads(capsys.readouterr().out)["cases"] for path in _key_paths(case)}
    assert found >= set(json.loads((saved / "result-keys-2.0.json").read_text()))


def test_a_refusal_names_file_case_field_text_and_remedy(tmp_path, capsys):
    assert main(["run", str(written(tmp_path, project(pipe() | {"length": "12 kg"})))]) == 2
    said = capsys.readouterr().err
    assert all(part in said for part in ("project.json", 'case "A"', "length", '"12 kg"', "km"))


@pytest.mark.parametrize("topic", TOPICS)
def test_each_study_is_printed_and_exported(topic, tmp_path, capsys):
    path = example("cheapest") if topic == "line-ups" else EXAMPLES[1]
    assert main(["study", str(path), topic, "-o", str(tmp_path / "tables.xlsx")]) == 0
    assert openpyxl.load_workbook(tmp_path / "tables.xlsx").worksheets[0]["A1"].value in capsys.readouterr().out


def test_sweep(capsys):
    assert main(["sweep", DIESEL_EXAMPLE, "line.0.dose", "0 ppm", "30 ppm", "--steps", "3"]) == 0
    # 30/(9 + 1.6 × 30)
    assert "52.63" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["--volume", "5 L", "--mass", "50 g"], "10000 ppm"), (["--volume", "160 L", "--dose", "15 ppm"], "2.4 g")],
)
def test_the_papers_recipes(arguments, expected, capsys):
    assert main(["recipe", *arguments]) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "missing.json"], "missing.json"),
        (["report", DIESEL_EXAMPLE, "-o", "no/such/folder/a.pdf", "--content", "card"], "folder"),
        (["report", DIESEL_EXAMPLE, "-o", DIESEL_EXAMPLE], ".pdf"),
        (["study", DIESEL_EXAMPLE, "cost", "--case", "B"], "Today, untreated"),
        (["sweep", DIESEL_EXAMPLE, "bore", "1 m", "2 m"], "line.1.inner_diameter"),
        (["fit", DIESEL_EXAMPLE, "a.csv", "--model", "cubic"], "saturating"),
        (["additives", "peo"], "peo-raei"),
        (["recipe", "--volume", "5"], "unit"),
    ],
)
def test_bad_arguments_are_named(arguments, named, capsys):
    assert main(arguments) == 2
    assert named in capsys.readouterr().err


def test_a_name_cannot_drive_the_terminal(tmp_path, capsys):
    main(["run", str(written(tmp_path, project(injection(dose=5), pipe(name="\x1b[2Jpipe"))))])
    assert "\x1b" not in capsys.readouterr().out


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_with_no_display_the_window_names_the_command_line():
    plain = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    done = subprocess.run([sys.executable, "main.py"], env=plain, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "drcalc run" in done.stderr
