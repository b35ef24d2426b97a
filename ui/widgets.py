"""Small widgets with this program's habits: the wheel edits nothing, and text is never read as markup."""

from __future__ import annotations

import html
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QStyle,
    QStyleOptionButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ui import theme

Part = QWidget | QLayout | None
"""None is a stretch."""


class Combo(QComboBox):
    def __init__(self, name: str, choices: Mapping[str, str] | None = None, tip: str = "", characters: int = 6) -> None:
        super().__init__()
        describe(self, name, tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setMaxVisibleItems(20)
        self._choices: list[tuple[str, str]] = []
        self.offer(choices or {})

    def offer(self, choices: Mapping[str, str], chosen: str | None = None) -> None:
        if list(choices.items()) != self._choices:
            self._choices = list(choices.items())
            self.clear()
            for key, text in self._choices:
                self.addItem(text[:200], key)
        if chosen is not None:
            self.choose(chosen)

    def choose(self, key: str) -> None:
        self.setCurrentIndex(self.findData(key))

    @property
    def key(self) -> str:
        return str(self.currentData() or "")

    def on_chosen(self, slot: Callable[[str], object]) -> None:
        """By the user, not by the program."""
        self.activated.connect(lambda _: slot(self.key))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 36, 560))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Spin(QSpinBox):
    def __init__(self, name: str, least: int, most: int, value: int) -> None:
        super().__init__(minimum=least, maximum=most, value=value)
        describe(self, name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Check(QCheckBox):
    def __init__(self, name: str, tip: str = "", *, labelled: bool = True) -> None:
        super().__init__(name if labelled else "")
        describe(self, name, tip)

    def paintEvent(self, event: QPaintEvent) -> None:
        # The style's own outline cannot be seen on a dark palette.
        super().paintEvent(event)
        option = QStyleOptionButton()
        self.initStyleOption(option)
        with QPainter(self) as painter:
            painter.setPen(self.palette().placeholderText().color())
            box = self.style().subElementRect(QStyle.SubElement.SE_CheckBoxIndicator, option, self)
            painter.drawRect(box.adjusted(0, 0, -1, -1))


class Label(QLabel):
    def __init__(self, text: str = "", *, bold: bool = False, wraps: bool = True, scale: float = 1.0) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
        font = self.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        self.setFont(font)
        if wraps:
            # A very long word must not widen the window.
            policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            policy.setHeightForWidth(True)
            self.setSizePolicy(policy)

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class FaultLabel(Label):
    def __init__(self) -> None:
        super().__init__()
        self.hide()

    def say(self, text: str) -> None:
        super().say(text and f"✖ {text[0].upper()}{text[1:]}")
        self._colour()

    def _colour(self) -> None:
        if self.text() and self.palette().color(QPalette.ColorRole.WindowText) != theme.fault_colour():
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, theme.fault_colour())
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        super().changeEvent(event)


def describe(widget: QWidget, name: str, tip: str = "") -> None:
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(tip)
    widget.setToolTip(f"<p>{html.escape(tip or name)}</p>")


def button(text: str, tip: str, action: Callable[[], object] | Mapping[str, Callable[[], object]]) -> QToolButton:
    """With several actions, it opens a menu of them."""
    found = QToolButton()
    found.setText(text)
    found.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    describe(found, text.rstrip("…") if len(text) > 1 else tip, tip)
    if callable(action):
        found.clicked.connect(lambda: action())
        return found
    menu = QMenu(found)
    for label, slot in action.items():
        menu.addAction(label, slot)
    found.setMenu(menu)
    found.setText(text + "  ")
    found.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return found


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def row(*parts: Part, grows: int | None = None) -> QHBoxLayout:
    layout = QHBoxLayout()
    _filled(layout, parts, 0, 4)
    if grows is not None:
        layout.setStretch(grows, 1)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 4, grows: int | None = None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _filled(layout, parts, margin, spacing)
    if grows is not None:
        layout.setStretch(grows, 1)
    return layout


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def fix_scroll_bars(area: QAbstractScrollArea, *, down: bool, across: bool) -> None:
    """Bars that come as needed can bring each other on and off for ever, which hangs the window."""
    on, off = Qt.ScrollBarPolicy.ScrollBarAlwaysOn, Qt.ScrollBarPolicy.ScrollBarAlwaysOff
    area.setVerticalScrollBarPolicy(on if down else off)
    area.setHorizontalScrollBarPolicy(on if across else off)


def size_within_screen(dialog: QWidget, width: int, height: int) -> None:
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() * 0.92))


def add_shown(layout: QLayout, widget: QWidget) -> None:
    """A layout would show it only at the next event, and until then its fields cannot take the focus."""
    layout.addWidget(widget)
    widget.show()


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def _in_layout_order(item: QWidget | QLayout) -> Iterator[QWidget]:
    layout = item.layout()
    if isinstance(item, QWidget) and item.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield item
    elif layout is not None:
        places = list(range(layout.count()))
        if isinstance(layout, QGridLayout):
            places.sort(key=layout.getItemPosition)  # type: ignore[arg-type]
        for child in filter(None, map(layout.itemAt, places)):
            if inner := child.widget() or child.layout():
                yield from _in_layout_order(inner)


def first_field(holder: QWidget) -> QWidget:
    """Used in place of a focus proxy, which would make the Tab key go round in a circle."""
    return next(_in_layout_order(holder), holder)


def order_tabs(changed: QWidget) -> None:
    """Make the tab order that of the layouts, in the panel where widgets were added or replaced."""
    while (parent := changed.parentWidget()) and parent.layout():
        changed = parent
    for first, second in itertools.pairwise(_in_layout_order(changed)):
        QWidget.setTabOrder(first, second)


def ask(parent: QWidget | None, title: str, text: str, *answers: str) -> str:
    """The first answer is the default, and Escape gives the last."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers or ("OK",)}
    box.setDefaultButton(next(iter(buttons.values())))
    box.setEscapeButton(list(buttons.values())[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((answer for answer, found in buttons.items() if found is clicked), list(buttons)[-1])
