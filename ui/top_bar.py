"""The bar along the top of the window: the menus, the case, the parts of the program, the units and the sheet."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QTabBar, QToolButton, QWidget

from ui import theme
from ui.menus import Menus
from ui.widgets import describe, panel, row

_UNDO = (((6, 2.5), (2.5, 6), (6, 9.5)), ((2.5, 6), (10, 6), (12.5, 7), (13.5, 9.5), (12.5, 12), (10, 13), (6, 13)))
# Strokes on a square of 16, so that they follow the theme and stay sharp at any scale.
_ICONS = {
    "New": (((9, 1.5), (3, 1.5), (3, 14.5), (13, 14.5), (13, 5.5), (9, 1.5), (9, 5.5), (13, 5.5)),),
    "Open": (
        ((1.5, 13), (1.5, 3), (6, 3), (7.5, 4.5), (13, 4.5), (13, 7)),
        ((1.5, 13), (4, 7), (15, 7), (12.5, 13), (1.5, 13)),
    ),
    "Save": (
        ((2, 2), (11.5, 2), (14, 4.5), (14, 14), (2, 14), (2, 2)),
        ((5, 2), (5, 5.5), (10, 5.5), (10, 2)),
        ((4.5, 14), (4.5, 9), (11.5, 9), (11.5, 14)),
    ),
    "Undo": _UNDO,
    "Redo": tuple(tuple((16 - x, y) for x, y in stroke) for stroke in _UNDO),
}
_LETTERS_FOR_ICONS = 165


class _IconButton(QToolButton):
    """The keyboard reaches the same item in the menus."""

    def __init__(self, name: str, action: QAction) -> None:
        super().__init__()
        self.name = name
        describe(self, name, f"{name} ({action.shortcut().toString() or 'Ctrl+N'})")
        self.setProperty("look", "icon")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedSize(QSize(28, 26))
        self.setEnabled(action.isEnabled())
        action.enabledChanged.connect(self.setEnabled)
        if menu := action.menu():
            self.setMenu(menu)  # type: ignore[arg-type]
            self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        else:
            self.clicked.connect(action.trigger)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2 - 8, self.height() / 2 - 8)
            colour = theme.colour("muted" if self.isEnabled() else "field_border")
            painter.setPen(QPen(colour, 1.3, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            for stroke in _ICONS[self.name]:
                painter.drawPolyline([QPointF(*corner) for corner in stroke])


class TopBar(QFrame):
    def __init__(self, menus: Menus, cases: QWidget, modes: QTabBar, *at_right: QWidget) -> None:
        super().__init__()
        menus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.icons = panel(row(*(_IconButton(*named) for named in menus.often_used.items())))
        self.icons.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        # They go when the window is narrow, so they must not keep it from getting so.
        self.icons.setMinimumWidth(1)
        cases.setMaximumWidth(48 * self.fontMetrics().horizontalAdvance("n"))
        layout = row(menus, self.icons, cases, None, modes, None, *at_right, margins=(6, 0, 10, 0), spacing=8)
        layout.setStretch(2, 3)
        layout.setAlignment(modes, Qt.AlignmentFlag.AlignBottom)
        self.setLayout(layout)
        self.icons.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.icons.setVisible(self.width() > _LETTERS_FOR_ICONS * self.fontMetrics().horizontalAdvance("n"))
