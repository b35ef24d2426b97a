"""A case as it is typed, and the way from it to SI."""

from __future__ import annotations

import collections
import math
from dataclasses import replace

from fluids.atmosphere import ATMOSPHERE_1976
from pydantic import Field

from drcalc.errors import InputError
from drcalc.fields.declare import Entry, Spec, choice, flag, is_blank, quantity, specs_by_tag, text
from drcalc.fields.reader import Reader
from drcalc.line.case import CHEAPEST, PREDICTIONS, UNKNOWNS, Case, End, Margins
from drcalc.line.elements import Element, Pipe
from drcalc.liquids.liquid import Liquid
from drcalc.liquids.specs import FindLiquid, LiquidSpec, build_liquid
from drcalc.physics.constants import GRAVITY, STANDARD_ATMOSPHERE
from drcalc.project.case_checks import check_pumps, check_whole
from drcalc.project.elements import AnyElementSpec
from drcalc.project.elements.element import FLOWS, FindAdditive, Surroundings
from drcalc.project.elements.pipe import PipeSpec
from drcalc.project.prices_spec import PricesSpec, build_prices
from drcalc.project.rating_spec import PRESSURES
from drcalc.project.timeline_spec import TimelineSpec, build_schedule
from drcalc.units import kinds
from drcalc.units.convert import parse_quantity

MOST_ELEMENTS = 2000
MOST_ADDITIVE_MARGIN = 0.9


class EndSpec(Spec):
    kind: Entry = choice("End", {"pipe": "Point in the pipe", "tank": "Tank"}, "A tank has no velocity.", "pipe")
    pressure: Entry = quantity(
        "Pressure", kinds.PRESSURE, PRESSURES, "In a tank: at the nozzle, or over the liquid if its level is given."
    )
    level: Entry = quantity(
        "Tank level", kinds.HEAD, (0, 1e3), "Above the nozzle. With no pressure, the tank is open.", rare=True
    )


class MarginsSpec(Spec):
    pressure: Entry = quantity(
        "Pressure margin",
        kinds.PRESSURE_DROP,
        (0, 1e8),
        "A design stays this far inside each MAOP, minimum pressure, vapour pressure and minimum suction.",
    )
    additive: Entry = quantity(
        "Additive margin",
        kinds.FRACTION,
        (0, MOST_ADDITIVE_MARGIN),
        "At 15 %, a design is found as if the product gave only 85 % of its drag reduction.",
    )


LIQUID_SPECS = specs_by_tag(LiquidSpec, "kind")


class CaseSpec(Spec):
    name: str = text("Name", "Of this case.")
    solve_for: Entry = choice("Find", UNKNOWNS, "What is solved for. It is left out of the inputs.", "inlet_pressure")
    flow: Entry = quantity(
        "Flow",
        kinds.LINE_FLOW,
        FLOWS,
        "Into the line. For a minimum dose, it may be +20 % over the untreated capacity.",
    )
    margins: MarginsSpec | None = None
    survives_upsets: bool = flag(
        "Survives upsets",
        "Find the set points with which a shut outlet, every skid's trip and a weak product break no limit.",
    )
    fluid: LiquidSpec
    inlet: EndSpec | None = None
    outlet: EndSpec | None = None
    line: list[AnyElementSpec] = Field(max_length=MOST_ELEMENTS)
    prices: PricesSpec | None = None
    altitude: Entry = quantity("Site altitude", kinds.HEAD, (-500, 6000), "Sets the atmosphere for gauge pressures.")
    shortfall: Entry = quantity(
        "If the additive gives only", kinds.FRACTION, (0, 1), "A share of the predicted %DR, for the upset.", "50 %"
    )
    allow_slack: bool = flag("Allow slack flow", "The line may run part-full after a summit, with no back-pressure.")
    notes: str = text("Notes", "Printed on the sheet.")
    timeline: TimelineSpec | None = None


def element_names(line: list[tuple[str, str]]) -> list[str]:
    """From each element's kind and typed name. Those with none are numbered by kind."""
    counts: collections.Counter[str] = collections.Counter()
    names = []
    for kind, name in line:
        counts[kind] += 1
        names.append(name.strip() or f"{kind.capitalize()} {counts[kind]}")
    return names


