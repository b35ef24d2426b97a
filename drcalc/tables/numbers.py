"""What is read from a table, and the forms in which a project holds it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from drcalc.errors import InputError
from drcalc.fields.series import MOST_POINTS
from drcalc.line.ground import Ground
from drcalc.physics.constants import Array, Flags
from drcalc.project.elements.pipe import profile_fault
from drcalc.project.tree import Tree
from drcalc.tables import survey


@dataclass(frozen=True, eq=False)
class Numbers:
    """Each column in its own unit. A gap, where one is allowed, is NaN."""

    columns: dict[str, Array]
    units: dict[str, str]
    rows: list[int]
    """Counted from 1, as a spreadsheet does."""
    notes: list[str]
    headings: dict[str, str] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    """The columns that are not numbers, as they are written."""
    time_unit: str = ""
    """Where the times are numbers, and their heading gives it."""
    partial: Numbers | None = None
    """The rows that were left out for a cell with no number, which is NaN here."""
    sections: list[Tree] = field(default_factory=list)
    """Of a survey, as a pipe holds them."""

    @property
    def times(self) -> list[str] | None:
        """With the date before the time, where the table has them apart."""
        return self.texts.get("time")

    def where(self, which: Flags) -> Numbers:
        places = np.flatnonzero(which).tolist()
        texts = {key: [cells[place] for place in places] for key, cells in self.texts.items()}
        columns = {key: values[which] for key, values in self.columns.items()}
        return replace(self, columns=columns, rows=[self.rows[place] for place in places], texts=texts)

    def as_rows(self) -> list[Tree]:
        """As a project lists a curve's points."""
        rows = [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]
        return [{k: f"{v:.12g} {self.units[k]}".strip() for k, v in row.items() if not math.isnan(v)} for row in rows]

    def as_profile(self) -> Tree:
        """As a pipe holds its profile. Refused, with the row, if no pipe can follow it."""
        if len(self.rows) > MOST_POINTS:
            raise InputError(f"the profile has {len(self.rows)} points, over the limit of {MOST_POINTS}")
        distances, elevations = (survey.in_metres(self.columns[k], self.units[k]) for k in ("distance", "elevation"))
        if distances.size > 1 and np.all(np.diff(distances) < 0):
            raise InputError("the distances fall from row to row; they must rise in the direction of flow")
        if fault := profile_fault(Ground(distances, elevations)):
            raise InputError(f"row {self.rows[fault[0]]} {fault[1]}" if self.rows[1:] else "a profile needs two points")
        points = tuple(zip(self.columns["distance"].tolist(), self.columns["elevation"].tolist(), strict=True))
        return {"distance_unit": self.units["distance"], "elevation_unit": self.units["elevation"], "points": points}

    def as_pipe(self) -> Tree:
        """The keys that a survey gives a pipe."""
        return {"profile": self.as_profile()} | ({"sections": self.sections} if self.sections else {})

    def as_curves(self) -> list[Tree]:
        """As a product holds its curves by viscosity, each in rising order."""
        curves = []
        for viscosity in np.unique(self.columns["viscosity"]).tolist():
            here = self.where(self.columns["viscosity"] == viscosity)
            rows = here.as_rows()
            rising = (rows[place] for place in np.argsort(here.columns["dose"]))
            points = [{key: row[key] for key in ("dose", "drag_reduction")} for row in rising]
            curves.append({"viscosity": f"{viscosity:.12g} {self.units['viscosity']}", "points": points})
        return curves
