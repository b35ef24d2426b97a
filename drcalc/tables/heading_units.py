"""The unit that a heading gives, with the words that change it: "Imp", "x1000", "by volume"."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass

from drcalc.errors import InputError
from drcalc.tables.vocabulary import words_of
from drcalc.units import kinds
from drcalc.units.convert import find_unit, known_unit
from drcalc.units.kinds import Kind, Unit

FRACTION = "fraction"
"""In a table, a percentage may be written as 0.72."""
_KINDS = (
    *(kinds.LINE_FLOW, kinds.INJECTION_RATE, kinds.READ_PRESSURE, kinds.DOSE, kinds.LENGTH, kinds.PUMP_HEAD),
    *(kinds.TEMPERATURE, kinds.VISCOSITY, kinds.SHEAR_RATE, kinds.HOURS, kinds.VOLUME, kinds.MASS, kinds.DENSITY),
    *(kinds.POWER, kinds.SPEED, kinds.VELOCITY),
)
# Superscripts and degree signs as they come from the DOS and Macintosh code pages, or from UTF-8 read as ANSI.
_RESPELT = (("mü/", "m³/"), ("øC", "°C"), ("øF", "°F"), ("¡C", "°C"), ("¡F", "°F"), ("Â", ""))
_DATUM = re.compile(
    r"(?:(?<![^\W_])|(?<=\bm)|(?<=\bft))(?:a\.?\s?m\.?s\.?l|a\.?s\.?l|msl|aod|ahd|(?:navd|ngvd|egm) ?\d*|ngf|nap|"
    r"s\.?n\.?m|ü\.? ?(?:nh?n|m)|nh?n|above (?:mean )?(?:sea level|msl|datum))(?![^\W_])\.?",
    re.IGNORECASE,
)
_AT_STANDARD = re.compile(r"(?:@|\bat) ?(?:15 ?°? ?C|60 ?°? ?F)\b", re.IGNORECASE)
_FACTOR = r"1[ ,.]?000(?:[ ,.]?000)?|10\^?[36³⁶]|1e\+?[36]|['’]?000'?s?|thousands?(?: of)?|millions?(?: of)?"
_MULTIPLIER = re.compile(rf"(?:(?<![a-z])x|[×*]|^|(?<=[(\[])|(?<=[\s_,]))\s?({_FACTOR})(?![\d.,]|\w\w)", re.IGNORECASE)
_OTHER_FACTOR = re.compile(r"(?:(?<![a-z])x|[×*÷]) ?(?=\d)", re.IGNORECASE)
_TOKEN = re.compile(r"[^\W_]+|[%°\"″/]")
_BRACKET = re.compile(r"\[[^\]]*\]|\{[^}]*\}|\((?:[^()]|\([^()]*\))*\)")
_LONGEST_UNIT = 6
# A word, the spelling that it makes of a unit, and the labels that say it already.
_QUALIFIERS = (
    ("imp imperial uk", "Imp {}", "Imp"),
    ("us", "US {}", "US|bbl"),
    ("std standard", "std {}", "Sm³|stb"),
    ("abs absolute", "{} abs", "(?:Pa|bar|psi|²|O)a$"),
    ("gauge", "{} gauge", "(?:Pa|bar|psi|²|O)g$"),
    ("volume vol v", "{} by volume", "ppmv|vol|gal/1000"),
    ("weight wt mass w", "{} by weight", "ppmw|wt|^(?:t|kg|lb)/"),
)


@dataclass(frozen=True)
class Parted:
    unit: str | None
    """As `scaled_unit` reads it."""
    words: tuple[str, ...]
    """The rest of the heading."""
    beside_unit: tuple[str, ...] = ()
    """Those of the words that are in the unit's own bracket."""
    has_other_unit: bool = False


def scaled_unit(text: str, kind: Kind) -> tuple[float, Unit]:
    """A unit that may have a factor before it, such as "1000 m³/d"."""
    text = _respelt(text).strip(" *:[]{}")
    if kind is kinds.FRACTION and text.casefold().strip("()") in (FRACTION, "frac", "decimal", "-", "–", "0-1"):
        return 100.0, find_unit("%", kind)
    if not known_unit(text, kind) and (multiplier := _MULTIPLIER.match(text)):
        return _factor(multiplier[1]), find_unit(text[multiplier.end() :].strip(), kind)
    return 1.0, find_unit(text, kind)


def unit_label(text: str, kind: Kind) -> str | None:
    """The usual spelling of what `scaled_unit` reads, or None."""
    try:
        scale, unit = scaled_unit(_DATUM.sub("", text), kind)
    except InputError:
        return None
    return FRACTION if (scale, kind) == (100, kinds.FRACTION) else _with_factor(scale, unit.label)


@functools.lru_cache(maxsize=4096)
def is_any_unit(text: str) -> bool:
    return len(text) < 40 and any(unit_label(text, kind) for kind in (*_KINDS, kinds.FRACTION))


def _respelt(text: str) -> str:
    for wrong, right in _RESPELT:
        text = text.replace(wrong, right)
    return text


def _factor(text: str) -> float:
    return 1e6 if re.search(r"[6⁶]|million|000.?000", text, re.IGNORECASE) else 1e3


