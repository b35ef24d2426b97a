"""The commands fit and plan."""

from __future__ import annotations

import argparse
import json
from typing import Any

from drcalc.cli.table import read_with_options
from drcalc.errors import FieldError, InputError, quoted
from drcalc.fields.reader import Reader
from drcalc.project.build import read_additive
from drcalc.project.calculated import calculated
from drcalc.project.faults import explained
from drcalc.project.tree import Tree
from drcalc.report.blocks import Block, remark
from drcalc.report.plain_text import as_plain_text
from drcalc.report.trials.fits import fit_blocks, fit_notes, fit_warnings, ranking_table, viscosity_blocks
from drcalc.report.trials.log import log_remarks
from drcalc.report.trials.plan import plan_as_json, plan_blocks, plan_headline
from drcalc.report.trials.readings import likely_causes, reduced_blocks, trial_remarks
from drcalc.report.trials.scale_up import scale_up_blocks
from drcalc.tables.columns import TRIAL, VISCOSITIES
from drcalc.tables.values import Numbers
from drcalc.trials import fitting
from drcalc.trials.forms import FORMS
from drcalc.trials.importing import trial_of
from drcalc.trials.intake import reduced_trial
from drcalc.trials.line import named_case_index, trial_line
from drcalc.trials.plan import PlanSpec, plan_trial
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError
from drcalc.trials.scale_up import TargetSpec, read_target
from drcalc.trials.viscosity import VISCOSITY_LAWS, ViscosityFit, fit_viscosity
from drcalc.units.display import Display

_TRIAL_KEYS = (
    "dose_basis",
    "product_density",
    "flow_uncertainty",
    "pressure_uncertainty",
    "dose_before",
    "settled",
    "calibrate",
)
Output = tuple[dict[str, Any], list[Block]]


def fit(options: argparse.Namespace) -> int:
    known = [*FORMS, "best", *VISCOSITY_LAWS]
    if options.model not in known:
        raise InputError(f"there is no model {quoted(options.model)}; use {', '.join(known)}")
    tree, display = calculated(options.project)[0], Display(options.units)
    is_viscosity = options.model in VISCOSITY_LAWS
    table = read_with_options(options, options.readings, VISCOSITIES if is_viscosity else TRIAL)
    try:
        values, blocks = _viscosity(table, options.model) if is_viscosity else _additive(tree, table, options, display)
    except CannotFitError as error:
        raise InputError(f"{options.readings}: the model {options.model} is refused: {error}") from None
    except InputError as error:
        raise InputError(f"{options.readings}: {error}") from None
    print(json.dumps(values, indent=1, allow_nan=False) if options.json else as_plain_text(blocks, display))
    return 0


def _as_json(model_fit: fitting.Fit | ViscosityFit) -> dict[str, Any]:
    """What every kind of fit has."""
    return {
        "model": model_fit.model,
        "parameters": model_fit.regression.values,
        "intervals": model_fit.regression.intervals,
        "readings_used": model_fit.regression.residuals.size,
        "rms_error_pct": 100 * model_fit.error,
        "leave_one_out_error_pct": model_fit.left_out_error and 100 * model_fit.left_out_error,
    }


def _viscosity(table: Numbers, model: str) -> Output:
    law_fit = fit_viscosity(table, model)
    values = _as_json(law_fit) | {"notes": table.notes}
    return values, [remark("Table", " ".join(table.notes)), *viscosity_blocks(law_fit)]


def _reduced(tree: Tree, table: Numbers, options: argparse.Namespace) -> Reduced:
    trial = {key: getattr(options, key) for key in _TRIAL_KEYS if getattr(options, key)} | trial_of(table)
    trial["left_out"] = [{"start": start, "end": end} for start, end in options.leave_out or []]
    try:
        return reduced_trial(tree, trial)
    except FieldError as error:
        flags = {key: f"--{key.replace('_', '-')}" for key in _TRIAL_KEYS} | {"left_out": "--leave-out"}
        reasons = (f"{flags.get(str(fault.path[0]), fault.path[0])}: {fault.reason}" for fault in error.faults)
        raise InputError("; ".join(reasons)) from None


def _best(reduced: Reduced, blocks: list[Block]) -> fitting.Fit:
    fits, refused = fitting.rank(reduced)
    if not fits:
        raise CannotFitError("; ".join(f"{model}: {why}" for model, why in refused.items()))
    blocks.append(ranking_table(fits, refused))
    return fits[0]


def _additive(tree: Tree, table: Numbers, options: argparse.Namespace, display: Display) -> Output:
    reduced = _reduced(tree, table, options)
    # A log has too many readings to print.
    blocks: list[Block] = [*reduced_blocks(reduced)] if reduced.readings.counts is None else [trial_remarks(reduced)]
    try:
        model_fit = _best(reduced, blocks) if options.model == "best" else fitting.fit(reduced, options.model)
    except CannotFitError as error:
        left_out = [said.lead for said in log_remarks(reduced.readings) if "left out" in said.lead]
        raise CannotFitError("; ".join([str(error), *left_out, *likely_causes(reduced)])) from None
    blocks += fit_blocks(model_fit)
    if options.scale_to:
        typed = dict(zip(("bore", "roughness"), options.scale_to, strict=True))
        try:
            blocks += scale_up_blocks(reduced, read_target(Reader(TargetSpec(**typed))))
        except FieldError as error:
            raise explained(typed, error, "--scale-to") from None
    remarks = [*fit_warnings(model_fit), *trial_remarks(reduced).remarks]
    values = _as_json(model_fit) | {
        "residuals_pct": (100 * model_fit.residuals).tolist(),
        "rows_used": model_fit.data.readings.row_count,
        "through_line_fill": reduced.readings.contents is not None,
        "line_fill_s": reduced.readings.fill_time,
        "roughness_m": reduced.flow.duct.roughness,
        "product": model_fit.product,
        "notes": [f"{said.lead}. {display.say(said.text)}".lstrip(". ") for said in remarks] + fit_notes(model_fit),
    }
    return values, blocks


def plan(options: argparse.Namespace) -> int:
    tree = calculated(options.project)[0]
    line = trial_line(tree, named_case_index(tree, options.case))
    additive = read_additive(tree, options.additive) if options.additive else None
    typed = {key: getattr(options, key) for key in PlanSpec.model_fields if getattr(options, key)}
    try:
        trial_plan = plan_trial(line, additive, Reader(PlanSpec(**typed)))
    except FieldError as error:
        raise explained(typed, error, "an option") from None
    if options.json:
        print(json.dumps(plan_as_json(trial_plan), indent=1, allow_nan=False))
    else:
        blocks = [remark("Trial plan", plan_headline(trial_plan)), *plan_blocks(trial_plan)]
        print(as_plain_text(blocks, Display(options.units, atmosphere=line.atmosphere)))
    return 0
