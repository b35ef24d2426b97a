"""The commands that print tables: study, sweep, additives and recipe."""

from __future__ import annotations

import argparse
from collections.abc import Iterable

from drcalc.additives.catalogue import catalogue_additive, catalogue_entries
from drcalc.cli.run import case_index, exit_status
from drcalc.errors import FieldError, InputError, quoted
from drcalc.fields.reader import Reader
from drcalc.project.build import read_additive
from drcalc.project.calculated import calculated
from drcalc.project.faults import explained
from drcalc.report.blocks import Block, remark
from drcalc.report.csv_marks import PLAIN
from drcalc.report.export import export
from drcalc.report.pages import recipe as recipes
from drcalc.report.pages import sweep as sweeps
from drcalc.report.pages.additive_page import record_table
from drcalc.report.pages.cases import cases_side_by_side
from drcalc.report.pages.topics import topic_blocks
from drcalc.report.plain_text import as_plain_text
from drcalc.report.summary import headline
from drcalc.report.table import Column, Table
from drcalc.report.view import View
from drcalc.studies.sweep import sweepable
from drcalc.units import kinds
from drcalc.units.display import Display, span


def _show(blocks: Iterable[Block], display: Display, options: argparse.Namespace) -> None:
    blocks = list(blocks)
    print(as_plain_text(blocks, display))
    if options.output:
        tables = [block for block in blocks if isinstance(block, Table)]
        export(options.output, tables, display, PLAIN if options.plain_csv else None)


def study(options: argparse.Namespace) -> int:
    tree, results = calculated(options.project)
    result = results[case_index(tree, options.case)]
    display = Display(options.units, atmosphere=result.case.atmosphere)
    if options.topic == "cases":
        _show(cases_side_by_side(tree, display), display, options)
        return exit_status(results)
    blocks = topic_blocks(options.topic, View(tree, result, display))
    _show([remark(result.case.name, headline(result)), *blocks], display, options)
    return exit_status([result])


def sweep(options: argparse.Namespace) -> int:
    tree, results = calculated(options.project)
    index = case_index(tree, options.case)
    inputs = sweepable(tree, index)
    if options.input not in inputs:
        raise InputError(f"{quoted(options.input)} is not an input of this case; use {', '.join(list(inputs)[:60])}")
    display = Display(options.units, atmosphere=results[index].case.atmosphere)
    _show(sweeps.sweep(tree, index, inputs[options.input], options.ends, options.steps), display, options)
    return 0


def additives(options: argparse.Namespace) -> int:
    if options.id:
        table = record_table(read_additive({}, options.id))
    else:
        catalogue = map(catalogue_additive, catalogue_entries())
        rows = [(additive.id, additive.name, span(*additive.doses, kinds.DOSE, 4)) for additive in catalogue]
        table = Table("Catalogue", (Column("Id"), Column("Name"), Column("Tested doses")), rows)
    print(as_plain_text([table], Display(options.units)))
    return 0


def recipe(options: argparse.Namespace) -> int:
    typed = {key: getattr(options, key) for key in recipes.RecipeSpec.model_fields}
    try:
        table = recipes.recipe(Reader(recipes.RecipeSpec(**typed)))
    except FieldError as error:
        raise explained(typed, error, "recipe") from None
    print(as_plain_text([table], Display(options.units)))
    return 0
