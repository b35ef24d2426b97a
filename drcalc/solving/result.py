"""The result of a case. The window, the sheet and the JSON all show this one object."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from drcalc.findings import Assumption, Notice
from drcalc.limits.checks import Check, Verdict, verdict_of
from drcalc.limits.evidence import Evidence
from drcalc.limits.limit import Key, Limit, broken, tightest
from drcalc.limits.rules.duty import STALLED
from drcalc.line.case import Case
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.operation import Operation
from drcalc.solving.cheapest.plan import Plan, Shift
from drcalc.solving.cost import Costs
from drcalc.solving.savings import Savings
from drcalc.solving.solution import SetPoint, Solution
from drcalc.units import kinds
from drcalc.units.display import Phrase

Status = Literal["ok", "invalid", "no-solution"]


@dataclass(frozen=True)
class Ranges:
    """95% ranges from the uncertainty of a fit. An end is None where nothing there solves the case."""

    solved: tuple[tuple[float | None, float | None], ...]
    reduction: tuple[float, float]

    @property
    def implied_margin(self) -> float | None:
        """The additive margin that reaches the low end of the range, up to the next whole per cent."""
        low, high = self.reduction
        return math.ceil(100 * (high - low) / (high + low)) / 100 if 0 < low < high else None


@dataclass(frozen=True, eq=False)
class Result:
    case: Case
    status: Status
    notices: tuple[Notice, ...]
    operation: Operation | None = None
    """How the line runs, with its set points."""
    solution: Solution | None = None
    limits: tuple[Limit, ...] = ()
    """Each limit of each element."""
    checks: tuple[Check, ...] = ()
    """One for each kind of limit, at its tightest place."""
    assumptions: tuple[Assumption, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    untreated_flow: float | None = None
    """With the same pumps and end pressures, and within every limit that the treated line keeps."""
    untreated_bottleneck: Limit | None = None
    untreated_line: Case | None = None
    """As it runs at that flow."""
    find_flow_at_equal_head: Callable[[], float | None] | None = None
    fresh_reduction: float | None = None
    """The best case, where chains break."""
    costs: Costs | None = None
    savings: Savings | None = None
    """There are some wherever there are costs."""
    plans: tuple[Plan, ...] = ()
    """Of a cheapest operation: the cheapest, and then the next best."""
    shift: Shift | None = None
    """The period of the cheapest plan that `operation` is of."""
    packed: tuple[float | None, float | None] = (None, None)
    """The least inlet and outlet pressures that keep a slack line packed, if its limits allow them."""
    ranges: Ranges | None = None
    without_survival: Result | None = None
    """Of a design that is to survive its upsets: the same design, had that not been asked."""
    surviving_instead: Case | None = None
    """Where none survives: the case with the lower supply, flow or doses with which one does."""
    best_flow: float | None = None
    best_doses: tuple[float, ...] = ()

    @cached_property
    def untreated_flow_at_equal_head(self) -> float | None:
        """With each pump on a curve held at the head that it has now. It is found only when it is asked for."""
        return self.find_flow_at_equal_head() if self.find_flow_at_equal_head else self.untreated_flow

    @property
    def mean_flow(self) -> float:
        """Over the day, where a tariff gives each period its own."""
        return self.case.flow if self.plans or self.operation is None else self.operation.case.flow

    @property
    def mean_injections(self) -> Mapping[int, InjectionResult]:
        """Over the day, likewise."""
        return self.plans[0].mean_injections if self.plans else self.operation.injections if self.operation else {}

    @property
    def period_shown(self) -> str:
        """The name of the period that `operation` is of. Empty unless a plan has several."""
        return self.shift.period.name if self.shift and self.plans[0].has_periods else ""

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks) if self.status == "ok" else "fail"

    @property
    def set_points(self) -> tuple[SetPoint, ...]:
        return self.solution.set_points if self.solution else ()

    @property
    def bottleneck(self) -> Limit | None:
        """Of a capacity."""
        return self.solution.bottleneck if self.solution else None

    @property
    def broken(self) -> frozenset[Key]:
        return frozenset(limit.key for limit in broken(self.limits))

    @property
    def excused(self) -> frozenset[Key]:
        """What a variant of this line is not asked to keep. No line clears a summit or passes a valve by excuse."""
        choking = {("choked", index) for index in self.case.flow_limiting_throats}
        return frozenset(key for key in self.broken - choking if key[0] != "packed")

    @property
    def may_run_slack(self) -> bool:
        """A line that does so is compared with others that may."""
        return self.case.allows_slack or self.status == "invalid"

    @property
    def tightest(self) -> Limit | None:
        """The pressure limit to mark on a chart: the bottleneck, or else the one with the least to spare."""
        if self.bottleneck and self.bottleneck.kind is kinds.PRESSURE and not self.case.margins.additive:
            return self.bottleneck
        # A station that holds its maximum discharge is on that limit by design, and so is the outlet.
        on_it_by_design = {("max-pressure", index) for index in self.case.pumps} | {("outlet", len(self.case.line) - 1)}
        if self.case.margins.pressure:
            # What comes before the first pipe has the inlet's own pressure, which takes no margin.
            on_it_by_design |= {
                limit.key for limit in self.limits if limit.holds and limit.element < min(self.case.pipes)
            }
        on_pressure = (limit for limit in self.limits if limit.kind is kinds.PRESSURE)
        return tightest(limit for limit in on_pressure if limit.key not in on_it_by_design)

    def increase_over(self, untreated_flow: float | None) -> float | None:
        """None over a line that has stalled, where it would mean nothing."""
        if not (self.operation and untreated_flow) or self.stalls_at(untreated_flow):
            return None
        return self.operation.case.flow / untreated_flow - 1

    def stalls_at(self, flow: float) -> bool:
        """Whether such a flow is that of this line once it has slowed, cooled and thickened."""
        return bool(self.operation and self.case.is_heated and flow < STALLED * self.operation.case.flow)

    @property
    def flow_increase(self) -> float | None:
        return self.increase_over(self.untreated_flow)

    def place(self, notice: Notice) -> str:
        return "The case" if notice.element is None else self.case.line[notice.element].name

    def message(self, notice: Notice) -> Phrase:
        if notice.element is None:
            return notice.why_and_advice
        return Phrase("{}: {} {}", self.place(notice), notice.why, notice.advice)
