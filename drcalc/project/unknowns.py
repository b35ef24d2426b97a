"""Changing what a case finds.

What the user typed always comes back when its field is an input again. An answer fills only a field that was never
typed in, and an element that was added for one unknown goes again with it, unless the user has changed it.
"""

from __future__ import annotations

from dataclasses import replace

from drcalc.errors import KeyPath
from drcalc.fields.declare import is_blank, keys_of
from drcalc.line.case import PREDICTIONS
from drcalc.project.elements.pump import PumpSpec
from drcalc.project.elements.pump_speeds import shown_speed, speed_to_set
from drcalc.project.ends import is_up_to_maop
from drcalc.project.line_editing import SIZE_KEYS, STARTING_EFFICIENCY, edited_line, new_element, places_of, skid_place
from drcalc.project.starts import FIRST_GAIN, with_starting_value
from drcalc.project.tree import Tree, aside_of, merged, value_at, values_at, with_aside, with_value, without
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Display

_DIGITS = 6
_USUAL = "inlet_pressure"
PLAN = "cheapest_operation"
_ON_A_CURVE = ("pump_speed", "pump_trim")
_DUTY_KEYS = keys_of(PumpSpec.ALTERNATIVES[0])
_BORE_KEYS = [key for key in SIZE_KEYS if key != "schedule"]
# For each unknown: the end of the line or the kind of element that holds it, and its key there.
_SOLVED_FIELDS = {
    "flow": [("", "flow")],
    "capacity": [("", "flow")],
    "inlet_pressure": [("inlet", "pressure")],
    "outlet_pressure": [("outlet", "pressure")],
    "dose": [("injection", "dose")],
    "pump_head": [("pump", "head")],
    "pump_speed": [("pump", "speed")],
    "pump_trim": [("pump", "trim")],
    "diameter": [("pipe", "inner_diameter")],
    "cheapest_dose": [("injection", "dose"), ("pump", "head")],
    PLAN: [("injection", "dose"), ("pump", "speed")],
}
# Any of these gives the value, in one way or another.
_GIVEN_BY = {"head": ["head", "curve"], "inner_diameter": _BORE_KEYS, "pressure": ["pressure", "level"]}


def unknown_of(case: Tree) -> str:
    return str(case.get("solve_for") or _USUAL).strip().lower()


def is_gain(flow: object) -> bool:
    """Whether a flow is typed as a share over the untreated capacity."""
    return str(flow).strip().endswith("%")


def is_found(case: Tree, path: KeyPath) -> bool:
    """Whether the field at this path in the case is solved for while it is blank."""
    holder = value_at(case, (*path[:2], "kind")) if path[0] == "line" else path[0] if path[1:] else ""
    if unknown_of(case) == PLAN and holder == "pump" and not _has_drive(value_at(case, path[:2])):
        return False
    return (holder, path[-1]) in _SOLVED_FIELDS.get(unknown_of(case), []) and len(path) <= 3


def _has_drive(pump: Tree) -> bool:
    return not is_blank(pump.get("min_speed"))


def answers(result: Result) -> dict[KeyPath, Amount]:
    """What was solved for, by its path in the case."""
    if result.operation is None:
        return {}
    asked, solved = result.case, result.operation.case
    amounts: dict[KeyPath, Amount] = {}
    if asked.solve_for in ("flow", "capacity"):
        amounts["flow",] = Amount(
            solved.flow, kinds.FLOW, rounded="down" if asked.solve_for == "capacity" else "nearest"
        )
    for key, end in (("inlet", solved.inlet), ("outlet", solved.outlet)):
        if asked.solve_for == f"{key}_pressure":
            amounts[key, "pressure"] = Amount(end.pressure, kinds.PRESSURE)
    for index in (index for index, skid in asked.injections.items() if skid.is_open):
        amounts["line", index, "dose"] = Amount(solved.injections[index].dose, kinds.DOSE, 3, rounded="up")
    for index in (index for index in solved.running_pumps if asked.pumps[index].is_open):
        pump = solved.pumps[index]
        if pump.curve is None:
            amounts["line", index, "head"] = Amount(pump.head, kinds.HEAD, rounded="up")
        elif asked.pumps[index].solved_for == "speed":
            amounts["line", index, "speed"] = (speed_to_set if result.plans else shown_speed)(
                pump, pump.curve.speed_ratio
            )
        else:
            amounts["line", index, "trim"] = Amount(pump.curve.trim, kinds.FRACTION)
    for index in (index for index, pipe in asked.pipes.items() if pipe.is_open):
        amounts["line", index, "inner_diameter"] = Amount(solved.pipes[index].bore, kinds.BORE, rounded="up")
    return amounts


def listed_answers(amounts: dict[KeyPath, Amount], display: Display) -> str:
    texts = [display.say(answer) for answer in amounts.values()]
    return ", ".join(texts[:2]) + "…" * bool(texts[2:])


