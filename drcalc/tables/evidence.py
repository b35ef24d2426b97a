"""What a column's heading and its cells together say that it is."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from drcalc.errors import InputError
from drcalc.tables.cells import GAPS, POST, STATION, STEEL_GRADE, as_text, is_moment, is_number, without_post
from drcalc.tables.columns import Wanted
from drcalc.tables.heading_units import FRACTION, unit_label
from drcalc.tables.headings import Fit, Match, match_heading
from drcalc.tables.raw_grid import UNCALCULATED, Raw
from drcalc.tables.vocabulary import words_of
from drcalc.units import kinds
from drcalc.units.convert import known_unit
from drcalc.units.numbers import split_number

_IN_KILOMETRES = ("kp", "pk", "k", "km", "kmpost", "kilometrepost", "kilometerpost", "kilometrepoint", "kilometerpoint")
_IN_MILES = ("mp", "milepost", "milemarker")
_POST_UNITS = dict.fromkeys(_IN_KILOMETRES, "km") | dict.fromkeys(_IN_MILES, "mi")


@dataclass(frozen=True)
class Evidence:
    fit: Fit
    unit: str | None
    """Empty for a quantity that has none, and None where it is not known."""
    resembles: bool = False
    """Whether a user may expect the column to be taken."""
    objection: str = ""
    """Why it is not taken, as a clause."""
    remark: str = ""
    """What was assumed in taking it, as a clause."""
    is_second_best: bool = False


def weigh(heading: str, cells: Sequence[Raw], wanted: Wanted) -> Evidence:
    """`cells` are the column's first ones."""
    match = _match(heading, wanted)
    if wanted.holds == "times":
        return _times(heading, [cell for cell in cells[:50] if cell != ""], match, wanted)
    odd = ", ".join(f'"{word}"' for word in match.odd_words[:4])
    if wanted.key == "outlet_pressure" and match.unit and "suction" in words_of(heading) and not match.fit:
        return Evidence(Fit.NONE, match.unit, True, "a suction is the line's outlet only if it is the next station's")
    if not match.fit:
        unit_may_suit = match.unit is not None or not wanted.needs_unit or not match.has_other_unit
        resembles = len(match.name) > 1 and unit_may_suit
        return Evidence(Fit.NONE, match.unit, resembles, f"its heading says {odd}")
    filled = [cell for cell in cells if cell not in GAPS]
    unit, remark = stated_unit(heading, filled, wanted)
    if objection := _against(filled, match, wanted):
        return Evidence(Fit.NONE, unit, len(match.name) > 1 and unit is not None, objection)
    if unit is None:
        is_named = len(match.name) > 1 or wanted.key in ("easting", "northing") or match.name == "z"
        is_plain = is_named and not match.has_other_unit and any(is_number(without_post(as_text(c))) for c in filled)
        fit = match.fit if is_plain or not filled else Fit.NONE
        return Evidence(fit, None, is_plain, remark or f"it gives no unit of {wanted.kind.name}")
    remark = remark or (f"its heading also says {odd}" if odd else "")
    return Evidence(match.fit, unit, True, remark=remark, is_second_best=match.is_second_best)


def _match(heading: str, wanted: Wanted) -> Match:
    match = match_heading(heading, wanted)
    if wanted.kind is kinds.PRESSURE and match.unit is None:
        return match_heading(heading, replace(wanted, kind=kinds.PRESSURE_DROP))
    return match


def _against(filled: list[Raw], match: Match, wanted: Wanted) -> str:
    if wanted.holds == "grades":
        are_grades = 2 * sum(bool(STEEL_GRADE.fullmatch(as_text(cell))) for cell in filled) > len(filled)
        return "" if are_grades else "it does not hold grades such as X52"
    if not wanted.required and filled and set(filled) == {UNCALCULATED}:
        return "it holds only formulas with no stored value"
    if not wanted.required and not any(re.search(r"\d", as_text(cell)) for cell in filled):
        return "it holds no numbers"
    if wanted.holds == "numbers" and match.name in ("station", "sta", "position", "location", "measure"):
        return "it may be something else than the gauge's distance"
    # These may as well be the lengths of single stretches, or eastings.
    if wanted.holds == "chainage" and match.name in ("x", "length", "lange") and _plain_numbers(filled[:1]) != [0]:
        return "it does not start at zero"
    return ""


