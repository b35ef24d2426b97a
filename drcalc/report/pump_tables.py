"""The tables of the pump stations."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.line.elements.pump import PumpResult
from drcalc.line.operation import Operation
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.report.summary import percent
from drcalc.report.table import Table, figures, rows_by_label
from drcalc.units import kinds
from drcalc.units.convert import find_unit, from_base
from drcalc.units.display import Amount, Cell, amount

_SIDE_BY_SIDE = 4


def next_motor(station: PumpResult, unit: str) -> float | None:
    """In watts, from NEMA's sizes for "hp" and else from IEC's. None over the largest."""
    next_size = next_nema_motor if unit == "hp" else next_iec_motor
    return next_size(station.motor_needed) if station.motor_needed else None


def _motor(station: PumpResult, unit: str) -> Cell:
    """The standards list their sizes in kW and in hp, whatever units are shown."""
    watts = next_motor(station, unit)
    return Amount(from_base(watts, find_unit(unit, kinds.POWER), kinds.POWER), digits=3) if watts else None


def _pump_cells(station: PumpResult) -> dict[str, Cell]:
    pump, curve = station.pump, station.pump.curve
    viscous = curve.viscous if curve and curve.viscous and curve.viscous.efficiency < 1 else None
    several = f"{pump.parallel} parallel × {pump.series} in series" if pump.parallel * pump.series > 1 else None
    return {
        "Pumps": several if pump.is_running else "switched off",
        "Flow, each": Amount(station.flow_each, kinds.FLOW),
        "Head": Amount(station.head, kinds.HEAD),
        "Speed": amount(pump.speed if pump.is_running else None, kinds.SPEED),
        "Impeller trim": percent(curve.trim) if curve and curve.trim != 1 else None,
        "Suction": Amount(station.suction, kinds.PRESSURE, 3),
        "Discharge": Amount(station.discharge, kinds.PRESSURE, 3),
        "Throttled": amount(station.let_down if station.let_down > 1 else None, kinds.PRESSURE_DROP, 3),
        "Efficiency": percent(station.efficiency),
        "Share of best-efficiency flow": percent(station.share_of_best_flow),
        "Viscous correction: B": amount(float(viscous.b) if viscous else None, digits=3),
        "Viscous factor on flow": amount(float(viscous.flow) if viscous else None, digits=3),
        "Viscous factor on efficiency": amount(float(viscous.efficiency) if viscous else None, digits=3),
        "Hydraulic power": Amount(station.hydraulic_power, kinds.POWER),
        "Shaft power": amount(station.shaft_power, kinds.POWER),
        "Electrical power": amount(station.electrical_power if pump.drive_efficiency < 1 else None, kinds.POWER),
        "Motor load": percent(station.motor_load),
        "Motor margin": percent(pump.motor_margin if station.motor_needed else None),
        "Motor power needed, each": amount(station.motor_needed, kinds.POWER),
        "Next IEC motor, each (kW)": _motor(station, "kW"),
        "Next NEMA motor, each (hp)": _motor(station, "hp"),
        "NPSH available": Amount(station.npsh_available, kinds.HEAD, 3),
        "NPSH required": amount(station.npsh_required, kinds.HEAD, 3),
    }


def pump_tables(operation: Operation, untreated: Operation | None = None) -> Iterator[Table]:
    """One pump has a column with no DRA. Several have rows for their head and motor with none."""
    note = "Head and powers are the whole station's. Motors are sized for this duty: check them at run-out too."
    if untreated and untreated.case.flow != operation.case.flow:
        note += " With no DRA the pumps run at the untreated line's own, lower, flow."
    if untreated and len(operation.pumps) == 1:
        (index, pump), *_ = operation.pumps.items()
        rows = rows_by_label([_pump_cells(untreated.pumps[index]), _pump_cells(pump)])
        yield figures(pump.pump.name, ["No DRA", "With DRA"], rows, note)
        return
    places = list(operation.pumps)
    for start in range(0, len(places), _SIDE_BY_SIDE):
        some = places[start : start + _SIDE_BY_SIDE]
        cells = [_with_untreated(operation.pumps[i], untreated.pumps[i] if untreated else None) for i in some]
        yield figures("Pumps", [operation.pumps[index].pump.name for index in some], rows_by_label(cells), note)


def _with_untreated(treated: PumpResult, untreated: PumpResult | None) -> dict[str, Cell]:
    cells, others = {}, _pump_cells(untreated) if untreated else {}
    for label, cell in _pump_cells(treated).items():
        cells[label] = cell
        if label in ("Head", "Motor power needed, each") or label.startswith("Next"):
            name, bracket, unit = label.partition(" (")
            cells[f"{name}, no DRA{bracket}{unit}"] = others.get(label)
    return cells