def as_typed(answer: Amount, display: Display, digits: int = _DIGITS) -> str:
    return replace(display, decimal=".").say(replace(answer, digits=digits))


def solving_for(
    case: Tree,
    unknown: str,
    result: Result | None,
    display: Display,
    selected: int | None = None,
    *,
    keeps_answer: bool = False,
) -> Tree:
    """With `keeps_answer`, the last answer takes the place of what was typed before it."""
    if result:
        display = replace(display, atmosphere=result.case.atmosphere)
    texts = {path: as_typed(answer, display) for path, answer in (answers(result) if result else {}).items()}
    if unknown_of(case) == PLAN:
        # A plan's doses suit only the units that it runs.
        texts = {path: "0 ppm" for path in texts if path[-1] == "dose"}
    was_a_line_up = unknown_of(case) == "set_points"
    case = _as_before_stand_ins(case)
    for path in _paths(case, unknown_of(case)):
        if unknown_of(case) == PLAN and path[-1] == "speed":
            case = _with_speed_back(case, path)
        else:
            case = _filled(case, path, texts.get(path), keeps_answer=keeps_answer)
    count = len(case["line"])
    case = _kept(case) if keeps_answer else _given_back(case)
    selected = selected if len(case["line"]) == count else None
    case = _equipped(merged(case, {"solve_for": None if unknown == _USUAL else unknown}), unknown)
    if was_a_line_up and unknown == PLAN:
        case = _with_every_station(case)
    for path in _to_leave_out(case, unknown, selected):
        case = _left_out(case, path)
    return _with_stand_ins(case, unknown, result, display)


def with_first_gain(case: Tree) -> Tree:
    """Straight after a capacity, the dose for that same flow is none, so the question starts as one of more flow."""
    if unknown_of(case) != "dose" or case.get("flow") != aside_of(case).get("answer flow"):
        return case
    return with_starting_value(case, "flow", FIRST_GAIN)


def _with_stand_ins(case: Tree, unknown: str, result: Result | None, display: Display) -> Tree:
    """A flow of +20 % and an inlet that is up to the MAOP suit only some unknowns. For the others, numbers stand in."""
    flow, inlet, notes = case.get("flow"), case.get("inlet"), aside_of(case)
    operation = result.operation if result else None
    if is_gain(flow) and unknown != "dose":
        number = as_typed(Amount(operation.case.flow, kinds.FLOW), display) if operation else notes.get("last flow")
        case = with_aside(merged(case, {"flow": number}), {"gain": flow, "last flow": number})
    pressure = value_at(inlet, ("pressure",))
    is_blank_inlet = all(is_blank(value_at(inlet, (key,))) for key in _GIVEN_BY["pressure"])
    if unknown not in PREDICTIONS and is_up_to_maop(case):
        is_ours = pressure is not None and pressure == aside_of(inlet).get("answer pressure")
        if is_ours and (unknown == "capacity" or notes.get("up to MAOP")):
            case = with_value(case, ("inlet",), without(inlet or {}, ["pressure"]) or None)
    elif is_blank_inlet and unknown != _USUAL and operation:
        number = as_typed(Amount(operation.inlet, kinds.PRESSURE), display)
        answered = with_aside(merged(inlet or {}, {"pressure": number}), {"answer pressure": number})
        case = with_value(case, ("inlet",), answered)
    return case


def _as_before_stand_ins(case: Tree) -> Tree:
    notes = aside_of(case)
    if notes.get("gain") and case.get("flow") == notes.get("last flow"):
        case = merged(case, {"flow": notes["gain"]})
    if unknown_of(case) not in PREDICTIONS and is_up_to_maop(case):
        case = with_aside(case, {"up to MAOP": is_blank(value_at(case, ("inlet", "pressure"))) or None})
    return with_aside(case, {"gain": None})


def _paths(case: Tree, unknown: str) -> list[KeyPath]:
    paths: list[KeyPath] = []
    for holder, key in _SOLVED_FIELDS.get(unknown, []):
        if holder in ("", "inlet", "outlet"):
            paths.append((holder, key) if holder else (key,))
        else:
            paths += [("line", index, key) for index in places_of(case, holder)]
    return paths


def _filled(case: Tree, path: KeyPath, answer: str | None, *, keeps_answer: bool) -> Tree:
    values, key = values_at(case, path[:-1]), str(path[-1])
    typed, last_answer = aside_of(values).get(f"typed {key}"), aside_of(values).get(f"answer {key}")
    if all(is_blank(values.get(other)) for other in _GIVEN_BY.get(key, [key])):
        if typed and not (keeps_answer and answer):
            values = merged(values, typed)
        elif answer := answer or last_answer:
            values = with_aside(merged(without(values, ["schedule"]), {key: answer}), {f"answer {key}": answer})
    return with_value(case, path[:-1], with_aside(values, {f"typed {key}": None}) or None)


