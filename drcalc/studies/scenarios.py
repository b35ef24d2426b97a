"""The timelines that a result offers: its own, and those that need no typing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from drcalc.progress import Progress
from drcalc.solving.result import Result
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.upsets import start_up, trip

_STOPS = "With no DRA the line does not flow between these pressures, so there is no steady state to follow."


@dataclass(frozen=True)
class Scenario:
    key: str
    name: str
    run: Callable[[Progress], Timeline | None]
    why_not: str = _STOPS
    """If running it gives nothing."""


def scenarios(result: Result) -> list[Scenario]:
    if result.operation is None:
        return []
    offered = [Scenario("own", "This case's events", partial(run_timeline, result))] * bool(result.case.schedule)
    skids = {index: skid for index, skid in result.operation.case.injections.items() if skid.dose > 0}
    if result.status != "ok" or not skids:
        return offered
    offered.append(Scenario("start-up", "Dosing starts", partial(start_up, result)))
    offered += [Scenario(f"skid-{i}", f"{skid.name} trips", partial(_flush, result, [i])) for i, skid in skids.items()]
    if len(skids) > 1:
        offered.append(Scenario("all-skids", "All skids trip", partial(_flush, result, list(skids))))
    return offered


def _flush(result: Result, skids: list[int], progress: Progress) -> Timeline | None:
    return trip(result, skids, progress).flush
