"""What is remembered on this laptop, and where."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings, QStandardPaths

from drcalc.project.text_files import real_path
from drcalc.project.tree import Tree
from drcalc.units.kinds import UNIT_SETS, UnitSet

_MOST_RECENT = 8
# Those that belong to one calculation, such as who checked it, are never carried to the next.
_REMEMBERED = ("company", "prepared_by", "paper", "logo")


def home() -> Path:
    """Holds the settings, the log and autosaved work."""
    standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("DRCALC_HOME") or Path(standard, "drcalc"))


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def text(key: str, default: str = "") -> str:
    value = settings().value(key, default)
    return value if isinstance(value, str) else default


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def unit_set() -> UnitSet:
    return next((name for name in UNIT_SETS if name == text("units")), "metric")


def recent_files() -> list[Path]:
    return [Path(name) for number in range(_MOST_RECENT) if (name := text(f"recent/{number}"))]


def add_recent_file(path: Path) -> None:
    store = settings()
    for number, recent in enumerate(list(dict.fromkeys([real_path(path), *recent_files()]))[:_MOST_RECENT]):
        store.setValue(f"recent/{number}", str(recent))


def title_block() -> Tree:
    return {key: value for key in _REMEMBERED if (value := text(f"sheet/{key}"))}


def remember_title_block(block: Tree) -> None:
    store = settings()
    for key in _REMEMBERED:
        store.setValue(f"sheet/{key}", block.get(key, ""))
