"""The menu bar. It is given what each item does, and knows nothing of the window."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QUrl, qVersion
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMenu, QMenuBar

from drcalc import __version__
from drcalc.project.files import load_project
from drcalc.project.starts import JOBS
from drcalc.units.kinds import UNIT_SETS, UnitSet
from resources import EXAMPLES
from ui import preferences, theme
from ui.file_actions import FileActions
from ui.results.topics import STUDIES, TABS
from ui.widgets import ask

_Keys = QKeySequence.StandardKey


@dataclass(frozen=True)
class Commands:
    files: FileActions
    undo_stack: QUndoStack
    modes: Sequence[str]
    start_job: Callable[[str], object]
    show_mode: Callable[[int], object]
    show_topic: Callable[[str], object]
    offered_topics: Callable[[], list[str]]
    use_units: Callable[[UnitSet], object]
    use_theme: Callable[[str], object]
    show_sheet: Callable[[], object]
    show_recipe: Callable[[], object]
    show_manual: Callable[[], object]
    close: Callable[[], object]


class Menus(QMenuBar):
    def __init__(self, commands: Commands) -> None:
        super().__init__(nativeMenuBar=False)
        self.commands = commands
        self.often_used: dict[str, QAction] = {}
        """The items that also have a button in the top bar."""
        self._file(self.addMenu("&File"))
        self._edit(self.addMenu("&Edit"))
        self._view(self.addMenu("&View"))
        self.addMenu("&Tools").addAction("Batch &recipe…", commands.show_recipe)
        self._help(self.addMenu("&Help"))

    def _file(self, menu: QMenu) -> None:
        files, jobs = self.commands.files, menu.addMenu("&New")
        jobs.setToolTipsVisible(True)
        for key, job in JOBS.items():
            jobs.addAction(job.label, partial(self.commands.start_job, key)).setToolTip(job.description)
        choose_job = QAction(self, shortcut=QKeySequence(_Keys.New))
        choose_job.triggered.connect(lambda: self._offer(jobs))
        self.shortcuts = [choose_job]
        """Of no menu, so the window must hold them."""
        self.often_used["New"] = jobs.menuAction()
        self.often_used["Open"] = menu.addAction("&Open…", _Keys.Open, files.choose_and_open)
        recent, examples = menu.addMenu("Open &recent"), menu.addMenu("&Examples")

        def list_recent() -> None:
            recent.clear()
            for path in preferences.recent_files():
                recent.addAction(str(path).replace("&", "&&"), partial(files.open, path))
            if recent.isEmpty():
                recent.addAction("None yet").setEnabled(False)

        def list_examples() -> None:
            for path in EXAMPLES if examples.isEmpty() else ():
                examples.addAction(load_project(path)["title"], partial(files.open, path, is_example=True))

        recent.aboutToShow.connect(list_recent)
        examples.aboutToShow.connect(list_examples)
        menu.addSeparator()
        self.often_used["Save"] = menu.addAction("&Save", _Keys.Save, files.save)
        menu.addAction("Save &as…", QKeySequence("Ctrl+Shift+S"), files.save_as)
        menu.addSeparator()
        menu.addAction("&Print the sheet, or save it as PDF…", _Keys.Print, self.commands.show_sheet)
        menu.addSeparator()
        menu.addAction("E&xit", self.commands.close)

    def _offer(self, menu: QMenu) -> None:
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        menu.setActiveAction(menu.actions()[0])

    def _edit(self, menu: QMenu) -> None:
        stack = self.commands.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcut(_Keys.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        self.often_used |= {"Undo": undo, "Redo": redo}

    def _view(self, menu: QMenu) -> None:
        commands = self.commands
        for place, name in enumerate(commands.modes):
            menu.addAction(name, QKeySequence(f"Ctrl+{place + 1}"), partial(commands.show_mode, place))
        self._results(menu.addMenu("&Results"))
        units = menu.addMenu("&Units")
        for key, label in UNIT_SETS.items():
            units.addAction(label, partial(commands.use_units, key))
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name, label in theme.THEMES.items():
            action = group.addAction(themes.addAction(label, partial(commands.use_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == preferences.text("theme", "system"))

    def _results(self, menu: QMenu) -> None:
        actions = {}
        # Few cases have line-ups, so they come last, and take no other tab's key.
        topics = sorted((TABS | STUDIES).items(), key=lambda pair: pair[0] == "line-ups")
        for number, (key, topic) in enumerate(topics, 1):
            actions[key] = menu.addAction(topic.name, partial(self._show_if_offered, key))
            actions[key].setShortcut(QKeySequence(f"Alt+{number % 10}" if number <= 10 else ""))

        def enable(keys: Sequence[str]) -> None:
            for key, action in actions.items():
                action.setEnabled(key in keys)

        menu.aboutToShow.connect(lambda: enable(self.commands.offered_topics()))
        # The shortcuts must work for the next result too.
        menu.aboutToHide.connect(lambda: enable(list(actions)))

    def _show_if_offered(self, topic: str) -> None:
        if topic in self.commands.offered_topics():
            self.commands.show_topic(topic)

    def _help(self, menu: QMenu) -> None:
        menu.addAction("&Manual", QKeySequence("F1"), self.commands.show_manual)
        menu.addAction("Show the &log folder", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(preferences.home())))
        about = f"drcalc {__version__}, with Qt {qVersion()} under the LGPL.\n\nSettings and log:\n{preferences.home()}"
        menu.addAction("&About", lambda: ask(self.window(), "About drcalc", about))