def _times(heading: str, filled: list[Raw], match: Match, wanted: Wanted) -> Evidence:
    are_moments = 2 * sum(map(is_moment, filled)) > len(filled)
    if are_moments and (match.fit or (wanted.key == "time" and not words_of(heading))):
        # "Time (h:mm)" holds a time of day, and not hours.
        return Evidence(Fit.SURE, "", True)
    if are_moments and wanted.key == "time":
        is_dates = bool(match_heading(heading, replace(wanted, key="date", label="Date")).name)
        return Evidence(Fit.NONE if is_dates and not match.name else Fit.LIKELY, "", True)
    is_named = match.fit and (match.unit or len(match.name) > 2) and any(map(is_number, filled))
    unit = match.unit or {"hour": "h", "hours": "h", "minutes": "min", "seconds": "s"}.get(match.name, "")
    is_bare_unit = not match.name and match.unit and len(words_of(heading)) == 1 and len(heading) > 3
    return Evidence(Fit.LIKELY if is_named or is_bare_unit else Fit.NONE, unit)


def stated_unit(heading: str, filled: Sequence[Raw], wanted: Wanted) -> tuple[str | None, str]:
    """The unit that the heading or the cells give, and what that rests on if it is not plain."""
    match = _match(heading, wanted)
    if not wanted.needs_unit:
        return ("" if any(map(is_moment, filled[:5])) else match.unit or ""), ""
    if wanted.kind is kinds.FRACTION and not match.has_other_unit:
        return _percent_or_fraction(match.unit, filled, wanted)
    # A pipe's rating is a gauge pressure, whether or not it says so.
    if wanted.kind is kinds.PRESSURE and (gauge := known_unit(f"{match.unit} gauge", wanted.kind)):
        return gauge.label, "it is taken as a gauge pressure"
    if match.unit is not None:
        return match.unit, ""
    if match.has_other_unit:
        return None, ""
    if wanted.holds == "chainage" and (unit_and_remark := _chainage_unit(match, filled)):
        return unit_and_remark
    return _unit_in_cells(filled, wanted), ""


def _chainage_unit(match: Match, filled: Sequence[Raw]) -> tuple[str, str] | None:
    texts = [cell for cell in filled[:20] if isinstance(cell, str)]
    digits = {len(station[3]) for cell in texts if (station := STATION.fullmatch(without_post(cell)))}
    posts = [match.name, *(prefix[1].casefold() for cell in texts if (prefix := POST.match(cell)))]
    unit = next((_POST_UNITS[post] for post in posts if post in _POST_UNITS), None)
    if digits == {3} and unit != "mi":
        return "m", "10+250 is read as 10 km and 250 m"
    if unit and not digits:
        return unit, f"its posts are taken as {'kilometres' if unit == 'km' else 'miles'}"
    return None


def _unit_in_cells(filled: Sequence[Raw], wanted: Wanted) -> str | None:
    numbers = [cell for cell in filled if is_number(cell)]
    if not numbers or any(isinstance(cell, float) for cell in numbers):
        return None
    with contextlib.suppress(InputError):
        tails = [split_number(str(cell).lstrip("'"))[1] for cell in numbers]
        return unit_label(tails[0], wanted.kind) if all(tails) else None
    return None


def _plain_numbers(cells: Sequence[Raw]) -> list[float]:
    """Good enough to judge sizes by."""
    texts = (as_text(cell).replace(",", ".") for cell in cells)
    return [float(text) for text in texts if re.fullmatch(r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", text)]


def _percent_or_fraction(unit: str | None, filled: Sequence[Raw], wanted: Wanted) -> tuple[str | None, str]:
    largest = max(_plain_numbers(filled), default=0.0)
    if largest == 0:
        return unit or _unit_in_cells(filled, wanted) or ("%" if filled else None), ""
    if largest > 1:
        if unit == FRACTION:
            return None, "it is headed as a fraction but holds values over 1"
        return "%", "" if unit else "it gives no unit, and holds values over 1"
    if unit == "%" and wanted.key != "efficiency":
        return None, "it is headed % but holds no value over 1, so its unit may be % or fraction"
    return FRACTION, "" if unit == FRACTION else "it holds no value over 1, so 0.5 is read as 50%"
