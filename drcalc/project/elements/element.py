"""What the spec of every kind of element has in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from drcalc.additives.record import Additive
from drcalc.fields.declare import Spec, text
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.line.elements import Element, Pipe
from drcalc.liquids.liquid import Liquid
from drcalc.physics.constants import ZERO_CELSIUS

FindAdditive = Callable[[str], Additive]
FLOWS = (1e-10, 1e4)
TEMPERATURES = (ZERO_CELSIUS - 50, ZERO_CELSIUS + 400)
AT_THE_INLET = "By volume at the inlet's temperature, or in t/h or Sm³/h."


def name_field() -> Any:
    return text("Name", "Shown in warnings and on the sheet.", rare=True)


@dataclass(frozen=True)
class Surroundings:
    """What an element may need to know of its case, as it is built."""

    unknown: str
    liquid: Liquid | None
    """None where the liquid has a fault of its own."""
    pipe_before: Pipe | None
    find_additive: FindAdditive


class ElementSpec(Spec):
    """Its fields make the form, the file's keys and the sheet's inputs. Each kind has a `kind` and a `name`."""

    LABEL: ClassVar[str] = ""
    """In the window's Add menu, if the kind itself does not say enough."""
    SERVES_THE_NEXT_PIPE: ClassVar[bool] = False
    """Whether it would do nothing after the last pipe, so that the window adds it before that."""

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Element:
        """From the typed text, through `read`, to SI."""
        raise NotImplementedError

    def check_in_line(self, read: Reader[Any], case: Case, index: int) -> None:
        """Refuse what is wrong only in view of the whole case."""
