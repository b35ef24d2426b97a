"""The architecture page is followed to the letter in a copy of the source, and the copy is then used."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import grimp
import pytest
from pypdf import PdfReader

from drcalc.limits.limit import Rule
from drcalc.limits.rules import RULES
from drcalc.line.elements import Element
from drcalc.line.state import Passage, at_start
from drcalc.project.build import read_case
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.report.elements import element_summary
from drcalc.solving.calculate import calculate
from drcalc.solving.upsets import upsets
from drcalc.units import kinds
from drcalc.units.display import Display
from tests.helpers import WATER, G, barg, hills, injection, message, pipe, plain_drop, project, run, written

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
STRAINER = {"kind": "strainer", "name": "Basket", "rated_drop": "1.25 bar", "rated_flow": "200 m3/h"}
# At the tests' 400 m³/h, which is twice its rated flow.
LOSS = 5e5
IN_THE_WINDOW = """
import json, sys
from pathlib import Path
from tests.ui.driving import headline, tab_text, trigger
from ui.self_test import type_into
from ui.window import MainWindow, application
from ui.case.line_list import LineList
from ui.worker import settle

app, window = application(), MainWindow()
window.show()
window.open_dropped(Path(sys.argv[1]))
settle()
trigger(window, "Strainer")
place = window.document.element
type_into(window, ("line", place, "rated_drop"), "1.25 bar")
type_into(window, ("line", place, "rated_flow"), "200 m3/h")
rows = window.findChild(LineList)
window.grab()
print(json.dumps([headline(window), rows.words_at(place, is_tip=False), tab_text(window, "line")]), flush=True)
window.document.undo_stack.setClean()
window.close()
"""


def replace_once(path, pattern, new):
    text, count = re.subn(pattern, new, path.read_text("utf-8"), count=1)
    assert count == 1
    path.write_text(text, "utf-8")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    for name in ("drcalc", "ui", "resources", "tests/ui"):
        shutil.copytree(ROOT / name, folder / name)
    for name, source in re.findall(r"```python\n# (\S+)\n(.*?)```", PAGE, re.S):
        (folder / name).write_text(source, "utf-8")
    kinds, rules = folder / "drcalc/project/elements/__init__.py", folder / "drcalc/limits/rules/__init__.py"
    replace_once(kinds, r"\nAnyElementSpec =", r"from drcalc.project.elements.strainer import StrainerSpec\n\g<0>")
    replace_once(kinds, r",\n +Field\(", r" | StrainerSpec\g<0>")
    replace_once(rules, r"\nRULES:", r"from drcalc.limits.rules.strainer import *\n\g<0>")
    replace_once(rules, r"\n]\n", r"\n    STRAINER_FLOW, STRAINER_RATING,\g<0>")
    return folder


def python(folder, *arguments):
    own = {"PYTHONPATH": str(folder), "DRCALC_HOME": str(folder / "home"), "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-X", "utf8", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=os.environ | own, capture_output=True, encoding="utf-8", check=False)


def as_json(folder, tree, *options):
    done = python(folder, "-m", "drcalc", "run", written(folder, tree), "--json", *options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["cases"][0]


def make_sheet(folder, tree):
    (pdf := folder / "sheet.pdf").unlink(missing_ok=True)
    return python(folder, "-m", "drcalc", "report", written(folder, tree), "-o", pdf), pdf


def test_a_new_element_is_in_the_answer_and_the_json(copy):
    case = as_json(copy, project(STRAINER, pipe()))
    assert barg(case["inlet_pressure_pa"]) == pytest.approx(3 + (plain_drop(400) + LOSS) / 1e5)
    (strainer,) = case["strainers"]
    assert (strainer["name"], strainer["loss_pa"]) == ("Basket", pytest.approx(LOSS))
    assert strainer["upstream_pressure_pa"] == pytest.approx(case["inlet_pressure_pa"])


def test_a_design_and_its_upsets_count_a_new_element(copy):
    line = STRAINER, injection(dose=10), pipe(max_pressure="70 barg")
    capacity = as_json(copy, project(*line, flow=None, solve_for="capacity", inlet=60), "--upsets")
    fed_back = as_json(copy, project(*line, flow=3600 * capacity["flow_m3_s"]))
    assert barg(fed_back["inlet_pressure_pa"]) == pytest.approx(60)
    tripped = as_json(copy, project(STRAINER, pipe(), flow=None, solve_for="flow", inlet=60))
    assert capacity["upsets"]["all-skids"]["flow_m3_s"] == pytest.approx(tripped["flow_m3_s"], rel=1e-4)


def test_a_shut_in_takes_no_loss_in_a_new_kind_even_if_that_loss_is_fixed():
    class Fixed(Element):
        def carry(self, state, place):
            return Passage(state, rise=-LOSS)

    case = read_case(project(hills([[0, 100], [84, 0]])), 0)
    result = calculate(replace(case, line=(Fixed("Orifice"), *case.line)))
    assert upsets(result)[0].highest_pressure == pytest.approx(result.operation.inlet + 840 * G * 100)


def test_a_new_element_is_added_in_the_window_and_shown_there(copy):
    done = python(copy, "-c", IN_THE_WINDOW, written(copy, project(pipe())))
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    answer, row, line_tab = json.loads(done.stdout)
    assert f"{3 + (plain_drop(400) + LOSS) / 1e5:.2f} barg" in answer
    assert "drops 1.25 bar, at 200" in row
    assert re.search(r"Strainers .* Strainer 1 .* 5\.00", line_tab)


def test_a_new_element_is_in_the_sheets_inputs_working_and_balance(copy):
    done, pdf = make_sheet(copy, project(STRAINER, pipe()))
    assert done.returncode == 0, done.stderr
    words = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages)
    balance = f"+ 5 bar = {3 + (plain_drop(400) + LOSS) / 1e5:.4f} barg"
    for expected in ("Basket Rated drop 1.25 bar", "rated flow", "Equipment (bar)", balance):
        assert expected in words


@pytest.mark.parametrize(
    ("right", "wrong", "step"),
    [
        (r"Q_r\) \*\* 2", "Q_r) ** 1.99", "Loss"),
        (
            r"result\.loss, kinds(.*)\n",
            r"result.loss, kinds\1\n\n    def losses(self, result): return {}\n",
            "Inlet pressure",
        ),
    ],
    ids=["its formula is not what was solved", "its loss drops out of the balance"],
)
def test_a_sheet_whose_working_misses_its_answer_is_not_made(copy, right, wrong, step):
    view = copy / "drcalc/report/elements/strainer.py"
    sound = view.read_text("utf-8")
    try:
        replace_once(view, right, wrong)
        done, pdf = make_sheet(copy, project(STRAINER, pipe()))
    finally:
        view.write_text(sound, "utf-8")
    assert (done.returncode, pdf.exists()) == (2, False)
    assert re.search(f"does not reach its answer.* the step .{step}. gives", done.stderr)


def test_a_new_limit_is_checked_and_warned_of_and_a_capacity_keeps_it(copy):
    assert as_json(copy, project(STRAINER, pipe()))["checks"]["strainer-flow"]["state"] == "not-checked"
    line = STRAINER | {"max_flow": "300 m3/h"}, pipe()
    too_much = as_json(copy, project(*line))
    assert (too_much["verdict"], too_much["checks"]["strainer-flow"]["state"]) == ("fail", "fail")
    (warning,) = (warning for warning in too_much["warnings"] if warning["code"] == "strainer-flow")
    assert "100 m³/h over its highest of 300 m³/h" in warning["message"]
    capacity = as_json(copy, project(*line, flow=None, solve_for="capacity", inlet=60))
    assert (capacity["verdict"], 3600 * capacity["flow_m3_s"]) == ("pass", pytest.approx(300))


def test_a_new_upper_pressure_limit_is_named_as_the_bottleneck_and_beside_the_maop_shut_in(copy):
    line = pipe(length=1000), STRAINER | {"rating": "40 barg"}, pipe(max_pressure="59 barg")
    tree = project(*line, flow=None, solve_for="capacity", inlet=60)
    capacity = as_json(copy, tree)
    assert capacity["bottleneck"]["code"] == "strainer-rating"
    assert barg(capacity["strainers"][0]["upstream_pressure_pa"]) == pytest.approx(40)
    shut_in = " ".join(python(copy, "-m", "drcalc", "study", written(copy, tree), "upsets").stdout.split())
    assert "20 bar too high at Basket" in shut_in
    assert "1 bar too high in Pipe 2" in shut_in


class Coating(Rule):
    """Made up: 10 °C, in the first pipe."""

    code, name, failure, value_name, limit_name = "coating", "Coating", "Too hot", "The temperature", "its limit"
    warning = "too-hot"

    def limits(self, pressures):
        temperature = pressures.run.pipes[0].local.state.known_temperature
        yield self.compared(0, 0.0, at_start(temperature), 283.15, kinds.TEMPERATURE)

    def follows_the_flow(self, case, element):
        return False


@pytest.fixture
def add_rule():
    count = len(RULES)
    yield RULES.append
    del RULES[count:]


def test_a_limit_that_no_flow_mends_fails_a_capacity_and_gives_its_excess_as_a_difference(add_rule):
    free = run(pipe(), fluid=WATER, flow=None, solve_for="capacity", inlet=60)
    add_rule(Coating())
    result = run(pipe(), fluid=WATER, flow=None, solve_for="capacity", inlet=60)
    assert (result.verdict, result.operation.case.flow) == ("fail", pytest.approx(free.operation.case.flow))
    assert "is 20 °C at 0 km from the inlet (elevation 0 m), which is 10 K over" in message(result, "too-hot")


def names_in(path):
    """Of its code alone, so that a sentence may still mention a heater."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        for key in ("id", "attr", "name", "module", "arg", "value"):
            if isinstance(name := getattr(node, key, None), str) and " " not in name:
                yield name.lower()


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"kind": "heater", "temperature": "60 °C"}, "to 60 °C"),
        ({"kind": "valve", "set_pressure": "5 barg"}, "to 5 barg"),
        ({"kind": "receipt", "flow": "50 m³/h"}, "adds 50 m³/h"),
        ({"kind": "delivery", "flow": "50 m³/h"}, "takes 50 m³/h"),
    ],
)
def test_a_kind_words_its_own_row_of_the_list(typed, words):
    assert element_summary(typed, {}, Display()) == words


