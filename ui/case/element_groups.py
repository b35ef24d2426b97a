"""Which of an element's fields are folded away together, and what each fold says while it is closed."""

from __future__ import annotations

from drcalc.project import summaries
from drcalc.project.heat_spec import HeatSpec
from drcalc.project.line_editing import with_heat_everywhere
from drcalc.project.tree import Tree, values_at
from ui.document import Document
from ui.forms.form import Group

_MOTOR = ("motor_rating", "motor_margin", "motor_efficiency", "drive_efficiency")
_FITTINGS = ("fittings", "k")
_RATING = ("grade", "design_factor", "joint_factor", "sections")


def element_groups(document: Document, place: int) -> list[Group]:
    kind = document.case["line"][place]["kind"]
    if kind == "pump":
        return [Group("Motor", "Its rating, and the losses on the way to the shaft", _MOTOR, when_empty="to be chosen")]
    return _pipe_groups(document, place) if kind == "pipe" else []


def _pipe_groups(document: Document, place: int) -> list[Group]:
    def pipe() -> Tree:
        return values_at(document.case, ("line", place))

    def fittings() -> str:
        coefficients = summaries.fitting_coefficients(document.result, place)
        return summaries.fittings_summary(pipe(), coefficients, document.display)

    def share_heat() -> None:
        document.set(document.case_path, with_heat_everywhere(document.case, place), "Heat loss of every pipe")

    def remove_heat() -> None:
        document.set((*document.case_path, "line", place, "heat"), None, "Remove the heat loss")

    return [
        Group("Fittings", "Bends, valves and other losses, with their K", _FITTINGS, summary=fittings, is_rare=False),
        Group(
            "Rating",
            "The design pressure from the grade, and where the wall, grade or MAOP changes along the pipe",
            _RATING,
            summary=lambda: summaries.rating_summary(pipe(), document.result, place, document.display),
            when_empty="no grade",
        ),
        Group(
            "Heat loss",
            "To calculate the temperature along the line",
            ("heat",),
            HeatSpec,
            lambda: summaries.heat_summary(pipe(), document.display),
            "not calculated",
            actions=(
                ("Use for every pipe", "Give every pipe of this case the same heat loss", share_heat),
                ("Remove", "This pipe then loses no heat", remove_heat),
            ),
        ),
    ]
