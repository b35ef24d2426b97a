"""Choosing a file, and writing it with another try if that fails."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from drcalc.errors import InputError
from drcalc.project.text_files import SaveError
from ui import preferences
from ui.widgets import ask

Write = Callable[[Path], None]


def _folder() -> Path:
    # Here and below, os.path says no where a network share has dropped, and pathlib raises.
    last = preferences.text("folder")
    return Path(last) if os.path.isdir(last) else Path.home()  # noqa: PTH112


def _chosen(name: str) -> Path | None:
    if name:
        preferences.settings().setValue("folder", str(Path(name).parent))
    return Path(name) if name else None


def choose_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_folder()), f"{kinds};;All files (*)")[0])


def choose_to_save(parent: QWidget, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` names each suffix. The first is the usual one."""
    filters = {f"{label} (*{suffix})": suffix for suffix, label in kinds.items()}
    start = _folder() / (re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", name)[:80] + next(iter(kinds)))
    typed, kind = QFileDialog.getSaveFileName(parent, "Save as", str(start), ";;".join(filters))
    path = _chosen(typed)
    if path is None or path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(kind, next(iter(kinds))))
    # The dialog asked about the name without its suffix.
    exists = os.path.exists(path)  # noqa: PTH110
    if exists and ask(parent, "Replace the file?", f"{path.name} already exists.", "Replace", "Cancel") == "Cancel":
        return None
    return path


def save_with_retries(parent: QWidget, path: Path | None, kinds: Mapping[str, str], write: Write) -> Path | None:
    """The path that was written, or None if the user gave up."""
    while path:
        try:
            write(path)
        except (SaveError, InputError) as error:
            answer = ask(parent, "Not saved", str(error), "Try again", "Save elsewhere…", "Cancel")
            if answer != "Try again":
                path = None if answer == "Cancel" else choose_to_save(parent, path.stem, kinds)
        else:
            return path
    return None


def choose_and_save(parent: QWidget, name: str, kinds: Mapping[str, str], write: Write) -> Path | None:
    return save_with_retries(parent, choose_to_save(parent, name, kinds), kinds, write)
