"""Trying another choice and coming back loses nothing, and leaves nothing behind."""

import json

import pytest

from drcalc.errors import FieldError
from drcalc.line.case import UNKNOWNS
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.project.build import read_case
from drcalc.project.elements.pipe import PipeSpec
from drcalc.project.elements.pump import PumpSpec
from drcalc.project.files import as_text, load_project
from drcalc.project.line_editing import with_copy, with_element, with_moved
from drcalc.project.starts import JOBS, new_project
from drcalc.project.tree import with_value
from drcalc.project.unknowns import solving_for, unknown_of
from drcalc.project.ways import given_by, way_in_use, with_liquid
from drcalc.solving.calculate import assess
from drcalc.units.display import Display
from resources import EXAMPLES

US = Display("oilfield")
PROJECTS = {job: new_project(job, "oilfield") for job in JOBS} | {"curve": load_project(EXAMPLES[2])}


def solved(tree, case):
    try:
        return assess(read_case(with_value(tree, ("cases", 0), case), 0))
    except FieldError:
        return None


def find(tree, case, *unknowns, **options):
    for unknown in unknowns:
        case = solving_for(case, unknown, solved(tree, case), US, **options)
    return case


@pytest.mark.parametrize("name", PROJECTS)
def test_every_unknown_can_be_tried_and_left(name):
    tree = PROJECTS[name]
    case = next((case for case in tree["cases"] if "curve" in json.dumps(case)), tree["cases"][0])
    home = unknown_of(case)
    others = [unknown for unknown in UNKNOWNS if unknown != home]
    for tried in [*([unknown] for unknown in others), others]:
        assert find(tree, case, *tried, home) == case, tried


def test_what_was_typed_comes_back_after_other_edits_and_the_answer_can_be_kept_instead():
    tree = PROJECTS["trial"]
    sizing = with_value(find(tree, tree["cases"][0], "diameter"), ("flow",), "150000 bbl/d")
    pipe = find(tree, sizing, "inlet_pressure")["line"][0]
    assert (pipe["outside_diameter"], pipe["wall"], "inner_diameter" in pipe) == ("12.75 in", "0.25 in", False)
    kept = find(tree, sizing, "inlet_pressure", keeps_answer=True)
    assert "wall" not in kept["line"][0]
    # The bore that was found for twice the flow needs the inlet pressure that it was found for.
    assert solved(tree, kept).operation.inlet == pytest.approx(solved(tree, sizing).operation.inlet, rel=1e-4)


def test_an_added_pump_stays_once_the_user_has_changed_it():
    tree = PROJECTS["pipe"]
    sizing = with_value(find(tree, tree["cases"][0], "pump_head"), ("line", 0, "efficiency"), "68 %")
    assert solved(tree, find(tree, sizing, "flow")).operation.case.flow == pytest.approx(200 * 6.30902e-5, rel=1e-4)


def test_a_crudes_fields_come_back_after_any_other_liquid():
    crude = fluid = PROJECTS["dose"]["cases"][0]["fluid"] | {"vapour_pressure": "8 psia"}
    for kind in LIQUID_KINDS.keys() - {"crude"}:
        fluid = with_liquid(fluid, kind, US)
        assert "vapour_pressure" not in fluid
    assert with_liquid(fluid, "crude", US) == crude


@pytest.mark.parametrize(("spec", "kind"), [(PipeSpec, "pipe"), (PumpSpec, "pump")])
def test_every_way_of_giving_a_value_can_be_tried_and_left(spec, kind):
    cases = [*PROJECTS["curve"]["cases"], PROJECTS["capacity"]["cases"][0], PROJECTS["pump"]["cases"][0]]
    for part in (part for case in cases for part in case["line"] if part["kind"] == kind):
        for ways in spec.ALTERNATIVES:
            tried = part
            for way in [*ways, way_in_use(part, ways)]:
                tried = given_by(tried, ways, way, US)
            assert tried == part


def test_what_is_aside_moves_with_its_element_and_is_never_saved():
    case, sizes = PROJECTS["dose"]["cases"][0], PipeSpec.ALTERNATIVES[0]
    tried = with_value(case, ("line", 1), given_by(case["line"][1], sizes, "Bore", US))
    assert tried["line"][1]["inner_diameter"] == "12.25 in"
    assert "wall" not in as_text(tried)
    assert given_by(with_moved(tried, 1, 0)["line"][0], sizes, "Outside diameter", US) == case["line"][1]


@pytest.mark.parametrize("unit_set", ["metric", "oilfield"])
@pytest.mark.parametrize("job", JOBS)
def test_each_job_starts_with_an_answer_and_only_those_about_dra_with_an_injection(job, unit_set):
    tree = new_project(job, unit_set)
    result = solved(tree, tree["cases"][0])
    assert result.status == "ok"
    assert result.operation.case.is_dosed == bool(result.case.injections) == (job in ("dose", "cheapest"))


def test_a_new_pipe_is_like_the_one_before_it_and_a_copy_counts_on():
    case = load_project(EXAMPLES[1])["cases"][0]
    case = with_value(case, ("line", 2, "schedule"), "STD")
    added, place = with_element(case, "pipe", 3)
    assert (added["line"][place]["schedule"], "profile" in added["line"][place]) == ("STD", False)
    assert with_copy(case, 5)["line"][6] == case["line"][5] | {"name": "Leg 4"}
