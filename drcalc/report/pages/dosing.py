"""What the operator needs: rates, stock and set points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from drcalc.additives.record import DOSE_BASES
from drcalc.line.case import FINDS_DOSES
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.operation import Operation
from drcalc.physics.constants import YEAR
from drcalc.physics.mixtures import additive_for_batch
from drcalc.report.blocks import Block, remark
from drcalc.report.pages.upsets import upsets_table, worth_showing
from drcalc.report.summary import injection_rate, percent
from drcalc.report.table import Column, Table, figures, rows_by_label
from drcalc.report.view import View
from drcalc.units import kinds
from drcalc.units.convert import to_base
from drcalc.units.display import Amount, Cell, Display, amount

MONTH = YEAR / 12
_SIDE_BY_SIDE = 4


def dosing(view: View) -> Iterator[Block]:
    operation = view.operation
    if not operation.injections:
        yield remark("Dosing", "The line has no injection. Add one to see its rates.")
        return
    places = list(operation.injections)
    for start in range(0, len(places), _SIDE_BY_SIDE):
        yield _skids_table(view, places[start : start + _SIDE_BY_SIDE])
    dosed = {index: point for index, point in operation.injections.items() if point.injection.dose > 0}
    chosen = [point for index, point in dosed.items() if index == view.element or len(dosed) <= _SIDE_BY_SIDE]
    for point in chosen or list(dosed.values())[:1]:
        yield from rate_tables(operation, point, view.display)
    trips = [upset for upset in view.upsets if upset.kind in ("skid", "all-skids")]
    if worth_showing(trips):
        yield replace(upsets_table(trips), title="If dosing stops")


def _skid_cells(view: View, place: int) -> dict[str, Cell]:
    operation, display = view.operation, view.display
    point, mean = operation.injections[place], view.result.mean_injections[place]
    injection, volume = point.injection, point.volume_rate
    is_made_up = injection.stock and not injection.by_volume
    batch = injection.tank_volume or to_base(1000.0, display.unit(kinds.VOLUME), kinds.VOLUME)
    mass = additive_for_batch(injection.stock or 0, batch * operation.case.liquid.density)
    # What is solved for is to be set, so it is rounded up, as it is in the answer.
    side: Literal["up", "nearest"] = "up" if operation.case.solve_for in FINDS_DOSES else "nearest"
    return {
        "Additive": injection.additive.name,
        "Dose": Amount(injection.dose, kinds.DOSE, 3, side),
        "Dose is of": DOSE_BASES[injection.additive.dose_basis],
        "At a flow of": Amount(point.flow_before, kinds.FLOW),
        "Master solution": amount(injection.stock, kinds.DOSE),
        "Injection rate": None if volume is None else Amount(volume, kinds.SKID_FLOW, 3, side),
        "Stroke setting": percent(point.stroke),
        "Use in a day": None if mean.volume_rate is None else Amount(mean.volume_rate, kinds.DAILY_USE, 4, "up"),
        "Use by mass": Amount(mean.mass_rate, kinds.MASS_FLOW, 4, "up"),
        "Use in a month of 730 h": amount(mean.volume_rate and mean.volume_rate * MONTH, kinds.VOLUME),
        "Mass in a month": Amount(mean.mass_rate * MONTH, kinds.MASS),
        "One tote or tank lasts": amount(mean.tank_lasts, kinds.DAYS, 3),
        "Totes or tanks a month": amount(MONTH / mean.tank_lasts if mean.tank_lasts else None, digits=3),
        "Time to treat its stretch of line": Amount(point.time_to_treat, duration_kind(point.time_to_treat), 3),
        "A batch of master solution": Amount(batch, kinds.VOLUME) if is_made_up else None,
        "Additive to weigh into it": Amount(mass, kinds.MASS) if is_made_up else None,
    }


def _skids_table(view: View, places: list[int]) -> Table:
    skids = [view.operation.injections[place] for place in places]
    rows = rows_by_label([_skid_cells(view, place) for place in places])
    note = ""
    if any(point.volume_rate is None for point in skids):
        note = "For a rate by volume, give the strength of a master solution, or the density of a neat product."
    elif any(point.injection.tank_volume is None for point in skids):
        note = "Enter the volume of a tote or tank at the injection to count them."
    if period := view.result.period_shown:
        note = f"The rate is that of {period}, and the use is over the whole day. {note}".strip()
    names = [point.injection.name for point in skids]
    return figures("Skids", names, rows, note) if len(skids) > 1 else figures(names[0], [""], rows, note)


def duration_kind(seconds: float) -> kinds.Kind:
    return kinds.HOURS if seconds > 600 else kinds.TIME


def round_values(middle: float, fraction: float, reach: int) -> list[float]:
    """Round steps of about `fraction` of `middle` on each side of it, and `middle` itself."""
    decade = 10.0 ** math.floor(math.log10(middle * fraction))
    step = max(size * decade for size in (1, 2, 5) if size * decade <= middle * fraction * (1 + 1e-9))
    steps = (round(middle / step) + np.arange(-reach, reach + 1)) * step
    return sorted([middle, *(value for value in steps.tolist() if value > 0 and abs(value / middle - 1) > 0.005)])


def round_flows(middle: float, fraction: float, reach: int, display: Display) -> list[float]:
    """They are round in the unit that is shown."""
    shown = round_values(display.convert(middle, kinds.FLOW), fraction, reach)
    return [to_base(flow, display.unit(kinds.FLOW), kinds.FLOW) for flow in shown]


def rate_tables(operation: Operation, point: InjectionResult, display: Display) -> Iterator[Table]:
    """The rate for each flow and dose near the duty; and the stroke, where the skid's capacity is known."""
    injection, kind = point.injection, injection_rate(point).kind
    flows = round_flows(point.flow_before, 0.15, 4, display)
    doses = [dose for dose in round_values(injection.dose, 0.35, 2) if dose < (injection.stock or math.inf)]
    pairs = ([injection.rates(flow, dose, operation.case.liquid.density) for dose in doses] for flow in flows)
    rates = [[mass if volume is None else volume for mass, volume in row] for row in pairs]

    def table(title: str, kind: kinds.Kind, digits: int, cells: Sequence[Sequence[Cell]], note: str = "") -> Table:
        heads = (Column(display.say(Amount(dose, kinds.DOSE, 3, "up")), kind, digits) for dose in doses)
        rows = [(flow, *row) for flow, row in zip(flows, cells, strict=True)]
        return Table(f"{title}: {injection.name}", (Column("Flow", kinds.FLOW, 4), *heads), rows, note)

    note = "The rate that gives each dose. It does not say that the line can carry each flow."
    yield table("Injection rate", kind, 4, rates, note)
    if point.stroke is not None and (capacity := injection.skid_capacity):
        strokes = [["over" if rate > capacity else rate / capacity for rate in row] for row in rates]
        yield table("Stroke setting", kinds.FRACTION, 3, strokes)
