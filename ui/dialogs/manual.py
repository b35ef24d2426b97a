"""The manual, offline."""

from __future__ import annotations

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextBrowser, QWidget

from resources import MANUAL
from ui.widgets import Dialog, button, column, row

_IMAGE_WIDTH = 780
_ABOVE_HEADING = 16


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.sourceChanged.connect(self._finish_headings)

    def _finish_headings(self, source: QUrl) -> None:
        """Qt's Markdown gives a heading no anchor to link to, and no room above it."""
        block = self.document().begin()
        while block.isValid():
            if (layout := block.blockFormat()).headingLevel() > 1:
                cursor, named = QTextCursor(block), QTextCharFormat()
                layout.setTopMargin(_ABOVE_HEADING)
                cursor.setBlockFormat(layout)
                named.setAnchor(True)
                named.setAnchorNames([_anchor(block.text())])
                cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(named)
            block = block.next()
        if source.hasFragment():
            self.scrollToAnchor(source.fragment())

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        image = QImage(str(MANUAL / "images" / QUrl(name).fileName())) if QUrl(name).path().endswith(".png") else None
        if image is None:
            return super().loadResource(kind, name)
        return image.scaledToWidth(min(image.width(), _IMAGE_WIDTH), Qt.TransformationMode.SmoothTransformation)


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "drcalc manual", 860, 640)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.browser = _Browser()
        self.browser.setAccessibleName("Manual")
        self.browser.setSource(QUrl.fromLocalFile(MANUAL / "index.md"))
        back = button("Back", "The page before", self.browser.backward)
        start = button("Contents", "The first page", self.browser.home)
        self.setLayout(column(row(back, start, None), self.browser, margins=6))
        self.browser.setFocus()
