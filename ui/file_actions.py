"""New, open and save, without losing anyone's work."""

from __future__ import annotations

import datetime
import hashlib
from pathlib import Path

from PySide6.QtWidgets import QWidget

from drcalc.errors import InputError
from drcalc.project import files
from drcalc.project.starts import new_project
from drcalc.project.text_files import real_path
from ui import preferences
from ui.document import Document
from ui.recovery import Recovery
from ui.saving import choose_to_open, choose_to_save, save_with_retries
from ui.widgets import ask

# Both hold the same JSON. Windows can open only a suffix of our own by a double click.
_KINDS = {".drcalc": "drcalc project", ".json": "drcalc project, as .json"}


def _stamp(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


class FileActions:
    def __init__(self, window: QWidget, document: Document, recovery: Recovery) -> None:
        self.window, self.document, self.recovery = window, document, recovery

    @property
    def name(self) -> str:
        return self.document.path.stem if self.document.path else self.document.tree.get("title", "")[:80] or "Untitled"

    def start(self, path: Path | None) -> None:
        if not self.offer_recovery() and path:
            self.open(path)

    def offer_recovery(self) -> bool:
        for orphan in self.recovery.orphans():
            (path, stamp), when = orphan.origin(), datetime.datetime.fromtimestamp(orphan.copy.stat().st_mtime)
            what = f"changes to {path.name}" if path else "work"
            text = f"drcalc did not close properly. It kept unsaved {what} from {when:%Y-%m-%d %H:%M}."
            answer = ask(self.window, "Recover your work?", text, "Recover", "Discard", "Ask me next time")
            if answer == "Discard":
                orphan.discard()
            elif answer == "Recover" and self._load(orphan.copy, path, stamp):
                self.document.undo_stack.resetClean()
                if self.recovery.write():
                    orphan.discard()
                return True
        return False

    def may_close(self) -> bool:
        if self.document.undo_stack.isClean():
            return True
        answer = ask(self.window, "Unsaved work", f"Save the changes to {self.name}?", "Save", "Discard", "Cancel")
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self, job: str = "pipe") -> None:
        if self.may_close():
            self.document.load(new_project(job, preferences.unit_set()))

    def choose_and_open(self) -> None:
        if path := choose_to_open(self.window, "Open a project", "Projects and sheets (*.drcalc *.json *.pdf)"):
            self.open(path)

    def open(self, path: Path, *, is_example: bool = False) -> None:
        """An example or a sheet is never saved over: it opens as an untitled project."""
        if not self.may_close():
            return
        save_path = None if is_example or path.suffix.lower() == ".pdf" else real_path(path)
        if self._load(path, save_path) and not is_example:
            preferences.add_recent_file(path)
            if save_path is None:
                self._tell_of_another_version(path)

    def _tell_of_another_version(self, sheet: Path) -> None:
        from drcalc.sheet.provenance import version_notice

        if notice := version_notice(sheet, self.document.tree):
            ask(self.window, "A sheet from another version", notice)

    def _load(self, source: Path, path: Path | None, stamp: str | None = None) -> bool:
        try:
            tree = files.load_project(source)
        except InputError as error:
            ask(self.window, "The file was not opened", str(error))
            return False
        self.document.load(tree, path, _stamp(source) if stamp is None else stamp)
        return True

    def save(self) -> bool:
        path = self.document.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in ("", self.document.stamp):
            text = f"{path.name} was changed by someone else since it was opened here."
            answer = ask(self.window, "The file has changed", text, "Save as…", "Overwrite", "Cancel")
            if answer != "Overwrite":
                return answer != "Cancel" and self.save_as()
        return self.save_to(path)

    def save_as(self) -> bool:
        return self.save_to(choose_to_save(self.window, self.name, _KINDS))

    def save_to(self, path: Path | None) -> bool:
        document = self.document
        self.recovery.write()
        saved = save_with_retries(self.window, path, _KINDS, lambda target: files.save(target, document.tree))
        if saved:
            document.path, document.stamp = saved, _stamp(saved)
            document.undo_stack.setClean()
            document.changed.emit()
            self.recovery.write()
            preferences.add_recent_file(saved)
        return saved is not None
