"""Cards set in two columns where there is room. Each goes in the shorter one, and a wide card takes both."""

from __future__ import annotations

from typing import Protocol

from PySide6.QtCore import QEvent, QRect
from PySide6.QtWidgets import QWidget

GAP = 8
_MOST_STRETCH = 0.7
_LETTERS_FOR_TWO_COLUMNS = 105


class Flowing(Protocol):
    def is_wide(self, half: int) -> bool: ...
    def height_at(self, width: int) -> int: ...
    def setGeometry(self, box: QRect, /) -> None: ...


def fits_two_columns(widget: QWidget, width: int) -> bool:
    return width >= _LETTERS_FOR_TWO_COLUMNS * widget.fontMetrics().horizontalAdvance("n")


class CardFlow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cards: list[Flowing] = []

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self.arrange()
        return super().event(event)

    def arrange(self) -> None:
        half, top = (self.width() - GAP) // 2, 0
        has_room = fits_two_columns(self, self.width())
        together: list[Flowing] = []
        for card in self.cards:
            if has_room and not card.is_wide(half):
                together.append(card)
                continue
            top, together = self._place([card], self._place(together, top)), []
        self.setMinimumHeight(max(self._place(together, top) - GAP, 0))

    def _place(self, cards: list[Flowing], top: int) -> int:
        """Both columns end level, if a little stretching does it. Returns where the next card starts."""
        count = min(len(cards), 2)
        width = (self.width() - GAP * (count - 1)) // max(count, 1)
        columns: list[list[tuple[Flowing, int]]] = [[] for _ in range(count)]

        def length(column: list[tuple[Flowing, int]]) -> int:
            return sum(height + GAP for _, height in column)

        for card in cards:
            min(columns, key=length).append((card, card.height_at(width)))
        longest = max(map(length, columns), default=0)
        for place, column in enumerate(columns):
            y, spare = top, (longest - length(column)) // len(column)
            for card, height in column:
                stretched = height + (spare if spare <= _MOST_STRETCH * height else 0)
                card.setGeometry(QRect(place * (self.width() - width), y, width, stretched))
                y += stretched + GAP
        return top + longest
