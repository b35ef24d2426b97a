"""How a pipe is shown. Its tables are on the Pipe and Line tabs."""

from __future__ import annotations

from typing import Any

from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult
from drcalc.project.summaries import listed, pipe_length
from drcalc.project.tree import Tree
from drcalc.report.elements.pipe_working import write_pipe
from drcalc.report.elements.view import ElementView, Say, Symbol, as_percent
from drcalc.report.symbols import FITTINGS, FRICTION, LIFT, SLACK, Loss
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from drcalc.working import Working


class PipeView(ElementView[PipeResult]):
    title, json_key = "Pipes", "pipes"
    # An empty symbol is drawn as a length of pipe.
    sheet_symbol = list_symbol = Symbol()
    columns = ()

    def summary(self, typed: Tree, say: Say, display: Display) -> str:
        surveyed = pipe_length(typed) if "profile" in typed else None
        return listed(display.say(Amount(surveyed, kinds.DISTANCE)) if surveyed else say("length"), _size(say))

    def as_json(self, result: PipeResult) -> dict[str, Any]:
        treatment = result.treatment
        onset, critical = (treatment.onset, treatment.critical) if treatment else (None, None)
        return {
            "inner_diameter_m": result.pipe.bore,
            "hydraulic_diameter_m": result.pipe.duct.diameter,
            "flow_m3_s": result.flow_before,
            "max_pressure_pa": result.pipe.max_pressure,
            "outlet_temperature_k": result.temperatures[1] if result.temperatures else None,
            "velocity_m_s": result.velocity,
            "reynolds": result.reynolds,
            "regime": result.regime,
            "fanning_f": result.fanning,
            "darcy_f": 4 * result.fanning,
            "untreated_fanning_f": result.untreated_fanning,
            "friction_loss_pa": result.friction,
            "wall_shear_pa": result.wall_stress,
            "wall_shear_rate_1_s": result.shear_rate,
            "shear_velocity_m_s": result.shear_velocity,
            "entry_length_m": result.entry_length,
            "drag_reduction_pct": as_percent(result.reduction),
            "limit_drag_reduction_pct": as_percent(result.most_reduction),
            "onset_velocity_m_s": onset and onset.velocity,
            "critical_velocity_m_s": critical and critical.velocity,
            "critical_shear_rate_1_s": critical and critical.shear_rate,
            "critical_wall_shear_pa": critical and critical.stress,
        }

    def losses(self, result: PipeResult) -> dict[Loss, float]:
        return {FRICTION: result.friction, FITTINGS: result.fittings_loss, LIFT: result.lift, SLACK: result.slack_loss}

    def write_working(self, working: Working, result: PipeResult, operation: Operation) -> None:
        write_pipe(working, result, operation)


def _size(say: Say) -> str:
    if say("nominal_size"):
        schedule = say("schedule")
        return f"{say('nominal_size')} {'Sch ' * schedule[:1].isdigit()}{schedule}".strip()
    if say("sdr"):
        return f"{say('outside_diameter')} SDR {say('sdr')}"
    for first, second in (("outside_diameter", "wall"), ("width", "height")):
        if say(first) and say(second):
            number, _, unit = say(first).partition(" ")
            return f"{number if say(second).endswith(f' {unit}') else say(first)} × {say(second)}"
    return say("inner_diameter")


VIEW = PipeView()
