"""What one click offers a design: a margin, or the change with which it survives its upsets."""

from __future__ import annotations

from dataclasses import dataclass

from drcalc.fields.declare import is_blank
from drcalc.project.case_spec import MOST_ADDITIVE_MARGIN
from drcalc.project.starts import starting_margin, with_starting_value
from drcalc.project.tree import Tree, merged, values_at, with_value
from drcalc.project.unknowns import as_typed
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Display

_SHORT_LINE = 5000.0


@dataclass(frozen=True, eq=False)
class CaseOffer:
    label: str
    case: Tree
    """Once it is taken."""


def for_pressure(case: Tree, result: Result | None, display: Display) -> CaseOffer | None:
    """Where the field is blank. It is marked as a starting value."""
    margins = values_at(case, ("margins",))
    if result is None or not is_blank(margins.get("pressure")):
        return None
    text = starting_margin(display.unit_set, is_short=result.case.distances[-1] < _SHORT_LINE)
    offered = merged(case, {"margins": with_starting_value(margins, "pressure", text)})
    return CaseOffer(f"Use {text.replace('.', display.decimal)}", offered)


def for_additive(case: Tree, result: Result | None, display: Display) -> CaseOffer | None:
    """Where a fitted product's range implies more than the case has."""
    implied = result.ranges.implied_margin if result and result.ranges else None
    if result is None or implied is None or not result.case.margins.additive < implied <= MOST_ADDITIVE_MARGIN:
        return None
    text = f"{round(100 * implied)} %"
    return CaseOffer(f"Use the fit's {text}", with_value(case, ("margins", "additive"), text))


def for_survival(case: Tree, result: Result, display: Display) -> CaseOffer | None:
    """Where none survives as it is asked: the lower flow, or the lower supply, with which one does."""
    cure, changes = result.surviving_instead, []
    if cure is None:
        return None
    if cure.inlet.pressure < result.case.inlet.pressure:
        if cure.inlet.level:
            return None
        supply = Amount(cure.inlet.pressure, kinds.PRESSURE, rounded="down")
        case = with_value(case, ("inlet", "pressure"), as_typed(supply, display, supply.digits))
        changes.append(f"{display.say(supply)} at the inlet")
    if cure.flow < result.case.flow:
        flow = Amount(cure.flow, kinds.FLOW, rounded="down")
        case = merged(case, {"flow": as_typed(flow, display, flow.digits)})
        changes.append(display.say(flow))
    elif result.case.flow_before_gain:
        # A lower supply would lower the capacity that the target is over.
        case = merged(case, {"flow": as_typed(Amount(cure.flow, kinds.FLOW, rounded="down"), display)})
    lowered = {i: skid.dose for i, skid in cure.injections.items() if skid.dose < result.case.injections[i].dose}
    for place, dose in lowered.items():
        case = with_value(case, ("line", place, "dose"), as_typed(Amount(dose, kinds.DOSE, rounded="down"), display, 3))
    return CaseOffer(f"Use {' and '.join(changes + ['those doses'] * bool(lowered))}", case)