def _with_speed_back(case: Tree, path: KeyPath) -> Tree:
    """A plan's speed suits only the units that it runs, so it fills nothing: what the pump had before comes back."""
    pump = values_at(case, path[:-1])
    was_left_out = _has_drive(pump) or "typed speed" in aside_of(pump)
    return _filled(case, path, None, keeps_answer=False) if was_left_out else case


def _left_out(case: Tree, path: KeyPath) -> Tree:
    values, key = value_at(case, path[:-1]), str(path[-1])
    if values is None:
        return case
    keys = _DUTY_KEYS if key == "head" else _GIVEN_BY.get(key, [key])
    typed = {other: values[other] for other in keys if other in values}
    if key in ("speed", "trim"):
        # A blank one is the curve's own, which is as much the user's choice as a number.
        typed = typed or {key: None}
    is_answer = bool(typed.get(key)) and typed == {key: aside_of(values).get(f"answer {key}")}
    set_aside = None if is_answer else typed or None
    choices_forgotten = dict.fromkeys(("way of Head", "way of Bore", "by level"))
    values = with_aside(without(values, keys), {f"typed {key}": set_aside} | choices_forgotten)
    if key == "head" and "efficiency" not in values:
        values = _lent(values, "efficiency", STARTING_EFFICIENCY)
    return with_value(case, path[:-1], values if values or set_aside else None)


def _to_leave_out(case: Tree, unknown: str, selected: int | None) -> list[KeyPath]:
    """Of several pipes, the selected one is sized. A curve gives way only to Pump head, where every pump has one."""
    paths = _paths(case, unknown)
    if unknown == PLAN:
        return [path for path in paths if is_found(case, path)]
    if unknown == "diameter" and ("line", selected, "inner_diameter") in paths:
        return [path for path in paths if path[1] == selected]
    curved = [path for path in paths if path[-1] in ("head", "speed", "trim") and value_at(case, (*path[:2], "curve"))]
    if unknown in _ON_A_CURVE:
        return curved
    if unknown == "cheapest_dose" or len(curved) < sum(path[-1] == "head" for path in paths):
        return [path for path in paths if path not in curved]
    return paths


def _equipped(case: Tree, unknown: str) -> Tree:
    """With the pump or the skid that the unknown needs."""
    if unknown == PLAN:
        # It chooses among what is installed, so nothing is made up for it.
        return case
    holders = [holder for holder, _ in _SOLVED_FIELDS.get(unknown, [])]
    if "pump" in holders and unknown not in _ON_A_CURVE and not places_of(case, "pump"):
        case = _added(case, "pump", 0)
        inlet, outlet = case.get("inlet") or {}, value_at(case, ("outlet", "pressure"))
        if outlet and "level" not in inlet and inlet.get("pressure") in (None, aside_of(inlet).get("answer pressure")):
            # The pump now gives what the inlet pressure did.
            case = with_value(case, ("inlet",), _lent(inlet, "pressure", outlet))
    if "injection" in holders and not places_of(case, "injection"):
        case = _added(case, "injection", skid_place(case))
    return case


def _with_every_station(case: Tree) -> Tree:
    """A station that one line-up stops is not out of service, so the next plan may run it."""
    line = [_lent(part, "switched_off", None) if part.get("switched_off") else part for part in case["line"]]
    return merged(case, {"line": line})


def _added(case: Tree, kind: str, place: int) -> Tree:
    element = new_element(kind, case, place)
    return edited_line(case, lambda line: [*line[:place], with_aside(element, {"added": element}), *line[place:]])


def _lent(values: Tree, key: str, text: str | None) -> Tree:
    """A value that only the present unknown needs."""
    return with_aside(merged(values, {key: text}), {"lent": (key, text, values.get(key))})


def _returned(values: Tree) -> Tree:
    key, text, before = aside_of(values).get("lent", ("", "", None))
    is_as_lent = values.get(key) == text and (key != "efficiency" or "curve" in values)
    return with_aside(merged(values, {key: before}) if is_as_lent else values, {"lent": None})


def _is_as_added(part: Tree) -> bool:
    answered = [key for key in ("head", "dose") if part.get(key) == aside_of(part).get(f"answer {key}")]
    return bool(without(part, answered) == aside_of(part).get("added"))


def _given_back(case: Tree) -> Tree:
    if any(map(_is_as_added, case["line"])):
        had_pump = bool(places_of(case, "pump"))
        case = edited_line(case, lambda line: [part for part in line if not _is_as_added(part)])
        if had_pump and not places_of(case, "pump") and case.get("inlet"):
            case = with_value(case, ("inlet",), _returned(case["inlet"]) or None)
    return _kept(case)


def _kept(case: Tree) -> Tree:
    """What was added for the last unknown is now the user's own."""
    line = [with_aside(_returned(part), {"added": None}) if aside_of(part) else part for part in case["line"]]
    inlet = with_aside(case["inlet"], {"lent": None}) if "inlet" in case else None
    return merged(case, {"line": line, "inlet": inlet})
