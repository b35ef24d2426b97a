import itertools

import pytest

from drcalc.line.case import CHEAPEST, UNKNOWNS
from drcalc.project import line_editing
from drcalc.project.elements.pipe import SIZES
from drcalc.project.unknowns import solving_for
from drcalc.project.ways import given_by
from drcalc.units.display import Display
from tests.helpers import injection, pipe, project, pump, result_of


@pytest.mark.parametrize("units", ["metric", "oilfield"])
@pytest.mark.parametrize(
    "unknowns", list(itertools.permutations(sorted(set(UNKNOWNS) - {*CHEAPEST, "pump_speed", "pump_trim"}), 2))
)
def test_changing_what_is_solved_for_keeps_the_operating_point(unknowns, units):
    tree = project(pump(head="100 m"), injection(dose=15), pipe(), altitude="1500 m")
    before = result_of(tree).operation
    for unknown in unknowns:
        tree["cases"][0] = solving_for(tree["cases"][0], unknown, result_of(tree), Display(units))
    after = result_of(tree).operation
    assert (after.case.flow, after.inlet, after.friction) == pytest.approx(
        (before.case.flow, before.inlet, before.friction), rel=1e-4
    )


def test_a_tank_lists_its_loss_and_takes_it_away_again():
    case = project(injection(dose=1), pipe())["cases"][0]
    with_tanks = line_editing.with_tank(line_editing.with_tank(case, "inlet", is_tank=True), "outlet", is_tank=True)
    assert with_tanks["line"][1]["fittings"] == [{"type": "tank-entrance"}, {"type": "tank-exit"}]
    assert (
        line_editing.with_tank(line_editing.with_tank(with_tanks, "inlet", is_tank=False), "outlet", is_tank=False)[
            "line"
        ]
        == case["line"]
    )


@pytest.mark.parametrize("size", ["NPS 6", "DN 150", "dn150"])
def test_a_nominal_size_is_not_the_bore(size):
    # ASME B36.10M: 6.065 in.
    typed = given_by({"nominal_size": size, "schedule": 40}, SIZES, "Bore", Display())["inner_diameter"]
    assert float(typed.split()[0]) == pytest.approx(154.05, abs=0.05)
