"""Edits to a case's timeline, and its events in a few words."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping

from drcalc.errors import InputError
from drcalc.project.case_spec import element_names
from drcalc.project.starts import fresh_copy
from drcalc.project.tree import Tree, merged, value_at, with_aside, with_value
from drcalc.units import kinds
from drcalc.units.convert import parse_quantity

_FIRST_DURATION = "24 h"
_EVENTS = ("timeline", "events")


def _skids(case: Tree) -> list[tuple[str, Tree]]:
    names = element_names([(part["kind"], part.get("name", "")) for part in case["line"]])
    return [(name, part) for name, part in zip(names, case["line"], strict=True) if part["kind"] == "injection"]


def skid_names(case: Tree) -> list[str]:
    return [name for name, _ in _skids(case)]


def with_event(case: Tree, change: Tree) -> Tree:
    """The first starts the timeline. A later one is left to be given its time, or its volume if the last had one."""
    timeline: Tree = case.get("timeline") or {}
    events = timeline.get("events", [])
    event = ({} if events else {"at": "0 h"}) | change
    if events and "volume" in events[-1]:
        event = with_aside(event, {"way of At": "After pumping"})
    duration = timeline.get("duration") or _FIRST_DURATION
    return merged(case, {"timeline": merged(timeline, {"duration": duration, "events": [*events, event]})})


def next_batch(tree: Tree, case: Tree) -> Tree:
    """A first guess at the liquid that enters: one of the project's that is not yet in the line, or the case's own."""
    in_line = [case["fluid"], *(event.get("fluid") for event in value_at(case, _EVENTS) or ())]
    named = ({"kind": "named", "name": name} for name in tree.get("liquids", {}))
    return next((fluid for fluid in named if fluid not in in_line), fresh_copy(case["fluid"]))


def events_following(before: Tree, after: Tree, renamed: Mapping[int, int] | None = None) -> Tree:
    """Events name their skids, and a skid with no name is numbered, so an edit of the line must carry them along.

    A skid is known by its identity. `renamed` gives the new identity of one that was itself changed.
    """
    if not value_at(after, _EVENTS):
        return after
    now = {id(part): name for name, part in reversed(_skids(after))}
    now |= {old: now[new] for old, new in (renamed or {}).items() if new in now}
    names = {name: now.get(id(part), f"{name} (removed)") for name, part in _skids(before)}
    for place, event in enumerate(value_at(after, _EVENTS)):
        old = event.get("injection", "").strip()
        if names.get(old, old) != old:
            after = with_value(after, (*_EVENTS, place, "injection"), names[old])
    return after


def with_element_name(case: Tree, place: int, name: str | None) -> Tree:
    after = with_value(case, ("line", place, "name"), name)
    return events_following(case, after, {id(case["line"][place]): id(after["line"][place])})


def is_stop(event: Tree) -> bool:
    with contextlib.suppress(InputError):
        return parse_quantity(str(event.get("dose")), kinds.DOSE).value == 0
    return False
