"""The working's printed numbers, keyed in as a checker would key them."""

import itertools
import json
import math
import re

import pytest

from drcalc.line.fittings import FITTING_TYPES, Fitting
from drcalc.project.files import load_project
from drcalc.report.workings import tables, workings
from drcalc.sheet.numbers import numbers_put_in, printed_result, working_display
from drcalc.units import kinds
from drcalc.units.display import Display
from resources import example
from tests.helpers import CASES, CURVE, WATER, hills, injection, pipe, project, pump, result_of
from tests.sheet.reading import words

_PRINTED = re.compile(r"= ((?:[-−+×÷^(), .\dπe\[\]]|log10|sqrt|ln|exp|tanh|acosh|min|max)+?) = (−?\d[\d.]*(?:e-?\d+)?)")
_CALCULATOR = {name: getattr(math, name) for name in ("sqrt", "log10", "exp", "tanh", "acosh")}
_CALCULATOR |= {"ln": math.log, "π": math.pi}
_KEYS = str.maketrans({"×": "*", "÷": "/", "−": "-", "^": "**", "[": "(", "]": ")"})
_MIXED = Display("oilfield").with_unit(kinds.PRESSURE, "bara").with_unit(kinds.TEMPERATURE, "°C")
_MIXED = _MIXED.with_unit(kinds.DENSITY, "°API").with_unit(kinds.FLOW, "bbl/d")


def keyed(keys):
    return eval(keys.translate(_KEYS), dict(_CALCULATOR))


def _sums(result):
    return [step for working in workings(result) for step in working.steps if " " in step.formula]


def _expected(step, display):
    value = step.result if step.kind is kinds.FRACTION else display.convert(step.result, step.kind)
    # Nothing on a gauge is one atmosphere, so the share is of that.
    nil = -display.convert(0.0, step.kind) if step.kind is kinds.PRESSURE and not value else 0
    return pytest.approx(value, rel=1e-4, abs=1e-4 * nil or 1e-9)


def _in_water(additive, dose, flow):
    return project(injection(additive, dose), pipe(0.05, 300), flow=flow, fluid=WATER)


# Between petrol and jet, where the expansion has a third constant.
_LIGHT_FUEL = {"kind": "fuel", "temperature": "-5 °C", "gravity": "780 kg/m3"}
_LIGHT_FUEL |= {"viscosity_1": "9 cSt", "temperature_1": "-10 °C", "viscosity_2": "4 cSt", "temperature_2": "20 °C"}


def _with_two_additives():
    """The first is the better until it has decayed from 20 to 12 ppm, at ln(20/12)/0.01 = 51 km."""
    return project(injection("decaying", 20), injection("vendor", 12), pipe())


def _with_everything():
    oil = {"kind": "crude", "temperature": "40 °C", "gravity": "25 °API", "vapour_pressure": "30 kPaa"}
    oil |= {"viscosity_1": "300 cSt", "temperature_1": "20 °C", "viscosity_2": "40 cSt", "temperature_2": "70 °C"}
    curve = [point | {"efficiency": share} for point, share in zip(CURVE, ("0 %", "75 %", "60 %"), strict=True)]
    lagged = {"ambient": "5 °C", "insulation": "40 mm", "insulation_conductivity": "0.04 W/(m K)"}
    return project(
        {"kind": "pump", "curve": curve, "rated_speed": "2900 rpm", "viscosity_correction": True, "trim": "95 %"}
        | {"series": 2, "parallel": 2},
        {"kind": "heater", "temperature": "75 °C"},
        injection("decaying", 20),
        pipe(0.25, 4000, heat=lagged | {"surface_coefficient": "10 W/(m² K)"}, k=4),
        {"kind": "valve", "kv": 500},
        {"kind": "receipt", "flow": "30 m3/h"},
        pipe(0.3, 3000, heat={"ambient": "5 °C", "u_value": "2 W/(m² K)"}, rise="20 m"),
        {"kind": "valve", "k": 8},
        fluid=oil,
        flow=200,
        solve_for="pump_speed",
        inlet={"kind": "tank", "level": "9 m"},
        outlet=8,
    )


