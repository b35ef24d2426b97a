import json
import re
from pathlib import Path

import pytest

from build_spec.validation.papers import papers
from build_spec.validation.plain_friction import plain_friction
from build_spec.validation.published import published
from drcalc import run_file
from drcalc.additives.models import MODELS
from drcalc.limits.rules import RULES
from tests.helpers import plain_drop, written

ROOT = Path(__file__).parents[1]
WALK_THROUGHS = (
    "quick-start",
    "one-pipe",
    "find-the-capacity",
    "find-a-dose",
    "cheapest-operation",
    "size-a-pump",
    "line-as-built",
    "next-day",
)


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_every_link_leads_to_a_file():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [
        path.parent / link for path in pages for link in re.findall(r"\]\(([^)#]+)[^)]*\)", path.read_text("utf-8"))
    ]
    assert set(ROOT.glob("docs/images/*")) <= set(links)
    assert [link for link in links if not link.is_file()] == []


def test_both_tables_of_contents_list_every_page():
    pages = {path.name for path in ROOT.glob("docs/*.md")}
    assert set(re.findall(r"\(([\w-]+\.md)\)", page("index.md"))) == pages - {"index.md"}
    assert set(re.findall(r"\(docs/([\w-]+\.md)\)", page("../README.md"))) == pages


@pytest.mark.parametrize("name", WALK_THROUGHS)
def test_a_label_in_bold_is_one_of_the_programs(name):
    folders = ("ui/**/*.py", "drcalc/**/*.py", "resources/examples/*.json")
    source = "".join(path.read_text("utf-8") for folder in folders for path in ROOT.glob(folder)).replace("&", "")
    bold = re.findall(r"\*\*(.+?)\*\*", " ".join(page(f"{name}.md").split()))
    put_together = {"Inlet tank", "Outlet tank", "Refinery skid trips"}
    named = {label for menus in bold for label in menus.split(" > ")} - put_together
    assert {label for label in named if f'"{label}"' not in source} == set()


def test_every_warning_code_and_model_is_in_the_manual():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("drcalc/**/*.py"))
    warnings = {*re.findall(r'Notice\(\s*"([a-z-]+)"', source), *(code for rule in RULES for code in rule.told_by)}
    assert warnings - {""} == set(re.findall("`([a-z-]+)`", page("warnings.md")))
    assert {rule.code for rule in RULES} <= set(re.findall("`([a-z-]+)`", page("limits.md")))
    assert set(MODELS) <= set(re.findall("`([a-z-]+)`", page("file-format.md")))


def test_the_sample_project_runs_and_its_keys_are_listed(tmp_path):
    sample = json.loads(re.search("```json(.*?)```", page("file-format.md"), re.S)[1])
    (case,) = run_file(written(tmp_path, sample))["cases"]
    assert case["drag_reduction_pct"] == pytest.approx(100 * (1 - 57e5 / plain_drop(500)))
    assert {*case, *case["pipes"][0], *case["injections"][0]} <= set(re.findall(r"`(\w+)`", page("command-line.md")))


def test_the_validation_page_is_current():
    for section in (papers(), published()):
        assert section in page("validation.md"), "run: python build_spec/tasks.py validate DATA"


def test_validation_measures_an_error(tmp_path):
    # Made up: 64/Re is 0.064, which is 20% under the first row. The second is Blasius's factor, with its wall stress.
    rows = "fluid,D_m,V_m_s,T_C,tau_w_Pa,Re,f_darcy\nOil,1,1,20,1,1000,0.08\nWater,0.02,1,20,3.32,19930,0.0266\n"
    for name in ("stanton-pannell-1914", "princeton-2004", "oregon-2004"):
        (tmp_path / f"{name}.csv").write_text(rows)
    found = plain_friction(tmp_path)
    assert "| Oregon | laminar | 1 | -20.0% | 20.0% | -20.0% |" in found
    assert "| Consistent | turbulent | 1 | -2." in found