def build_case(read: Reader[CaseSpec], name: str, find_additive: FindAdditive, find_liquid: FindLiquid) -> Case:
    spec, altitude = read.spec, read.optional("altitude")
    read = replace(read, atmosphere=float(ATMOSPHERE_1976(altitude).P) if altitude else STANDARD_ATMOSPHERE)
    unknown = read.choice("solve_for")
    read.check()
    check_pumps(read, unknown)
    liquid = None
    with read.part():
        liquid = build_liquid(read.child(spec.fluid, "fluid"), find_liquid)
    read = _in_liquid(read, liquid)
    flow, gain = _flow(read, unknown)
    inlet_read = read.child(spec.inlet or EndSpec(), "inlet")
    outlet_read = read.child(spec.outlet or EndSpec(), "outlet")
    may_be_rated = unknown not in PREDICTIONS and not (inlet_read.has("pressure") or inlet_read.has("level"))
    inlet = None if may_be_rated else _end(inlet_read, liquid, is_open=unknown == "inlet_pressure")
    outlet = _end(outlet_read, liquid, is_open=unknown == "outlet_pressure")
    prices = build_prices(read.child(spec.prices or PricesSpec(), "prices"), required=unknown in CHEAPEST)
    shortfall = read.value("shortfall")
    margins = _margins(read.child(spec.margins or MarginsSpec(), "margins"))
    line = _line(read, Surroundings(unknown, liquid, None, find_additive))
    inlet = inlet or _up_to_the_maop(inlet_read, spec, line, liquid)
    read.check()
    assert liquid
    case = Case(name, liquid, flow, inlet, outlet, tuple(line), unknown, read.atmosphere, prices, 1.0, shortfall, gain)
    case = replace(case, allows_slack=spec.allow_slack, margins=margins, survives_upsets=spec.survives_upsets)
    if not case.is_design:
        case = replace(case.without_caution(), ignores_caution=bool(margins) or spec.survives_upsets)
    check_whole(read, case)
    if spec.timeline is None or all(is_blank(value) for _, value in spec.timeline):
        return case
    timeline = read.child(spec.timeline, "timeline")
    return replace(case, schedule=build_schedule(timeline, case, lambda fluid: build_liquid(fluid, find_liquid)))


def _margins(read: Reader[MarginsSpec]) -> Margins:
    return Margins(read.optional("pressure") or 0.0, read.optional("additive") or 0.0)


def _line(read: Reader[CaseSpec], around: Surroundings) -> list[Element]:
    """Without the elements that are refused, whose faults are noted."""
    specs, line = read.spec.line, list[Element]()
    for index, name in enumerate(element_names([(spec.kind, spec.name) for spec in specs])):
        with read.part():
            line.append(specs[index].build(read.child(specs[index], "line", index), name, around))
            if isinstance(line[-1], Pipe):
                around = replace(around, pipe_before=line[-1])
    return line


def _flow(read: Reader[CaseSpec], unknown: str) -> tuple[float, float | None]:
    """The flow; or the share by which it is to pass the untreated capacity, as in "+20 %"."""
    if unknown in ("flow", "capacity"):
        return read.leave_out("flow"), None
    typed = str(read.spec.flow).strip()
    if not typed.endswith("%"):
        return read.value("flow"), None
    try:
        gain = parse_quantity(typed, kinds.FRACTION).value
    except InputError as error:
        read.stop("flow", str(error))
    if unknown != "dose":
        read.refuse("flow", "a share over the untreated capacity can be used only to find the minimum dose")
    elif not typed.startswith("+") or not 0 <= gain <= 10:
        read.refuse("flow", "write a share over the untreated capacity with its plus sign, from +0 % to +1000 %")
    return math.nan, gain


def _up_to_the_maop(read: Reader[EndSpec], spec: CaseSpec, line: list[Element], liquid: Liquid | None) -> End:
    """A design with no inlet pressure may have all that the first pipe is rated for."""
    first = next((element for element in spec.line if element.kind != "injection"), None)
    if isinstance(first, PipeSpec) and not (is_blank(first.max_pressure) and is_blank(first.grade)):
        rated = next((element.sections[0].max_pressure for element in line if isinstance(element, Pipe)), None)
        return End(rated or math.nan, read.choice("kind") == "tank", is_up_to_maop=True)
    return _end(read, liquid, is_open=False)


def _in_liquid(read: Reader[CaseSpec], liquid: Liquid | None) -> Reader[CaseSpec]:
    if liquid is None:
        # The liquid has its own fault, so a unit that needs its density is not refused as well.
        return read.knowing(density=math.nan, standard_densities=(math.nan, math.nan))
    return read.knowing(density=liquid.density, standard_densities=liquid.standard_densities)


def _end(read: Reader[EndSpec], liquid: Liquid | None, *, is_open: bool) -> End:
    is_tank = read.choice("kind") == "tank"
    if is_open:
        read.leave_out("level")
        return End(read.leave_out("pressure"), is_tank)
    if not read.has("level"):
        return End(read.value("pressure"), is_tank)
    if not is_tank:
        read.refuse("level", "only a tank has a level")
    over_the_liquid = read.value("pressure") if read.has("pressure") else read.atmosphere
    level = read.value("level")
    return End(over_the_liquid + (liquid.density if liquid else math.nan) * GRAVITY * level, is_tank, level)
