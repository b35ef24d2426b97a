"""The separator and the decimal mark that a spreadsheet on this computer expects in a CSV file."""

from __future__ import annotations

import sys
from typing import NamedTuple

# Windows's LOCALE_SLIST and LOCALE_SDECIMAL.
LIST_SEPARATOR, DECIMAL_SYMBOL = 0x0C, 0x0E


class CsvMarks(NamedTuple):
    separator: str
    decimal: str


PLAIN = CsvMarks(",", ".")


def regional_setting(which: int) -> str:
    """As the user has it in Windows's Region settings; empty on other systems."""
    if sys.platform != "win32":
        return ""
    import ctypes

    setting = ctypes.create_unicode_buffer(8)
    ctypes.windll.kernel32.GetLocaleInfoEx(None, which, setting, len(setting))
    return str(setting.value)


def local_marks(shown_decimal: str) -> CsvMarks:
    """Excel splits by the list separator, which the decimal mark does not tell: Switzerland has 1.5;2.5."""
    decimal, separator = regional_setting(DECIMAL_SYMBOL), regional_setting(LIST_SEPARATOR)
    if decimal not in (".", ","):
        decimal = shown_decimal
    if len(separator) != 1 or separator in (decimal, '"'):
        # Excel too takes a semicolon when both settings are a comma.
        separator = ";" if decimal == "," else ","
    return CsvMarks(separator, decimal)
