"""Why the field in use is refused. It floats under the field, so that the form does not shift."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from ui.forms.editors import Editor
from ui.painting import draw_box
from ui.widgets import Label

# Long enough that a number which is only half typed is not scolded.
_PAUSE_MS = 450
_FOLLOW_MS = 60
_CHARACTERS = 44


class Callout(Label):
    def __init__(self, window: QWidget) -> None:
        super().__init__(tone="fault")
        self.setParent(window)
        self.setContentsMargins(8, 4, 8, 4)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._place)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._place)

    @classmethod
    def wake(cls, form: QWidget) -> None:
        """The faults of this form have changed."""
        window = form.window()
        if window is not form and form.isVisible():
            callout = window.findChild(cls, options=Qt.FindChildOption.FindDirectChildrenOnly) or cls(window)
            callout._timer.start(0 if callout.isVisible() else _PAUSE_MS)

    def _place(self) -> None:
        window = self.window()
        editor: QWidget | None = window.focusWidget()
        while editor is not None and not isinstance(editor, Editor):
            editor = editor.parentWidget()
        if editor is None or editor.mark != "wrong" or editor.visibleRegion().isEmpty():
            self.hide()
            return
        self.setText(editor.message)
        text = self.fontMetrics().horizontalAdvance(editor.message) + 20
        width = min(text, _CHARACTERS * self.fontMetrics().horizontalAdvance("n"))
        height = self.heightForWidth(width)
        corner = editor.mapTo(window, QPoint(editor.width(), editor.height() + 2))
        top = corner.y() if corner.y() + height < window.height() else corner.y() - editor.height() - height - 4
        self.setGeometry(max(corner.x() - width, 4), top, width, height)
        self.show()
        self.raise_()
        # The field may be scrolled or resized from under it.
        self._timer.start(_FOLLOW_MS)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_box(painter, self.rect(), "fault_background", "fault")
        super().paintEvent(event)
