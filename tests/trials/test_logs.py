"""Logs with a known answer. build_spec/made_up_logs.py makes them, by `fluids` and a closed form."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.stats import binom

from build_spec import make_example_log
from build_spec.made_up_logs import Noise, Trial, as_export, as_trial, month
from build_spec.validation import intervals
from drcalc.cli import main
from drcalc.errors import InputError
from drcalc.project.build import read_case
from drcalc.report.trials.fits import fit_warnings
from drcalc.report.trials.readings import trial_remarks
from drcalc.solving.calculate import calculate
from drcalc.solving.time.follow import run_timeline
from drcalc.trials.design import with_design
from drcalc.trials.fitting import fit, rank
from drcalc.trials.intake import reduced_trial
from drcalc.trials.logs.record import Use
from drcalc.trials.regression import CannotFitError
from drcalc.units.display import Display
from tests.helpers import CASES, WATER, codes, hills, injection, pipe, plain_drop, project, pump, result_of, written

DECAYING = Trial(decay=0.012)
TABLES = json.loads((CASES / "tables.json").read_text("utf-8"))
FITS = {name: entry for name, entry in TABLES.items() if name.startswith("log-")}


def constants(trial, log=None, tree=None, **more):
    reduced = reduced_trial(tree or trial.project(), as_trial(log or trial.log(), **more))
    return fit(reduced, "decay" if trial.decay else "saturating").regression.values


def truth(trial, tolerance=0.005):
    values = {"a": trial.a, "b": trial.b} | ({"decay": trial.decay} if trial.decay else {})
    return pytest.approx(values, rel=tolerance)


def said(trial, log, **more):
    remarks = trial_remarks(reduced_trial(trial.project(), as_trial(log, **more))).remarks
    return " ".join(f"{remark.lead}. {Display().say(remark.text)}" for remark in remarks)


def without(log, start, end):
    return {key: values[(log["time"] < start) | (log["time"] >= end)] for key, values in log.items()}


@pytest.mark.parametrize("name", FITS)
def test_the_shared_logs(name, capsys):
    folder, entry = CASES / "tables", FITS[name]
    assert main([*(str(folder / w) if (folder / w).is_file() else w for w in entry["arguments"]), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    for path, value, relative, _ in entry["values"]:
        group, key = path.split(".")
        assert result[group][key] == (pytest.approx(value, rel=relative) if relative else value)
    assert result["through_line_fill"]


@pytest.mark.parametrize(
    "trial",
    [
        Trial(),
        DECAYING,
        month(8),
        replace(DECAYING, swing=0.3),
        replace(DECAYING, stops=((12, 20), (30.5, 31))),
        # No dose ever fills the line.
        replace(DECAYING, steps=((5, 20), (12, 4), (20, 12), (29, 0), (35, 30)), hours=46),
        Trial(25, 1.3, 0.004, 0.5, 200e3, rise=-150, flow=1500, steps=((12, 15), (45, 60), (80, 30)), hours=110),
        Trial(4, 2.2, 0.08, 0.15, 12e3, flow=120, steps=((1, 2), (3.5, 8), (6, 0)), hours=9, minutes_apart=0.25),
        Trial(length=2000, rise=0, minutes_apart=1),
        Trial(length=300, rise=0),
    ],
)
def test_a_log_gives_its_constants_back(trial):
    assert constants(trial) == truth(trial, 0.01)


@pytest.mark.parametrize("early", [0, 0.5, 0.95])
def test_hourly_rows_do_wherever_in_the_hour_the_dose_was_set(early):
    trial = replace(DECAYING, minutes_apart=60, steps=tuple((at - early, dose) for at, dose in DECAYING.steps))
    assert constants(trial) == truth(trial)


def test_pipes_of_two_bores_after_an_untreated_one():
    # The plug is followed here by slices of 100 m, each with the dose that was set when it passed the skid.
    bores, hours, flow = np.repeat([0.25, 0.35], [300, 400]), np.arange(0, 60, 0.1), 400
    volumes = np.pi / 4 * bores**2 * 100
    age, km = (np.cumsum(volumes) - volumes / 2) / flow, np.arange(700) / 10 + 0.05

    def dose(at):
        return np.select([at >= 40, at >= 22, at >= 6], [30.0, 12.0, 4.0])

    left = dose(hours[:, None] - age + 1e-9) * np.exp(-0.01 * km)
    slices = np.repeat([plain_drop(flow, bore, 100) for bore in (0.25, 0.35)], [300, 400])
    drop = plain_drop(flow, 0.3, 9000) + (1 - left / (9 + 1.6 * left)) @ slices
    drop += 420 * (flow / 900 / np.pi) ** 2 * (0.35**-4 - 0.3**-4)
    log = {"time": hours, "flow": np.full(hours.size, 400.0), "dose": dose(hours + 1e-9), "pressure_drop": drop / 1e5}
    line = project(pipe(0.3, 9000), injection(dose=1), pipe(0.25, 30_000), pipe(0.35, 40_000))
    assert constants(DECAYING, log, line) == truth(Trial(decay=0.01), 0.01)
    walls = {"outside_diameter": "400 mm", "wall": "75 mm", "sections": [{"from": "30 km", "wall": "25 mm"}]}
    line = project(pipe(0.3, 9000), injection(dose=1), pipe(None, 70_000, **walls))
    assert constants(DECAYING, log, line) == truth(Trial(decay=0.01), 0.01)


def test_a_timeline_given_as_a_log_returns_its_product():
    events = [{"at": f"{at} h", "injection": "Skid", "dose": f"{dose} ppm"} for at, dose in DECAYING.steps]
    timeline = {"duration": "72 h", "step": "10 min", "hold": "pressures", "events": events}
    line = injection("decaying", 0, name="Skid"), pipe(rise="60 m")
    found = run_timeline(result_of(project(*line, flow=None, inlet=60, solve_for="flow", timeline=timeline))).report
    hours = found.times / 3600
    dose = np.select([hours >= at for at, _ in DECAYING.steps[::-1]], [float(d) for _, d in DECAYING.steps[::-1]])
    log = {"time": hours, "flow": 3600 * found.flow, "dose": dose, "pressure_drop": np.full(hours.size, 57.0)}
    assert constants(DECAYING, log) == truth(Trial(decay=0.01), 0.01)


def test_a_timeline_through_two_bores_after_an_untreated_pipe_returns_its_product():
    # The flow follows the doses, so the two agree only if they put each front in the same place at the same time.
    events = [{"at": f"{at} h", "injection": "Skid", "dose": f"{dose} ppm"} for at, dose in DECAYING.steps]
    timeline = {"duration": "72 h", "step": "5 min", "hold": "pressures", "events": events}
    line = pipe(0.3, 9000), injection("decaying", 0, name="Skid"), pipe(0.25, 30_000), pipe(0.35, 40_000)
    tree = project(*line, flow=None, inlet=80, solve_for="flow", timeline=timeline)
    run = run_timeline(result_of(tree)).report
    assert run.flow.max() > 1.25 * run.flow.min()
    drop = (run.inlet - run.outlet) / 1e5
    log = {"time": run.times / 3600, "flow": 3600 * run.flow, "dose": run.doses[1], "pressure_drop": drop}
    assert constants(DECAYING, log, tree) == truth(Trial(decay=0.01), 0.01)


def test_a_product_records_where_it_was_tested_and_warns_elsewhere():
    product = fit(reduced_trial(DECAYING.project(), as_trial(DECAYING.log())), "decay").product
    assert (product["viscosity_range"], product["tested_length"]) == (["4 cSt", "4 cSt"], "84000 m")
    # 444 m³/h in 307 mm at 4 cSt is Re 127,900, and the flow swings by 2%.
    assert product["reynolds_range"] == pytest.approx([125_300, 130_400], rel=1e-3)

    def warns(length=84_000, viscosity="4 cSt"):
        fluid = {"kind": "custom", "density": "840 kg/m3", "viscosity": viscosity}
        tree = project(injection("own", 5), pipe(length=length), flow=444.0, fluid=fluid, products={"own": product})
        return "outside-range" in codes(result_of(tree))

    assert [warns(), warns(length=200_000), warns(viscosity="8 cSt")] == [False, True, True]


@pytest.mark.parametrize(("decay", "best"), [(0.012, {"decay"}), (0, {"saturating", "table"})])
def test_the_ranking_finds_decay_only_where_there_is_some(decay, best):
    trial = Trial(decay=decay)
    fits, _ = rank(reduced_trial(trial.project(), as_trial(Noise().on(trial.log(), np.random.default_rng(0)))))
    assert fits[0].model in best


@pytest.mark.parametrize("first_steps", [(), ((0, 0),)], ids=["still dosing", "just switched off"])
def test_liquid_from_before_the_log_counts_only_if_its_dose_is_known(first_steps):
    trial = replace(DECAYING, before=15, steps=(*first_steps, *DECAYING.steps))
    log = trial.log()
    uses = reduced_trial(trial.project(), as_trial(log)).readings.log.uses
    # The line holds 6218 m³, and the flow is near 450 m³/h.
    assert log["time"][uses == Use.UNKNOWN_DOSE].max() == pytest.approx(13.8, abs=0.2)
    assert constants(trial) == truth(trial, 0.01)
    assert constants(trial, dose_before="15 ppm") == truth(trial)
    assert "left out" not in said(trial, log, dose_before="15 ppm")


def test_a_long_gap_hides_what_was_injected_and_a_short_one_is_bridged():
    trial = replace(DECAYING, steps=((8, 5), (27, 40), (30, 5), (50, 20), (68, 10)), stops=((31, 33),), hours=86)
    log = without(without(trial.log(), 26, 34), 60, 62)
    assert constants(trial, log) == truth(trial, 0.01)
    assert "Gaps not bridged (1). 8.08 h from 25.92 h" in said(trial, log)
    assert "Gaps bridged (1). 2.08 h from 59.92 h" in said(trial, log)


def test_wild_cells_and_meters_at_rest_do_not_move_the_fit():
    trial, chance = replace(DECAYING, stops=((35, 39),)), np.random.default_rng(1)
    log = trial.log()
    log["flow"] += (log["flow"] == 0) * chance.normal(0, 3, log["flow"].size)
    log["dose"] += (log["dose"] == 0) * chance.normal(0, 0.04, log["flow"].size)
    log["pressure_drop"][[30, 200, 201, 500]] = 0, 99, 99, -4
    log["flow"][[150, 350, 650]], log["dose"][[250, 550, 700]] = (1e7, -5000, 9999), (-999, 1e9, 900)
    assert constants(trial, log) == truth(trial)
    assert all(f"left out: {why}" in said(trial, log) for why in ("stopped", "spike", "impossible"))


def test_rows_with_no_time_are_left_out_and_named():
    trial = as_trial(DECAYING.log())
    trial["columns"]["time"]["bad"] = list(range(100, 112))
    reduced = reduced_trial(DECAYING.project(), trial)
    assert fit(reduced, "decay").regression.values == truth(DECAYING)
    assert "time cannot be read: 101, 102" in reduced.readings.notes[-1]


def test_a_stretch_that_is_left_out_still_says_what_was_injected():
    log = DECAYING.log()
    log["pressure_drop"][(log["time"] >= 24) & (log["time"] <= 30)] = 55
    assert 24 <= rank(reduced_trial(DECAYING.project(), as_trial(log)))[0][0].stray_time / 3600 <= 30.3
    assert constants(DECAYING, log, left_out=[{"start": "24 h", "end": "30 h"}]) == truth(DECAYING)


def test_a_wrong_roughness_is_called_out_and_can_be_fitted():
    wrong = replace(DECAYING, roughness=0.01e-3)
    assert "DISAGREES" in said(wrong, DECAYING.log())
    assert constants(DECAYING, tree=wrong.project(), calibrate=True) == truth(DECAYING)


def test_a_filling_line_is_never_fitted_as_settled_in_silence():
    log = Trial().log()
    untimed = {key: values for key, values in log.items() if key != "time"}
    found = fit(reduced_trial(Trial().project(), as_trial(untimed)), "saturating")
    assert "may not have settled" in fit_warnings(found)[0].lead
    assert "A line fill takes 14 h" in said(Trial(), untimed)


def test_rows_at_which_a_summit_ran_slack_are_called_out():
    # 14 km of untreated friction is 9.5 bar, and with the outlet's 5 bar that holds 176 m. Dosed, it holds 148 m.
    tree = project(hills([[0, 0], [70, 160], [84, 0]]), flow=444.0)
    inlets = 4 + plain_drop(444) / 1e5 * np.array([1, 0.75, 0.72, 0.7])
    columns = {"flow": ("m3/h", [444] * 4), "dose": ("ppm", [0, 5, 10, 20])}
    columns |= {"inlet_pressure": ("barg", inlets.tolist()), "outlet_pressure": ("barg", [4] * 4)}
    reduced = reduced_trial(tree, {"columns": {key: {"unit": u, "values": v} for key, (u, v) in columns.items()}})
    assert reduced.runs_slack.tolist() == [False, True, True, True]
    assert fit_warnings(fit(reduced, "saturating"))[0].lead == "The line ran slack"


def test_a_row_read_too_soon_among_settled_ones_is_left_out():
    trial = Trial(steps=((1, 5), (25, 10), (49, 20), (73, 30)), hours=100, minutes_apart=60)
    log = {key: values[[0, 24, 48, 72, 75, 99]] for key, values in trial.log().items()}
    assert constants(trial, log) == truth(trial)
    assert "1 row left out: not settled" in said(trial, log)


def test_what_a_log_cannot_fix_is_refused():
    for trial, why in (
        (replace(DECAYING, steps=((8, 10),)), "2 or more different doses"),
        (replace(DECAYING, minutes_apart=240), "too far apart"),
    ):
        with pytest.raises(CannotFitError, match=why):
            constants(trial, Noise().on(trial.log(), np.random.default_rng(2)))
    with pytest.raises(InputError, match="--dose-before"):
        constants(Trial(before=5, hours=12))
    # Three readings in ten minutes on each day look like a log with long gaps.
    rows = (np.array([0, 300, 590, 860])[:, None] + np.arange(3)).ravel()
    daily = {key: values[rows] for key, values in Trial().log().items()}
    with pytest.raises(InputError, match="--settled"):
        constants(Trial(), daily)
    assert constants(Trial(), daily, settled=True) == truth(Trial())


@pytest.mark.parametrize(
    ("part", "name"),
    [
        (pump(name="Midway", head="100 m"), "Midway"),
        ({"kind": "valve", "name": "Block 3", "k": 2}, "Block 3"),
        ({"kind": "delivery", "flow": "50 m3/h"}, r"delivery \(element 2"),
        ({"kind": "receipt", "flow": "50 m3/h"}, "receipt"),
        ({"kind": "heater", "temperature": "50 °C"}, "heater"),
        (pipe(name="Sea leg", heat={"ambient": "5 °C", "u_value": "2 W/(m²·K)"}), "heat loss in its pipe .Sea leg"),
    ],
)
def test_what_a_trial_cannot_allow_for_is_refused_by_name(part, name):
    with pytest.raises(InputError, match=name):
        constants(Trial(), tree=project(pipe(), part, pipe(), fluid=WATER))


def test_a_us_export_over_a_clock_change_newest_first(tmp_path, capsys):
    rows = []
    for written_at, flow, injected, inlet, outlet in as_export(DECAYING.log(), datetime(2026, 10, 31, 12)):
        moment = datetime.strptime(written_at, "%d-%b-%y %H:%M:%S")
        moment -= timedelta(hours=moment >= datetime(2026, 11, 1, 2))
        values = float(flow) / 0.158987, float(injected) * 24 / 3.78541, float(inlet) * 14.5038, float(outlet) * 14.5038
        rows.append(f"{moment:%m/%d/%Y},{moment:%I:%M %p}," + ",".join(f"{value:.2f}" for value in values))
    headings = "Date,Time,Flow (bbl/h),DRA injection rate (gal/d),Inlet pressure (psig),Outlet pressure (psig)"
    (tmp_path / "log.csv").write_text("\n".join([headings, *rows[::-1]]))
    files = str(written(tmp_path, DECAYING.project())), str(tmp_path / "log.csv")
    assert main(["fit", *files, "--model", "best", "--json"]) == 2
    assert "--product-density" in capsys.readouterr().err
    assert main(["fit", *files, "--model", "best", "--product-density", "7.6 lb/gal", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["parameters"], result["product"]["dose_basis"]) == (truth(DECAYING), "product-volume")
    assert "clock went back" in " ".join(result["notes"])


def test_a_product_starts_at_the_trials_conditions():
    tree = replace(DECAYING, flow=300, roughness=0.2e-3).project(max_pressure="95 barg")
    trial = as_trial(DECAYING.log(), name="March trial", calibrate=True)
    tree = with_design(tree, trial, fit(reduced_trial(tree, trial), "decay"), Display("oilfield"))
    (skid,) = calculate(read_case(tree, 1)).operation.case.injections.values()
    assert (skid.dose, skid.additive.name) == (pytest.approx(10, rel=0.005), "March trial")
    true_inlet = 4 + DECAYING.lift + DECAYING.untreated([444])[0] * (1 - DECAYING.reduction(10))
    assert read_case(tree, 1).inlet.pressure == pytest.approx(1e5 * true_inlet + 101_325, rel=0.01)


@pytest.mark.parametrize(
    "name", ["8 settled rows, roughness from 1 more", "Log with decay, that drift, roughness fitted"]
)
def test_the_intervals_cover(name):
    """A short run, which catches a gross fault. The validation page has the long one."""
    counts = intervals.counts(intervals.SCENARIOS[name], 40, seed=1)
    assert min(counts.values()) >= binom.ppf(0.005, 40, 0.95)


def test_the_recorded_coverage_is_honest_and_on_the_validation_page():
    record = json.loads(intervals.RECORD.read_text("utf-8"))
    assert list(record) == list(intervals.SCENARIOS)
    shares = [count / row["fitted"] for row in record.values() for key, count in row.items() if key != "fitted"]
    assert min(shares) >= 0.92
    assert max(shares) <= 0.98
    assert intervals.intervals() in (CASES.parents[1] / "docs" / "validation.md").read_text("utf-8")


def test_the_example_is_what_its_script_writes():
    assert make_example_log.EXPORT.read_text("utf-8") == make_example_log.example_export()
