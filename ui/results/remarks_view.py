"""Warnings and other remarks in their card. The name of an element selects it."""

from __future__ import annotations

import html

from PySide6.QtCore import QEvent, Qt, Signal

from drcalc.report.blocks import Remark, Remarks
from drcalc.report.tones import SIGNS
from drcalc.units.display import Display
from ui import theme
from ui.document import Document
from ui.results.block_card import BlockCard
from ui.widgets import Label, restyle

_MOST_REMARKS = 200
_MORE = "more"


class RemarksView(BlockCard):
    more_wanted = Signal()

    def __init__(self, document: Document | None, most: int = _MOST_REMARKS) -> None:
        super().__init__(document)
        self.body, self.most = Label(), most
        self._shown = Remarks("", []), Display()
        self.body.setTextFormat(Qt.TextFormat.RichText)
        self.body.linkActivated.connect(self._follow)
        self.put(self.body, None)

    def show_block(self, remarks: Remarks, display: Display) -> None:
        self._shown = remarks, display
        self.title.say(remarks.title)
        restyle(self, "tone", remarks.tone or "")
        lines = [self._line(remark, remarks, display) for remark in remarks.remarks[: self.most]]
        if others := len(remarks.remarks[self.most :]):
            link = _link(_MORE, f"{others} more…")
            lines[-1] += f" And {others} more, which the sheet lists." if self.most == _MOST_REMARKS else f" {link}"
        text = "".join(f'<p style="margin: {3 * bool(n)}px 0 0">{line}</p>' for n, line in enumerate(lines))
        flags = Qt.TextInteractionFlag
        has_links = "<a href" in text
        self.body.setTextInteractionFlags(flags.TextBrowserInteraction if has_links else flags.TextSelectableByMouse)
        self.body.setText(text)

    def _line(self, remark: Remark, remarks: Remarks, display: Display) -> str:
        lead = html.escape(remark.lead[:200])
        if self.document and remark.element is not None:
            lead = _link(str(remark.element), lead)
        tone = remarks.tone
        sign = f'<span style="color: {theme.colour(tone).name()}">{SIGNS[tone]}</span> ' if tone else ""
        return sign + (f"<b>{lead}.</b> " if remark.lead else "") + html.escape(display.say(remark.text))

    def _follow(self, target: str) -> None:
        if target == _MORE:
            self.more_wanted.emit()
        elif self.document:
            self.document.select(int(target))

    def is_wide(self, half: int) -> bool:
        return True

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # The colours are written into the text.
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_shown"):
            self.show_block(*self._shown)


def _link(target: str, markup: str) -> str:
    return f'<a href="{target}" style="text-decoration: none; color: {theme.colour("accent").name()}">{markup}</a>'
