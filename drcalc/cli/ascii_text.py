"""Spells text in ASCII, without changing what a number or a unit means."""

from __future__ import annotations

import re
import unicodedata

_SIGNS = str.maketrans(
    {"·": "*", "⋅": "*", "×": "x", "−": "-", "–": "-", "—": "-", "⁄": "/", "±": "+/-", "√": "sqrt ", "∆": "Delta"}
    | {"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "→": "->", "←": "<-", "∞": "infinity", "∫": "integral "}
    | {"∝": "proportional to", "°": "deg", "˚": "deg", "‰": " per mille", "•": "*", "€": "EUR", "£": "GBP"}
    | {"✔": "+", "▲": "!", "✖": "x"}
    | {"‘": "'", "’": "'", "′": "'", "“": '"', "”": '"', "„": '"', "″": '"'}
    | {"ø": "o", "Ø": "O", "ß": "ss", "æ": "ae", "Æ": "AE", "ł": "l", "Ł": "L", "ı": "i"}
)
_MICRO = re.compile(r"[µμ](?=(?:m|s|g|L|Pa)\b)")
_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_FRACTION_AFTER_DIGIT = re.compile(r"(?<=\d)(?=[¼½¾⅐-⅞])")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def _power(raised: re.Match[str]) -> str:
    """m³ is m3, as it is typed; 10³ must not become 103."""
    is_of_a_unit = raised.string[: raised.start()][-1:].isalpha() and raised[0] in ("²", "³")
    return raised[0] if is_of_a_unit else "^" + raised[0]


def _letter(character: str) -> str:
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = greek[2].replace("LAMDA", "LAMBDA")
        return name.lower() if greek[1] == "SMALL" else name.capitalize()
    return "" if unicodedata.combining(character) else character.encode("ascii", "backslashreplace").decode()


def in_ascii(text: str) -> str:
    """Accents are dropped. A character with no spelling becomes its code, such as \\u6c34."""
    if text.isascii():
        return text
    text = _FRACTION_AFTER_DIGIT.sub(" ", _POWER.sub(_power, _MICRO.sub("u", text)))
    # Before decomposing, for ≠ is = with a stroke; and after, for ½ holds a fraction's slash.
    text = unicodedata.normalize("NFKD", text.translate(_SIGNS)).translate(_SIGNS)
    return re.sub(r"[^\x00-\x7f]", lambda match: _letter(match[0]), text)
