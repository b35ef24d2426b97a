"""Light and dark."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}
_Role = QPalette.ColorRole
# Light, then dark.
_COLOURS = {
    (_Role.Window, _Role.Button, _Role.AlternateBase): ("#f1f2f4", "#323335"),
    (_Role.Base, _Role.ToolTipBase): ("#ffffff", "#232323"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1c1c1c", "#ececec"),
    (_Role.PlaceholderText,): ("#6b6b6b", "#a0a0a0"),
    (_Role.Highlight, _Role.Link, _Role.Accent): ("#0b5cad", "#6db3ff"),
    (_Role.HighlightedText,): ("#ffffff", "#101010"),
    (_Role.Mid,): ("#c2c4c8", "#5a5b5e"),
}


def apply(theme: str) -> None:
    dark = theme == "dark" or (theme != "light" and QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    palette = QPalette(QColor("#323335" if dark else "#f1f2f4"))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a8a8a"))
    QApplication.setPalette(palette)


def is_dark() -> bool:
    return QApplication.palette().color(_Role.Base).lightness() < 128


def fault_colour() -> QColor:
    return QColor("#ff8a80" if is_dark() else "#b3261e")


def fault_background() -> QColor:
    return QColor("#5a2623" if is_dark() else "#fde7e5")
