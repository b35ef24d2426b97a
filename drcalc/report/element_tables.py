"""Tables of the pumps, valves, deliveries, receipts and heaters."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.line.elements import Delivery
from drcalc.line.results import Operation, PumpResult
from drcalc.physics.motors import next_iec_motor, next_nema_motor
from drcalc.report.places import distance_kind
from drcalc.report.summary import percent
from drcalc.report.table import Column, Table, figures, without_empty_columns
from drcalc.units import kinds
from drcalc.units.convert import find_unit, from_base
from drcalc.units.display import Amount, Cell, amount

_SIDE_BY_SIDE = 4


def _motor(found: PumpResult, unit: str) -> Cell:
    """The standards list their sizes in kW and in hp, whatever units are shown. None over the largest."""
    if not found.motor_needed:
        return None
    watts = (next_iec_motor if unit == "kW" else next_nema_motor)(found.motor_needed)
    return Amount(from_base(watts, find_unit(unit, kinds.POWER), kinds.POWER), digits=3) if watts else None


def _pump_cells(found: PumpResult) -> dict[str, Cell]:
    pump, curve = found.pump, found.pump.curve
    viscous = curve.viscous if curve and curve.viscous and curve.viscous.efficiency < 1 else None
    several = f"{pump.parallel} parallel × {pump.series} in series" if pump.parallel * pump.series > 1 else None
    return {
        "Pumps": several if pump.is_running else "switched off",
        "Flow, each": Amount(found.flow_each, kinds.FLOW),
        "Head": Amount(found.head, kinds.HEAD),
        "Speed": amount(pump.speed, kinds.SPEED),
        "Impeller trim": percent(curve.trim) if curve and curve.trim != 1 else None,
        "Suction": Amount(found.suction, kinds.PRESSURE, 3),
        "Discharge": Amount(found.discharge, kinds.PRESSURE, 3),
        "Throttled": amount(found.throttled if found.throttled > 1 else None, kinds.PRESSURE_DROP, 3),
        "Efficiency": percent(found.efficiency),
        "Share of best-efficiency flow": percent(found.share_of_best_flow),
        "Viscous correction: B": amount(float(viscous.b) if viscous else None, digits=3),
        "Viscous factor on flow": amount(float(viscous.flow) if viscous else None, digits=3),
        "Viscous factor on efficiency": amount(float(viscous.efficiency) if viscous else None, digits=3),
        "Hydraulic power": Amount(found.hydraulic_power, kinds.POWER),
        "Shaft power": amount(found.shaft_power, kinds.POWER),
        "Electrical power": amount(found.electrical_power if pump.drive_efficiency < 1 else None, kinds.POWER),
        "Motor load": percent(found.motor_load),
        "Motor margin": percent(pump.motor_margin if found.motor_needed else None),
        "Motor power needed, each": amount(found.motor_needed, kinds.POWER),
        "Next IEC motor, each (kW)": _motor(found, "kW"),
        "Next NEMA motor, each (hp)": _motor(found, "hp"),
        "NPSH available": Amount(found.npsh_available, kinds.HEAD, 3),
        "NPSH required": amount(found.npsh_required, kinds.HEAD, 3),
    }


def pump_tables(found: Operation, untreated: Operation | None = None) -> Iterator[Table]:
    """One pump has a column with no DRA. Several have rows for their head and motor with none."""
    note = "Head and powers are the whole station's. Motors are sized for this duty: check them at run-out too."
    if untreated and untreated.case.flow != found.case.flow:
        note += " With no DRA the pumps run at the untreated line's own, lower, flow."
    if untreated and len(found.pumps) == 1:
        (index, pump), *_ = found.pumps.items()
        before, after = _pump_cells(untreated.pumps[index]), _pump_cells(pump)
        rows = [(label, before[label], after[label]) for label in after]
        yield figures(pump.pump.name, ["No DRA", "With DRA"], rows, note)
        return
    places = list(found.pumps)
    for start in range(0, len(places), _SIDE_BY_SIDE):
        some = places[start : start + _SIDE_BY_SIDE]
        cells = [_with_untreated(found.pumps[i], untreated.pumps[i] if untreated else None) for i in some]
        listed = [(label, *(column[label] for column in cells)) for label in cells[0]]
        yield figures("Pumps", [found.pumps[index].pump.name for index in some], listed, note)


def _with_untreated(treated: PumpResult, untreated: PumpResult | None) -> dict[str, Cell]:
    cells, others = {}, _pump_cells(untreated) if untreated else {}
    for label, cell in _pump_cells(treated).items():
        cells[label] = cell
        if label in ("Head", "Motor power needed, each") or label.startswith("Next"):
            name, bracket, unit = label.partition(" (")
            cells[f"{name}, no DRA{bracket}{unit}"] = others.get(label)
    return cells


def other_elements(found: Operation) -> Iterator[Table]:
    """A table for each kind that the line has."""
    distances, at = found.case.distances, Column("At", distance_kind(found.case), 3)
    if found.valves:
        pressures = Column("Upstream", kinds.PRESSURE, 3), Column("Downstream", kinds.PRESSURE, 3)
        valves = [(v.valve.name, distances[i], v.upstream, v.downstream, v.loss) for i, v in found.valves.items()]
        columns = Column("Valve"), at, *pressures, Column("Loss", kinds.PRESSURE_DROP, 3)
        yield Table("Valves", columns, valves, elements=list(found.valves))
    if found.side_streams:
        yield _side_streams(found, at)
    if found.heaters:
        temperatures = Column("In", kinds.TEMPERATURE, 3), Column("Out", kinds.TEMPERATURE, 3)
        heaters = [(h.heater.name, distances[i], h.arriving, h.leaving, h.duty) for i, h in found.heaters.items()]
        columns = Column("Heater"), at, *temperatures, Column("Duty", kinds.POWER, 4)
        yield Table("Heaters", columns, heaters, elements=list(found.heaters))


def _side_streams(found: Operation, at: Column) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for index, stream in found.side_streams.items():
        part = stream.element
        flows = (part.flow, None) if isinstance(part, Delivery) else (None, part.flow)
        least = part.min_pressure if isinstance(part, Delivery) else None
        rows.append((part.name, found.case.distances[index], *flows, stream.flow_after, stream.pressure, least))
    columns = (
        Column("Name"),
        at,
        *(Column(title, kinds.FLOW, 4) for title in ("Delivered", "Received", "Flow after")),
        *(Column(title, kinds.PRESSURE, 3) for title in ("Pressure", "Minimum")),
    )
    return without_empty_columns(Table("Deliveries and receipts", columns, rows, elements=list(found.side_streams)))
