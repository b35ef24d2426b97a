"""Small widgets with this program's habits: the wheel edits nothing, and text is never read as markup."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal, TypeVar

from PySide6.QtCore import QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QBoxLayout,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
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

from ui.combo import Combo as Combo
from ui.combo import describe as describe

Part = QWidget | QLayout | None
"""None is a stretch."""
Margins = int | tuple[int, int, int, int]
"""The same all round; or left, top, right and bottom."""
BoxLayout = TypeVar("BoxLayout", bound=QBoxLayout)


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


class Card(QFrame):
    """A white box with round corners on the grey page. The theme styles it by its name."""

    def __init__(
        self, *parts: Part, margins: Margins = (10, 7, 10, 7), spacing: int = 3, grows: int | None = None
    ) -> None:
        super().__init__()
        self.stack = column(*parts, margins=margins, spacing=spacing, grows=grows)
        self.setLayout(self.stack)

    def put(self, *parts: Part) -> None:
        """Under what it already holds."""
        _add(self.stack, parts)


class Label(QLabel):
    def __init__(
        self, text: str = "", *, bold: bool = False, wraps: bool = True, scale: float = 1.0, tone: str = ""
    ) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
        if bold or scale != 1:
            font = self.font()
            font.setBold(bold)
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)
        self.setProperty("tone", tone)
        if wraps:
            # A very long word must not widen the window.
            policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            policy.setHeightForWidth(True)
            self.setSizePolicy(policy)

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def set_tone(self, tone: str) -> None:
        """Muted, accent, good, warning or fault. With none, it is plain text."""
        restyle(self, "tone", tone)


class FaultLabel(Label):
    def __init__(self) -> None:
        super().__init__(tone="fault")
        self.hide()

    def say(self, text: str) -> None:
        super().say(text and f"✖ {text[0].upper()}{text[1:]}")


class Dialog(QDialog):
    """It is never larger than the screen."""

    def __init__(self, parent: QWidget, title: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(QSize(width, height).boundedTo(self.screen().availableSize() * 0.92))

    def ok_and_cancel(self) -> QDialogButtonBox:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        return buttons

    def is_accepted(self) -> bool:
        """Shows it, and waits. What it holds can be read until the next event, when it is deleted."""
        accepted = self.exec()
        self.deleteLater()
        return bool(accepted)


def as_sentence(reason: str) -> str:
    return reason and f"{reason[0].upper()}{reason[1:]}."


def pop_up(menu: QMenu, place: QPoint) -> None:
    menu.aboutToHide.connect(menu.deleteLater)
    menu.popup(place)


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the theme's style sheet selects by."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(
    text: str,
    tip: str,
    action: Callable[[], object] | Mapping[str, Callable[[], object]],
    look: Literal["plain", "link", "primary"] = "plain",
) -> QToolButton:
    """With several actions, it opens a menu of them."""
    control = QToolButton()
    control.setText(text)
    control.setProperty("look", look)
    control.setFocusPolicy(Qt.FocusPolicy.TabFocus if look == "link" else Qt.FocusPolicy.StrongFocus)
    describe(control, text.rstrip("…") if len(text) > 1 else tip, tip)
    if callable(action):
        control.clicked.connect(lambda: action())
        return control
    menu = QMenu(control)
    for label, slot in action.items():
        menu.addAction(label, slot)
    control.setMenu(menu)
    control.setText(text if look == "link" else f"{text} ▾")
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return control


def _add(layout: QBoxLayout, parts: Iterable[Part]) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def _filled(layout: BoxLayout, parts: Iterable[Part], margins: Margins, spacing: int, grows: int | None) -> BoxLayout:
    layout.setContentsMargins(*(margins,) * 4 if isinstance(margins, int) else margins)
    layout.setSpacing(spacing)
    _add(layout, parts)
    if grows is not None:
        layout.setStretch(grows, 1)
    return layout


def row(*parts: Part, margins: Margins = 0, spacing: int = 4, grows: int | None = None) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margins, spacing, grows)


def column(*parts: Part, margins: Margins = 0, spacing: int = 4, grows: int | None = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margins, spacing, grows)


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


def add_shown(layout: QLayout, widget: QWidget) -> None:
    """A layout would show it only at the next event, and until then its fields cannot take the focus."""
    layout.addWidget(widget)
    widget.show()


def bring_into_view(widget: QWidget) -> None:
    """Once the layouts have settled."""

    def scroll() -> None:
        holder = widget.parentWidget()
        while holder is not None and not isinstance(holder, QScrollArea):
            holder = holder.parentWidget()
        if holder is not None:
            holder.ensureWidgetVisible(widget, 0, 8)

    QTimer.singleShot(20, widget, scroll)


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def parts_of(layout: QLayout) -> list[QWidget | QLayout]:
    """In their order. Not by `itemAt`: PySide keeps an item's wrapper after Qt has freed it, and later crashes."""
    holder = layout.parentWidget()
    widgets = [child for child in (holder.children() if holder else ()) if isinstance(child, QWidget)]
    parts: list[QWidget | QLayout] = [*widgets, *(child for child in layout.children() if isinstance(child, QLayout))]
    by_place = {place: part for part in parts if (place := layout.indexOf(part)) >= 0}
    places = sorted(by_place)
    if isinstance(layout, QGridLayout):
        places.sort(key=layout.getItemPosition)  # type: ignore[arg-type]
    return [by_place[place] for place in places]


def _in_layout_order(item: QWidget | QLayout) -> Iterator[QWidget]:
    if isinstance(item, QWidget) and item.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield item
    elif (layout := item if isinstance(item, QLayout) else item.layout()) is not None:
        for part in parts_of(layout):
            yield from _in_layout_order(part)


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
    return next((answer for answer, choice in buttons.items() if choice is clicked), list(buttons)[-1])
