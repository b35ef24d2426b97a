"""Long runs of numbers, such as a profile's points. A project holds them as tuples, which cannot change."""

from __future__ import annotations

from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, WithJsonSchema

from drcalc.errors import quoted
from drcalc.physics.constants import Array

MOST_POINTS = 100_000
MOST_READINGS = 500_000
_LARGEST = 1e15
_REMEMBERED = 32
# Every edit reads its case again, and a long profile must not slow that. Keeping the tuple keeps its id its own.
_arrays: dict[tuple[int, int], tuple[object, Array]] = {}


def _are_numbers(values: Any) -> bool:
    try:
        return set(map(type, values)) <= {int, float} and bool(np.all(np.abs(np.array(values, dtype=float)) < _LARGEST))
    except OverflowError:
        return False


def _array(values: Any, width: int, most: int) -> Array:
    if remembered := _arrays.get((id(values), width)):
        return remembered[1]
    what = "a pair of numbers, [distance, elevation]" if width == 2 else "a number"
    if not isinstance(values, list | tuple):
        raise ValueError(f"expected a list, each entry {what}")
    if len(values) > most:
        raise ValueError(f"there are {len(values)} entries, over the limit of {most}")
    pairs = (pair for pair in values if isinstance(pair, list | tuple) and len(pair) == 2)
    entries = values if width == 1 else [number for pair in pairs for number in pair]
    if not (len(entries) == width * len(values) and _are_numbers(entries)):
        for number, entry in enumerate(values, 1):
            parts = (entry,) if width == 1 else entry if isinstance(entry, list | tuple) else ()
            if len(parts) != width or not _are_numbers(parts):
                raise ValueError(f"entry {number}, {quoted(entry)}, must be {what}")
    array = np.array(entries, dtype=float).reshape((-1, 2) if width == 2 else -1)
    array.setflags(write=False)
    if isinstance(values, tuple):
        for key in list(_arrays)[:-_REMEMBERED]:
            _arrays.pop(key, None)
        _arrays[id(values), width] = (values, array)
    return array


def frozen(value: object) -> object:
    """A list of numbers, or of lists, as tuples. Anything else as it is."""
    if not (isinstance(value, list) and value and isinstance(value[0], list | int | float)):
        return value
    return tuple(tuple(entry) if isinstance(entry, list) else entry for entry in value)


_NUMBERS = {"type": "array", "items": {"type": "number"}}
Points = Annotated[
    Array,
    PlainValidator(lambda values: _array(values, 2, MOST_POINTS)),
    WithJsonSchema({"type": "array", "items": _NUMBERS | {"minItems": 2, "maxItems": 2}, "maxItems": MOST_POINTS}),
]
Values = Annotated[Array, PlainValidator(lambda values: _array(values, 1, MOST_READINGS)), WithJsonSchema(_NUMBERS)]