@pytest.mark.parametrize(
    ("tree", "display"),
    [
        (load_project(example("diesel")), Display("oilfield")),
        (load_project(example("water-transfer")), Display()),
        (load_project(example("fire-hose")), Display("si")),
        (_with_everything(), _MIXED),
    ],
    ids=["diesel", "pump", "hose", "everything"],
)
def test_the_printed_numbers_give_the_printed_answers(tree, display):
    steps, text, display = _sums(result_of(tree)), words(tree, display=display, appendix=True), working_display(display)
    units = {display.label(kind) for step in steps for kind in (step.kind, *step.kinds.values())} - {""}
    text = re.sub(rf"(?<=\d) ?({'|'.join(map(re.escape, sorted(units, key=len, reverse=True)))})", "", text)
    sums = [(keys, answer) for keys, answer in _PRINTED.findall(text) if re.search(r"\d.*[-−+×÷^(].*\d", keys)]
    for keys, answer in sums:
        assert keyed(keys) == pytest.approx(keyed(answer), rel=1e-4, abs=1e-4 * (answer == "0")), keys
    found = [keyed(keys) for keys, _ in sums]
    assert [step.title for step in steps if _expected(step, display) not in found] == []


def _lines():
    for name in ("additives", "line", "sizing", "real-lines"):
        shared = json.loads((CASES / f"{name}.json").read_text("utf-8"))
        yield from (
            (shared, index) for index, case in enumerate(shared["cases"]) if "dose" not in case.get("solve_for", "")
        )
    yield from ((load_project(example(name)), 0) for name in ("three-stations", "surfactant", "xanthan", "hot-crude"))
    yield from (
        (_in_water(*use), 0) for use in (("superfloc-a110", 3, 12), ("pam-raei", 99, 0.45), ("peo-wsr308", 5, 25))
    )
    gentle = injection("decaying", 70), pipe(length=9000), pump(head="50 m", survival="40 %"), injection("decaying", 5)
    yield project(*gentle, pipe(length=9000)), 0
    yield _with_two_additives(), 0
    for kind in ("diesel", "petrol", "jet"):
        yield project(pipe(), fluid={"kind": kind, "temperature": "35 °C"}), 0
    yield project(pipe(), fluid=_LIGHT_FUEL), 0
    throttled = (
        pump(head="900 m"),
        pipe(max_pressure="50 barg"),
        {"kind": "valve", "set_pressure": "5 barg"},
        pipe(length=9),
    )
    yield project(*throttled, flow=200, inlet=2, outlet=None, solve_for="outlet_pressure"), 0
    yield _slack_twice(), 0
    for name in ("a valve that chokes", "a booster is corrected for the crude that reaches it"):
        shared = json.loads((CASES / "verdicts.json").read_text("utf-8"))
        yield shared, [case["name"] for case in shared["cases"]].index(name)


def _slack_twice():
    ground = hills([[0, 0], [30, 600], [40, 150], [60, 380], [70, 0]], max_pressure="70 barg", k=5)
    return project(injection("decaying", 10), ground, pipe(length=1e4), flow=350.0)


def test_every_step_of_every_kind_of_line_reproduces_the_solver():
    for tree, index in _lines():
        result = result_of(tree, index)
        for step in _sums(result):
            for display in (Display(), working_display(_MIXED)):
                keys, answer = (
                    re.sub("\u00a0‹.*?›", "", write(step, display)) for write in (numbers_put_in, printed_result)
                )
                assert keyed(keys) == _expected(step, display), (result.case.name, step.title)
                assert keyed(answer) == _expected(step, display)


def test_a_pipe_between_two_tested_doses_shows_the_steps_of_both():
    tree = project(injection("xanthan-xantural75", 800), pipe(0.1, 300), pipe(0.12, 200), flow=57, fluid=WATER)
    text = words(tree)
    assert [text.count(f"Exponent ({dose} ppm)") for dose in (750, 1000)] == [2, 2]


