"""The command line. It loads no Qt."""

from __future__ import annotations

import argparse
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path

from drcalc.cli.streams import safe_printing
from drcalc.errors import InputError
from drcalc.project.text_files import SaveError
from drcalc.threads import use_one_thread
from drcalc.units.kinds import UNIT_SETS
from drcalc.version import __version__

TOPICS = (
    *("result", "line-ups", "checks", "pipe", "line", "pumps", "dosing", "upsets", "timeline"),
    *("cost", "compare", "cases"),
)
TABLE_KINDS = ("profile", "pump", "dose-curve", "dose-curves", "viscosity", "trial")


def _add_reading_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true")
    command.add_argument("--sheet", metavar="NAME", help="of a workbook, or a route of a KML or GPX file")
    command.add_argument("--decimal", choices=(".", ","), help="the decimal mark, where the numbers leave it open")
    command.add_argument(
        "--column",
        nargs=3,
        action="append",
        metavar=("KEY", "HEADING", "UNIT"),
        help="take this column, such as: flow FT101.PV m3/h; may be repeated",
    )
    command.add_argument("--skip-bad-rows", action="store_true", help="leave out, and list, rows that cannot be read")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="drcalc", description="Drag-reducing additives in liquid pipelines.")
    parser.add_argument("--version", action="version", version=f"drcalc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    units = "for what is shown (default: metric; on a sheet, those that the project was saved with)"

    def command(name: str, module: str, help: str, *, project: bool = True) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        subparser.set_defaults(module=module)
        if project:
            subparser.add_argument("project", type=Path, help="a project file, or a sheet that carries one")
        subparser.add_argument("--units", choices=UNIT_SETS, default="metric", help=units)
        return subparser

    run = command("run", "run", "calculate every case")
    run.add_argument("--json", action="store_true", help="print the results as JSON, in SI")
    run.add_argument("--upsets", action="store_true", help="add the upsets: shut in, each skid, all skids, shortfall")
    run.add_argument("--strict", action="store_true", help="exit with 1 where a verdict is fail too")
    report = command("report", "run", "write the calculation sheet")
    report.add_argument("-o", "--output", type=Path, required=True, metavar="SHEET.pdf")
    contents = "full", "summary", "card", "pump", "line-ups"
    whose = "card: for the operator; pump: a data sheet for the vendor; line-ups: a table for the control room"
    report.add_argument("--content", choices=contents, default="full", help=whose)
    report.add_argument("--appendix", action="store_true", help="add all the working, more charts, and the profiles")
    report.set_defaults(units=None)
    report.add_argument("--studies", action="store_true", help="add the velocity profiles and the other additives")
    report.add_argument("--paper", choices=("a4", "letter"), help="default: the project's, or A4")
    report.add_argument("--case", action="append", metavar="NAME", help="only this case; may be repeated")
    study = command("study", "study", "print the tables of one tab of the window")
    study.add_argument("topic", choices=TOPICS)
    sweep = command("sweep", "study", "step one input through a range")
    sweep.add_argument("input", help="its place in the case, such as flow or line.1.length")
    sweep.add_argument("ends", nargs=2, metavar="END", help='such as "300 m3/h" "600 m3/h"')
    sweep.add_argument("--steps", type=int, default=11)
    for subparser in (study, sweep):
        subparser.add_argument("--case", metavar="NAME", help="default: the first")
        subparser.add_argument("-o", "--output", type=Path, metavar="TABLES.xlsx", help="also write .xlsx or .csv")
        subparser.add_argument("--plain-csv", action="store_true", help="commas and decimal points, in every region")
    fit = command("fit", "fit", "fit an additive to readings taken on the line of the first case")
    fit.add_argument("readings", type=Path, help="CSV, TSV, xlsx, xls or ods")
    fit.add_argument("--model", required=True, metavar="NAME", help="a model, or best to rank them all")
    _add_reading_options(fit)
    fit.add_argument("--calibrate", action="store_true", help="take the roughness from the zero-dose rows")
    fit.add_argument("--scale-to", nargs=2, metavar=("BORE", "ROUGHNESS"), help="carry the readings to another pipe")
    for option in ("--dose-basis", "--product-density", "--flow-uncertainty", "--pressure-uncertainty"):
        fit.add_argument(option, metavar="VALUE", help="as in a project's trial")
    fit.add_argument("--dose-before", metavar="DOSE", help="the dose that filled the line at the log's first row")
    fit.add_argument("--settled", action="store_true", help="take every row as settled, whatever its time")
    fit.add_argument("--leave-out", nargs=2, action="append", metavar=("FROM", "TO"), help='such as "56 h" "59 h"')
    plan = command("plan", "fit", "plan a trial: the doses, how long to hold each, the product and the pressures")
    plan.add_argument("--case", metavar="NAME", help="default: the first")
    plan.add_argument("--additive", metavar="ID", help="the product to expect (default: the line's own)")
    plan.add_argument("--flow", metavar="VALUE", help="default: the case's")
    plan.add_argument("--highest-dose", metavar="VALUE", help="default: the top of the product's range")
    plan.add_argument("--steps", metavar="COUNT", help="how many doses to try (default: 4)")
    plan.add_argument("--json", action="store_true")
    table = command("table", "table", "show how a file is read", project=False)
    table.add_argument("kind", choices=TABLE_KINDS)
    table.add_argument("file", type=Path, help="CSV, TSV, xlsx, xls or ods; for a profile, KML, KMZ or GPX too")
    _add_reading_options(table)
    additives = command("additives", "study", "list the catalogue, or show one record", project=False)
    additives.add_argument("id", nargs="?")
    recipe = command("recipe", "study", "the strength of a batch, or what to weigh into it", project=False)
    for option in ("--volume", "--dose", "--mass", "--stock", "--density"):
        recipe.add_argument(option, metavar="VALUE", help="with its unit")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    use_one_thread()
    with safe_printing():
        options = _parser().parse_args(arguments)
        try:
            status: int = getattr(importlib.import_module(f"drcalc.cli.{options.module}"), options.command)(options)
        except (InputError, SaveError) as error:
            print(f"drcalc: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            return 130
    return status
