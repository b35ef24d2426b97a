"""What a page is given to work on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult
from drcalc.line.pipe_run import PipeRun
from drcalc.physics.constants import Numbers
from drcalc.progress import Progress, unwatched
from drcalc.project.tree import Tree
from drcalc.solving.result import Result
from drcalc.units.display import Display

if TYPE_CHECKING:
    from drcalc.solving.upsets import Upset

_UPSETS: dict[Result, list[Upset]] = {}


@dataclass(frozen=True, eq=False)
class View:
    tree: Tree
    result: Result
    display: Display
    element: int | None = None
    """The selected element. Charts of one pipe are of this one, if it is a pipe."""
    progress: Progress = unwatched

    @property
    def operation(self) -> Operation:
        assert self.result.operation
        return self.result.operation

    @property
    def upsets(self) -> list[Upset]:
        """Several pages show them, so they are kept for the last result."""
        # Imported here, so that the window's first numbers do not wait for it.
        from drcalc.solving.upsets import upsets

        if (tried := _UPSETS.get(self.result)) is None:
            tried = upsets(self.result, self.progress)
            _UPSETS.clear()
            _UPSETS[self.result] = tried
        return tried

    @property
    def pipe_index(self) -> int:
        is_pipe = self.element in self.operation.pipes
        return self.element if self.element is not None and is_pipe else self.operation.main_pipe

    @property
    def pipe(self) -> PipeResult:
        return self.operation.pipes[self.pipe_index]

    def pipe_at(self, velocity: Numbers, dose: Numbers | None = None) -> PipeRun:
        """The pipe at other velocities or entering doses, with the additive arriving in its present state."""
        run, index = self.operation.pressures.run, self.pipe_index
        streams = run.states[index].streams
        if dose is not None and (treatment := self.pipe.treatment):
            doses = np.asarray(dose)[..., None]
            streams = tuple(replace(s, dose=doses) if s.additive is treatment.additive else s for s in streams)
        flow = np.asarray(velocity / self.pipe.velocity * self.pipe.flow_before)[..., None]
        return self.pipe.pipe.carry(replace(run.states[index], flow=flow, streams=streams), run.case.places[index])