def _with_factor(scale: float, label: str) -> str:
    return label if scale == 1 else f"{scale:.0f} {label}"


@functools.lru_cache(maxsize=8192)
def part_heading(heading: str, kind: Kind) -> Parted:
    text = _respelt(heading[:200])
    text = _DATUM.sub("", re.sub(r"km ?\+ ?m", "m", text)) if kind is kinds.LENGTH else text
    text = _AT_STANDARD.sub(" std ", text) if kind.base == kinds.FLOW.base else text
    brackets = [bracket.span() for bracket in _BRACKET.finditer(text)]
    unit_span = None if kind is kinds.NUMBER else _find_unit(text, kind, brackets)
    if unit_span is None:
        other = any(is_any_unit(text[start + 1 : end - 1]) for start, end in brackets)
        return Parted(None, words_of(text), has_other_unit=other)
    start, end, label = unit_span
    rest = _blanked(text, start, end)
    # A unit that is given twice, as in a heading and again under it, must be the same.
    again = _find_unit(rest, kind, brackets)
    if again and (again[2] == label or again[1] - again[0] > 2 or any(a <= again[0] < b for a, b in brackets)):
        if again[2] != label:
            return Parted(None, words_of(_blanked(rest, *again[:2])), has_other_unit=True)
        rest = _blanked(rest, *again[:2])
    scale = 1.0
    # "Flow x1000" is in thousands, but a laboratory's "viscosity x1000" has been multiplied by 1000.
    if (times := _MULTIPLIER.search(rest)) and not text[: times.start()].rstrip().endswith("/"):
        is_before_unit = times.end() <= start and not text[times.end() : start].strip()
        if is_before_unit or kind.base == kinds.FLOW.base:
            scale, rest = _factor(times[1]), _blanked(rest, *times.span())
    # Any other factor becomes one word, such as x50, which undoes the match.
    label, words = _qualified(label, words_of(_OTHER_FACTOR.sub(" x", rest)), kind)
    beside = [word for a, b in brackets if a <= start < b for word in words_of(rest[a:b]) if word in words]
    return Parted(_with_factor(scale, label), words, tuple(beside))


def _blanked(text: str, start: int, end: int) -> str:
    """The rest keeps its places."""
    return f"{text[:start]}{' ' * (end - start)}{text[end:]}"


def _qualified(label: str, words: tuple[str, ...], kind: Kind) -> tuple[str, tuple[str, ...]]:
    """The unit as the other words make it, and the words that are left."""
    for names, template, says_so in _QUALIFIERS:
        if qualifiers := set(names.split()) & set(words):
            unit = known_unit(template.format(label.removeprefix("US ")), kind)
            if unit or re.search(says_so, label):
                label, words = unit.label if unit else label, tuple(w for w in words if w not in {*qualifiers, "by"})
    return label, words


def _find_unit(text: str, kind: Kind, brackets: list[tuple[int, int]]) -> tuple[int, int, str] | None:
    """The best stretch of the text that is a whole unit: in a bracket, then the longest, then the last."""
    tokens = list(_TOKEN.finditer(text))
    candidates = []
    for first, opening in enumerate(tokens):
        is_inside = any(a <= opening.start() < b for a, b in brackets)
        if opening[0] == "/" or _is_divisor(tokens, first, is_inside):
            continue
        for last, closing in enumerate(tokens[first : first + _LONGEST_UNIT], first):
            stretch = re.sub(r"[\[\]{}]", " ", text[opening.start() : closing.end()])
            label = _plain_label(stretch, kind)
            after = tokens[last + 1][0].casefold() if tokens[last + 1 :] else ""
            # "bar (g)" is one unit, but "(m) (m)" is not mm.
            enters_bracket = any(opening.start() < a <= closing.start() < b for a, b in brackets)
            if not label or after in ("/", "per") or (enters_bracket and last - first < 2 and len(opening[0]) < 3):
                continue
            # Outside a bracket, "in" and "m" are units only at the end.
            if is_inside or not after or len(stretch) > 2 or stretch == "%":
                candidates.append(((is_inside, last - first, first), (opening.start(), closing.end(), label)))
    if kind is kinds.FRACTION and not candidates:
        candidates = [((True, 0, 0), (a + 1, b - 1, FRACTION)) for a, b in brackets if unit_label(text[a:b], kind)]
    return max(candidates)[1] if candidates else None


def _plain_label(stretch: str, kind: Kind) -> str | None:
    if kind is kinds.FRACTION and stretch.casefold() in (FRACTION, "frac"):
        return FRACTION
    unit = known_unit(re.sub(r"_(?:per_)?", "/", stretch), kind) or known_unit(stretch, kind)
    return unit.label if unit else None


def _is_divisor(tokens: list[re.Match[str]], place: int, is_inside: bool) -> bool:
    """As "km" is in "bar/km", but "m3/h" is not in "Q/m3/h"."""
    before = [token[0].casefold() for token in tokens[:place]]
    if before[-1:] not in (["/"], ["per"]):
        return False
    is_one_letter_name = len(before) == 2 and len(before[0]) == 1 and not is_inside
    return before[-1] == "per" or (len(before) > 1 and is_any_unit(before[-2]) and not is_one_letter_name)
