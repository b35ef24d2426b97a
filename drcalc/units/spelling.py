"""The ways that people write one unit, brought to one spelling before it is looked up."""

from __future__ import annotations

import re
import unicodedata

_CODES = "USD|EUR|GBP|CAD|AUD|NZD|CHF|NOK|SEK|DKK|PLN|INR|CNY|JPY|BRL|MXN|SAR|AED|ZAR"
CURRENCY = rf"(?:(?:US|CA?|AU?|NZ|R)?\$|[€£¥₹]|{_CODES}|dollars?|euros?|Rs\.?|kr)"
_WORDS = {
    "h": "hr hrs hour hours",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "d": "day days",
    "m": "metre metres meter meters mtr mtrs",
    "km": "kilometre kilometres kilometer kilometers kms",
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "μm": "micrometre micrometres micrometer micrometers micron microns um",
    "ft": "foot feet",
    "in": "inch inches",
    "mi": "mile miles",
    "l": "litre litres liter liters ltr ltrs lit lt",
    "ml": "millilitre millilitres milliliter milliliters",
    "kl": "kilolitre kilolitres kiloliter kiloliters",
    "m3": "cbm cum",
    "gal": "gallon gallons gals",
    "bbl": "barrel barrels bbls",
    "imp": "imperial uk",
    "g": "gram grams gm gms",
    "kg": "kilogram kilograms kgs",
    "lb": "pound pounds lbs lbm",
    "t": "tonne tonnes te",
    "pa": "pascal pascals",
    "kpa": "kilopascal kilopascals",
    "mpa": "megapascal megapascals",
    "bar": "bars",
    "w": "watt watts",
    "kw": "kilowatt kilowatts",
    "°": "deg degree degrees",
    "/": "per",
    "rev": "revs revolutions",
}
_SHORT = {word: short for short, words in _WORDS.items() for word in words.split()}
_SIGNS = (
    ("$", "USD CAD AUD NZD BRL MXN"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("₹", "INR"),
    ("¥", "CNY JPY"),
    ("KR", "NOK SEK DKK"),
)
_POWERS = {"cubic": "3", "cu": "3", "square": "2", "sq": "2"}
# Each of these has two meanings in the trade, or a meaning that letter case alone tells apart.
_UNCLEAR = (
    (r"(?i)\btons?\b(?<!metric ton)(?<!metric tons)", "a ton may be short, long or metric: write t for tonnes"),
    (r"(?i)^n ?m\^?3", "normal cubic metres are for gases: write Sm³/h or m³/h"),
    (r"(?i)^mb ?/ ?d", "it may mean thousands or millions: write kbbl/d"),
    (r"^m[lL] ?/ ?d", "it may mean millilitres or megalitres: write L/d or m³/d"),
    (r"^M[lL] ?/ ?(?:h|min)", "it may mean millilitres or megalitres: write L/h or m³/h"),
)


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).replace("−", "-").strip()


def spelling(text: str) -> str:
    """The same for "m³/h", "M3/HR", "m3 h-1" and "cubic metres per hour". A price loses its currency."""
    text = re.sub(rf"^{CURRENCY}\s*(?=/|per\b)", "", _tidy(text), flags=re.IGNORECASE).casefold()
    text = re.sub(r"[^\W\d_]+", lambda word: _SHORT.get(word[0], word[0]), text)
    text = re.sub(r"\b(cubic|cu|square|sq)[ .]+([a-z]+)", lambda match: match[2] + _POWERS[match[1]], text)
    text = re.sub(r"(?<=\w)[\s·⋅.*]+([a-z]+)\^?-(\d)$", lambda match: f"/{match[1]}{match[2].strip('1')}", text)
    return re.sub(r"[\s^*·⋅.,()_]|(?<=[a-z])-(?=[a-z])", "", text)


def why_unclear(text: str) -> str:
    """Empty where the unit can be read in only one way."""
    return next((why for pattern, why in _UNCLEAR if re.search(pattern, _tidy(text))), "")


def currency_of(price: str) -> str:
    """As a code or a sign. Empty where the price names none."""
    match = re.search(rf"(?<![A-Za-z]){CURRENCY}(?![A-Za-z])", price, re.IGNORECASE)
    named = match[0].upper().rstrip("S.") if match else ""
    return "$" if "$" in named else {"DOLLAR": "$", "EURO": "€", "R": "₹"}.get(named, named)


def may_be_one_currency(first: str, second: str) -> bool:
    return first == second or any({first, second} <= {sign, code} for sign, codes in _SIGNS for code in codes.split())