def test_the_heater_is_in_the_code_of_five_files_at_most():
    source = [*ROOT.glob("drcalc/**/*.py"), *ROOT.glob("ui/**/*.py")]
    naming = [path.relative_to(ROOT).as_posix() for path in source if any("heater" in name for name in names_in(path))]
    assert 3 <= len(naming) <= 5, naming


@pytest.mark.parametrize("room", ["line", "project", "report"])
def test_every_kind_has_its_file_in_each_room(room):
    assert set(ELEMENT_SPECS) <= {path.stem for path in ROOT.glob(f"drcalc/{room}/elements/*.py")}


@pytest.fixture(scope="module")
def graph():
    return grimp.build_graph("drcalc", "ui", cache_dir=None)


@pytest.mark.parametrize("kind", sorted(set(ELEMENT_SPECS) - {"pipe", "pump", "injection"}))
def test_only_its_own_files_import_a_kind_that_holds_no_unknown(graph, kind):
    importers = graph.find_modules_that_directly_import(f"drcalc.line.elements.{kind}")
    assert {importer.rpartition(".")[2] for importer in importers} == {kind}


def test_no_modules_import_each_other(graph):
    in_circles = [
        (module, imported)
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
        if graph.chain_exists(importer=imported, imported=module)
    ]
    assert in_circles == []
