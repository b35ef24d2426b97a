"""How a field's label, unit kind and limits are declared.

A `Spec` holds values as they were typed. Pydantic checks only its shape, so that a draft with a bad value can
still be saved and opened; `Reader` checks the values.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema

from drcalc.units.kinds import NUMBER, Kind

LONGEST_TEXT = 2000
MOST_ROWS = 500
Style = Literal["quantity", "count", "range", "choice", "flag", "text", "rows"]
Ways = dict[str, tuple[str, ...]]
"""The ways to give one thing, such as a pipe's size: the name of each way, and its keys."""


def _single_value(value: object) -> object:
    if isinstance(value, list | dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError("expected one value, such as a number with its unit in quotes")
    return value


Entry = Annotated[str | int | float | bool | None, PlainValidator(_single_value), WithJsonSchema({})]


class Spec(BaseModel):
    ALTERNATIVES: ClassVar[tuple[Ways, ...]] = ()

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


@dataclass(frozen=True)
class Declared:
    style: Style
    label: str
    help: str
    kind: Kind = NUMBER
    limits: tuple[float, float] = (-math.inf, math.inf)
    default: str | None = None
    """What a blank field means, as it would be typed."""
    choices: Mapping[str, str] = field(default_factory=dict)
    rare: bool = False
    """A form keeps this field folded away while it is blank."""
    row: type[Spec] | None = None


def _field(declared: Declared, schema: dict[str, Any], default: object = None, **options: Any) -> Any:
    described = declared.help + (f" Default: {declared.default}." if declared.default else "")
    info: Any = Field(default, title=declared.label, description=described, json_schema_extra=schema, **options)
    info.metadata.append(declared)
    return info


def quantity(
    label: str, kind: Kind, limits: tuple[float, float], help: str, default: str | None = None, *, rare: bool = False
) -> Any:
    """A number with its unit. `limits` are in the kind's base unit."""
    schema = {"type": ["number", "string"] if kind is NUMBER else "string"}
    return _field(Declared("quantity", label, help, kind, limits, default, rare=rare), schema)


def count(label: str, most: int, help: str, *, least: int = 1, rare: bool = False) -> Any:
    declared = Declared("count", label, help, limits=(least, most), default=str(least), rare=rare)
    return _field(declared, {"type": ["integer", "string"]})


def value_range(label: str, kind: Kind, limits: tuple[float, float], help: str, *, rare: bool = False) -> Any:
    return _field(Declared("range", label, help, kind, limits, rare=rare), {}, min_length=2, max_length=2)


def choice(label: str, choices: Mapping[str, str], help: str, default: str | None = None, *, rare: bool = False) -> Any:
    declared = Declared("choice", label, help, default=default, choices=choices, rare=rare)
    return _field(declared, {"enum": [*choices, ""]})


def flag(label: str, help: str, *, rare: bool = False) -> Any:
    return _field(Declared("flag", label, help, rare=rare), {}, False, strict=True)


def text(label: str, help: str, *, rare: bool = False) -> Any:
    return _field(Declared("text", label, help, rare=rare), {}, "", max_length=LONGEST_TEXT)


def yes_or_no(label: str, help: str, *, rare: bool = False) -> Any:
    """Unlike a flag, it has a third state: left blank. A file may give it as true or false."""
    declared = Declared("choice", label, help, choices={"true": "Yes", "false": "No"}, rare=rare)
    return _field(declared, {"enum": [True, False, "true", "false", ""]})


def rows(label: str, row: type[Spec], help: str, *, rare: bool = False, most: int = MOST_ROWS) -> Any:
    return _field(Declared("rows", label, help, limits=(0, most), rare=rare, row=row), {}, [], max_length=most)


@functools.cache
def declared_fields(spec: type[Spec]) -> dict[str, Declared]:
    fields = spec.model_fields.items()
    return {key: note for key, info in fields for note in info.metadata if isinstance(note, Declared)}


def is_blank(value: object) -> bool:
    return value is None or value is False or value == [] or (isinstance(value, str) and not value.strip())


def is_given(declared: Declared, value: object) -> bool:
    """A flag that is false is as good as blank, but a choice of yes or no that is false has been made."""
    return not is_blank(value) or (value is False and declared.style == "choice")


def specs_by_tag(union: Any, key: str) -> dict[str, Any]:
    """The spec class for each value of `key` in an annotated union."""
    specs = get_args(get_args(union)[0])
    return {tag: spec for spec in specs for tag in get_args(spec.model_fields[key].annotation)}


def keys_of(ways: Ways) -> list[str]:
    return [key for keys in ways.values() for key in keys]


def chosen_way(ways: Ways, values: Mapping[str, object]) -> list[str]:
    """The ways whose first key has a value."""
    return [way for way, keys in ways.items() if not is_blank(values.get(keys[0]))]
