"""Places along a line: its stations, and how a chart against distance names them."""

from __future__ import annotations

from dataclasses import dataclass

from drcalc.limits.breaches import distance_kind as distance_kind
from drcalc.line.case import Case
from drcalc.report.chart import Axis, Chart, Landmark, Series, Span
from drcalc.units.display import Phrase

_SHORT_PIPE = 2000.0


@dataclass(frozen=True)
class Station:
    """An element that is no pipe. A skid next to a pump or the like belongs to that one's station."""

    element: int
    skid: int | None


def stations(case: Case) -> list[Station]:
    hosts: dict[int, int | None] = {i: None for i in range(len(case.line)) if i not in case.pipes}
    for skid in case.injections:
        beside = (i for i in (skid - 1, skid + 1) if i in hosts and i not in case.injections and hosts[i] is None)
        host = min(beside, key=lambda index: index not in case.pumps, default=skid)
        del hosts[skid]
        hosts[host] = skid
    return [Station(element, skid) for element, skid in sorted(hosts.items())]


def landmarks(case: Case) -> tuple[Landmark, ...]:
    """One for each place, named after its pump if it has one."""
    at: dict[float, int] = {}
    for station in sorted(stations(case), key=lambda each: each.element not in case.pumps):
        at.setdefault(case.distances[station.element], station.element)
    return tuple(Landmark(case.line[index].name, distance, index) for distance, index in sorted(at.items()))


def is_one_short_pipe(case: Case) -> bool:
    """Its user came for its friction, and its gradient is one straight line."""
    (pipe, *others), has_stations = case.pipes.values(), len(case.line) > 1 + len(case.injections) + len(case.pumps)
    return not (others or has_stations or pipe.ground.is_surveyed or case.is_heated) and pipe.length < _SHORT_PIPE


def along_the_line(case: Case, title: str, y: Axis, lines: list[Series], note: str | Phrase = "") -> Chart:
    pipes = tuple(
        Span(case.distances[i], case.distances[i + 1], pipe.name, element=i) for i, pipe in case.pipes.items()
    )
    return Chart(title, Axis("Distance", distance_kind(case)), y, lines, note, landmarks=landmarks(case), pipes=pipes)
