"""How well a heading names a quantity. No word is dropped: it is known, or it weakens or undoes the match."""

from __future__ import annotations

import enum
import functools
import re
from dataclasses import dataclass

from drcalc.tables.columns import Wanted
from drcalc.tables.heading_units import part_heading
from drcalc.tables.vocabulary import CHANGING, HARMLESS, TERMS, Terms, words_of

_LONGEST_NAME = 5
# An instrument's tag, such as FT-101, says nothing for or against.
_TAG = re.compile(r"(?<![^\W_])(?!NPSH|KM\b|UTC|GMT|X[-_])([A-Z]{2,4})[-_](\d{2,5}[A-Z]?)(?![^\W_])")
_FACTOR = re.compile(r"x\d+|10+|10[369]|1e\d|000s?")


class Fit(enum.IntEnum):
    NONE = 0
    LIKELY = 1
    """By a weak name or the unit alone, or beside words that are not known."""
    SURE = 2


@dataclass(frozen=True)
class Match:
    fit: Fit = Fit.NONE
    unit: str | None = None
    name: str = ""
    """The name that was found in the heading, even if other words undo it."""
    odd_words: tuple[str, ...] = ()
    """Those that undo the match, or that are not known."""
    has_other_unit: bool = False
    is_second_best: bool = False


@functools.cache
def _names(wanted: Wanted) -> dict[str, Fit]:
    terms = TERMS.get(wanted.key, Terms())
    listed = {Fit.LIKELY: terms.weak_names, Fit.SURE: f"{wanted.key}|{wanted.label}|{terms.names}"}
    return {"".join(words_of(name)): fit for fit, names in listed.items() for name in names.split("|") if name}


def _take_names(words: tuple[str, ...], names: dict[str, Fit]) -> tuple[list[str], list[str]]:
    """The names among the words, longest first, and the words that are left."""
    taken, left, place = [], [], 0
    while place < len(words):
        sizes = range(min(_LONGEST_NAME, len(words) - place), 0, -1)
        size = next((size for size in sizes if "".join(words[place : place + size]) in names), 0)
        if size:
            taken.append("".join(words[place : place + size]))
        else:
            left.append(words[place])
        place += size or 1
    return taken, left


def _is_label(word: str) -> bool:
    """A number, a letter or a tag that tells one instrument from another."""
    return (len(word) == 1 and word.isascii()) or any(character.isdigit() for character in word)


def _is_named_by_unit(wanted: Wanted, unit: str | None, others: list[str]) -> bool:
    """As "ppm" or "Mile post" is. Only a flow may have a tag beside it: "CO2 (ppm)" is no dose."""
    suffices = unit in ("km", "mi") if wanted.key == "distance" else TERMS.get(wanted.key, Terms()).unit_suffices
    return bool(unit) and suffices and (not others or wanted.key == "flow")


@functools.lru_cache(maxsize=8192)
def match_heading(heading: str, wanted: Wanted) -> Match:
    terms, names = TERMS.get(wanted.key, Terms()), _names(wanted)
    parted = part_heading(_TAG.sub(r"\1\2", heading), wanted.kind)
    in_heading, left = _take_names(parted.words, names)
    harmless = {*HARMLESS.split(), *terms.harmless.split()} - set(terms.other.split())
    left = [word for word in left if word not in harmless]
    changing = {*CHANGING.split(), *terms.other.split(), *parted.beside_unit} - set(terms.second_best.split())
    against = [word for word in left if word in changing or _FACTOR.fullmatch(word)]
    unknown = [word for word in left if not _is_label(word)]
    setting = set(terms.second_best.split()).intersection(left)
    name = max(in_heading, key=lambda name: (names[name], len(name)), default="")
    fit = names[name] if name else Fit(_is_named_by_unit(wanted, parted.unit, left))
    if against or (unknown and not (terms.allows_unknown and fit is Fit.SURE)):
        fit = Fit.NONE
    elif wanted.key == "dose" and parted.unit == "%":
        # A percentage beside the additive's name is more often a stroke, a level or its effect than a dose.
        fit = Fit.NONE if unknown or all(name.startswith("dra") for name in in_heading) else Fit.LIKELY
    elif unknown:
        fit = Fit.LIKELY
    return Match(fit, parted.unit, name, tuple(against or unknown), parted.has_other_unit, bool(setting))
