"""Numbers as people type them, and as we show them."""

from __future__ import annotations

import math
import re
import unicodedata

from drcalc.errors import InputError, quoted
from drcalc.units.spelling import CURRENCY

_LONGEST_TEXT = 200
_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u2009\u2007\t"), " ")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/"})
_VULGAR = re.compile("[¼½¾⅛⅜⅝⅞]")
_FRACTION = re.compile(r"([+-]?)(?:([0-9]+)[ -]+)?([0-9]+)/([0-9]+)(?![0-9.,])")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])[0-9.,]*|[.,]?[0-9][0-9.,]*)(?:[eE][+-]?[0-9]+)?")
_GRAVITY_FIRST = re.compile(r"(°? ?API(?: gravity)?|S\.?G\.?) ?[=:]? ?([+-]?[0-9.,]+) ?°?", re.IGNORECASE)
_CURRENCY_FIRST = re.compile(rf"({CURRENCY}) ?([0-9.,][0-9., ]*?) ?((?:/|per ).*)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")


def _tidy(text: str) -> str:
    text = text.translate(_SPACES).translate(_SIGNS)
    text = _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]).replace("⁄", "/"), text)
    text = re.sub(r"^([+-]) +", r"\1", text.strip())
    if match := _GRAVITY_FIRST.fullmatch(text):
        return f"{match[2]} {match[1]}"
    match = _CURRENCY_FIRST.fullmatch(text)
    return f"{match[2]} {match[1]} {match[3]}" if match else text


def split_number(text: str) -> tuple[str, str]:
    """The number that `text` starts with, still as text, and the rest. "API 35" and "$4/gal" are turned round."""
    tidy = _tidy(text) if len(text) <= _LONGEST_TEXT else ""
    match = _FRACTION.match(tidy) or _DECIMAL.match(tidy)
    if not match:
        raise InputError(f"{quoted(text)} does not start with a number")
    return match[0], tidy[match.end() :].strip()


def parse_number(text: str, decimal: str = ".") -> float:
    """Read 0.05, 0,05, 1 500, 1,234.5, 1e-3 or 1 1/2.

    `decimal` is the mark that the writer is known to use. The other mark is read as a decimal mark too,
    except where it could be a thousands separator ("1,500"): that is refused.
    """
    number, rest = split_number(text)
    if rest:
        raise InputError(f"{quoted(text)} is not a plain number")
    if fraction := _FRACTION.fullmatch(number):
        sign, whole, top, bottom = fraction.groups()
        if int(bottom) == 0 or (whole and int(top) >= int(bottom)):
            raise InputError(f"{quoted(text)} is not a fraction such as 1 1/2")
        return (int(whole or 0) + int(top) / int(bottom)) * (-1 if sign == "-" else 1)
    value = float(plain_number(number, decimal))
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value


def plain_number(number: str, decimal: str = ".") -> str:
    """The same digits with a decimal point and no separators. A fraction stays as it is."""
    if _FRACTION.fullmatch(number):
        return number
    sign = "-" if number.startswith("-") else ""
    digits, letter, exponent = re.sub(r"[ ']", "", number).lstrip("+-").lower().partition("e")
    marks = [character for character in digits if character in ".,"]
    if len(marks) == 1:
        if marks[0] != decimal and not letter and _THOUSANDS.fullmatch(digits):
            whole, part = digits.split(marks[0])
            small = f"{whole}{decimal}{part.rstrip('0')}".rstrip(decimal)
            raise InputError(f"{quoted(number)} can be read two ways: write {sign}{whole}{part} or {sign}{small}")
        digits = digits.replace(",", ".")
    elif marks:
        whole, part = digits.rsplit(marks[-1], 1) if marks[-1] != marks[0] else (digits, "")
        if not _THOUSANDS.fullmatch(whole):
            raise InputError(f"{quoted(number)} is not a number: its separators do not group thousands")
        digits = whole.replace(marks[0], "") + (f".{part}" if part else "")
    return sign + digits + letter + exponent


def format_number(value: float, digits: int = 4, decimal: str = ".") -> str:
    """`digits` significant figures, so that a small value is never shown as 0.00. Whole digits are all kept."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–"
    magnitude = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if -5 <= magnitude < 9:
        text, exponent = f"{value:.{max(digits - 1 - magnitude, 0)}f}", ""
    else:
        text, exponent = f"{value:.{digits - 1}e}".partition("e")[0], f"e{magnitude}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return text.replace(".", decimal) + exponent