def _figures(table):
    titles = [column.title for column in table.columns]
    return [{title: float(cell or 0) for title, cell in zip(titles[1:], row[1:], strict=True)} for row in table.rows]


@pytest.mark.parametrize("tree", [_with_everything(), _slack_twice()])
def test_the_pressures_down_the_line_add_up(tree):
    for row in _figures(tables.pressures_down_the_line(result_of(tree).operation, Display())):
        lost = sum(value for title, value in row.items() if title.startswith("−"))
        assert row["In"] + row.get("+ Pump", 0) - lost == pytest.approx(row["Out"], abs=2e-3)


def test_the_stretches_of_a_slack_pipe_add_up():
    rows = _figures(tables.stretch_table(result_of(_slack_twice()).operation, Display()))
    assert sum(row["Slack"] > 0 for row in rows) == 2
    for before, row in itertools.pairwise(rows):
        lost = row["Friction"] + row["Fittings"] + row["Lift"] + row["Slack"]
        assert row["Pressure"] == pytest.approx(before["Pressure"] - lost, abs=3e-3)


def test_a_stretch_can_be_worked_by_hand_from_its_row():
    found = result_of(load_project(example("hot-crude"))).operation
    rows = _figures(tables.stretch_table(found, Display()))
    worked = [(before, row) for before, row in itertools.pairwise(rows) if row["D"]]
    assert len(worked) >= 8
    for before, row in worked:
        bore, length = row["D"] / 1000, 1000 * (row["To"] - before["To"])
        # The refinery takes 900 bbl/h at 38 mi.
        mass_flow = (found.case.flow - 900 * 0.158987 / 3600 * (row["To"] > 62)) * found.case.liquid.density
        velocity = mass_flow / row["ρ"] / (math.pi / 4 * bore**2)
        friction = 4 * row["f, no DRA"] * (1 - row["DR"] / 100) * length / bore * row["ρ"] * velocity**2 / 2e5
        assert row["Friction"] == pytest.approx(friction, rel=2e-3)
        assert row["Pressure"] == pytest.approx(before["Pressure"] - row["Friction"] - row["Lift"], abs=3e-3)


def test_each_of_two_additives_in_a_pipe_has_its_law_and_its_stretches():
    result = result_of(_with_two_additives())
    on_curve = [step.result for step in _sums(result) if step.formula == "c / (a + b * c)"]
    assert on_curve == pytest.approx([20 / (9 + 32), 12 / (9 + 19.2)])
    rows = _figures(tables.stretch_table(result.operation, Display()))[1:]
    assert any(abs(row["To"] - 51) < 2 for row in rows)
    assert [row["DR"] for row in rows] == pytest.approx([100 / (9 / row["Dose"] + 1.6) for row in rows], rel=2e-3)


def test_only_sums_over_cells_are_given_with_no_arithmetic():
    found = workings(result_of(load_project(example("hot-crude"))))
    steps = {(part.title, step.symbol): step for part in found for step in part.steps}
    assert {symbol for (_, symbol), step in steps.items() if not step.formula} == {"dp_z", "R_f", "T_2"}
    # The oil cools, so the film at the start is a little thinner than the mean.
    assert 0.6 < steps["Main line", "R_f1"].result / steps["Main line", "R_f"].result < 1


@pytest.mark.parametrize("value", [0.03, 300.0])
def test_the_arithmetic_of_each_fitting_gives_its_k(value):
    flow = result_of(project(pipe())).operation.pipes[0].flow
    keyed_in = {kind: Fitting(kind, 1, value).arithmetic(flow.duct.area) for kind in FITTING_TYPES}
    assert {kind for kind, keys in keyed_in.items() if not keys} == {"k", "tank-entrance", "tank-exit"}
    for kind, keys in keyed_in.items():
        if keys:
            expected = Fitting(kind, 1, value).coefficient(flow)
            assert keyed(keys.replace("Re", str(flow.reynolds))) == pytest.approx(expected, rel=2e-4), kind
