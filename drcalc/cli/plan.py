"""The command plan."""

from __future__ import annotations

import argparse
import json

from drcalc.errors import FieldError
from drcalc.fields.reader import Reader
from drcalc.project.build import read_additive
from drcalc.project.calculated import calculated
from drcalc.project.faults import explained
from drcalc.report.blocks import remark
from drcalc.report.plain_text import as_plain_text
from drcalc.report.trials.plan import plan_as_json, plan_blocks, plan_headline
from drcalc.trials.line import named_case_index, trial_line
from drcalc.trials.plan import PlanSpec, plan_trial
from drcalc.units.display import Display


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
