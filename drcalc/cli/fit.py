"""The command fit."""

from __future__ import annotations

import argparse
import json
from typing import Any

from drcalc.cli.table import read_with_options
from drcalc.errors import FieldError, InputError, quoted
from drcalc.fields.reader import Reader
from drcalc.project.calculated import calculated
from drcalc.project.faults import explained
from drcalc.project.tree import Tree
from drcalc.report.blocks import Block, remark
from drcalc.report.plain_text import as_plain_text
from drcalc.report.trials.fits import fit_blocks, fit_notes, fit_warnings, ranking_table
from drcalc.report.trials.log import log_remarks
from drcalc.report.trials.readings import likely_causes, reduced_blocks, trial_remarks
from drcalc.report.trials.scale_up import scale_up_blocks
from drcalc.report.trials.viscosity import viscosity_blocks
from drcalc.tables.columns import TRIAL, VISCOSITIES
from drcalc.tables.values import Numbers
from drcalc.trials import fitting
from drcalc.trials.forms import FORMS
from drcalc.trials.importing import trial_of
from drcalc.trials.intake import reduced_trial
from drcalc.trials.reduction import Reduced
from drcalc.trials.regression import CannotFitError, Regression
from drcalc.trials.scale_up import TargetSpec, read_target
from drcalc.trials.viscosity import VISCOSITY_LAWS, fit_viscosity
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


def _constants(model: str, regression: Regression) -> dict[str, Any]:
    found = {"model": model, "parameters": regression.values, "intervals": regression.intervals}
    return found | {"readings_used": regression.residuals.size}


def _viscosity(table: Numbers, model: str) -> Output:
    found = fit_viscosity(table, model)
    errors = {
        "rms_error_pct": 100 * found.error,
        "leave_one_out_error_pct": found.left_out_error and 100 * found.left_out_error,
    }
    values = _constants(model, found.regression) | errors | {"notes": table.notes}
    return values, [remark("Table", " ".join(table.notes)), *viscosity_blocks(found)]


def _reduced(tree: Tree, table: Numbers, options: argparse.Namespace) -> Reduced:
    trial = {key: getattr(options, key) for key in _TRIAL_KEYS if getattr(options, key)} | trial_of(table)
    trial["left_out"] = [{"start": start, "end": end} for start, end in options.leave_out or []]
    try:
        return reduced_trial(tree, trial)
    except FieldError as error:
        flags = {key: f"--{key.replace('_', '-')}" for key in _TRIAL_KEYS} | {"left_out": "--leave-out"}
        raise InputError(
            "; ".join(f"{flags.get(str(f.path[0]), f.path[0])}: {f.reason}" for f in error.faults)
        ) from None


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
        found = _best(reduced, blocks) if options.model == "best" else fitting.fit(reduced, options.model)
    except CannotFitError as error:
        left_out = [said.lead for said in log_remarks(reduced.readings) if "left out" in said.lead]
        raise CannotFitError("; ".join([str(error), *left_out, *likely_causes(reduced)])) from None
    blocks += fit_blocks(found)
    if options.scale_to:
        typed = dict(zip(("bore", "roughness"), options.scale_to, strict=True))
        try:
            blocks += scale_up_blocks(reduced, read_target(Reader(TargetSpec(**typed))))
        except FieldError as error:
            raise explained(typed, error, "--scale-to") from None
    remarks = [*fit_warnings(found), *trial_remarks(reduced).remarks]
    values = _constants(found.model, found.regression) | {
        "rms_error_pct": 100 * found.error,
        "leave_one_out_error_pct": found.left_out_error and 100 * found.left_out_error,
        "residuals_pct": (100 * found.residuals).tolist(),
        "rows_used": found.data.readings.row_count,
        "through_line_fill": reduced.readings.contents is not None,
        "line_fill_s": reduced.readings.fill_time,
        "roughness_m": reduced.flow.duct.roughness,
        "product": found.product,
        "notes": [f"{said.lead}. {display.say(said.text)}".lstrip(". ") for said in remarks] + fit_notes(found),
    }
    return values, blocks
