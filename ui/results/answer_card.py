"""The question, the answer, the verdict and the basis, with no DRA beside with DRA. It is always in view."""

from __future__ import annotations

import html
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QToolButton

from drcalc.project.caution_offers import for_survival
from drcalc.project.unknowns import unknown_of
from drcalc.report import answer, checks
from drcalc.report.places import is_one_short_pipe
from drcalc.report.table import Table
from drcalc.report.tones import Tone, signed
from drcalc.solving.result import Result
from ui import theme
from ui.case.problems import Problems
from ui.document import Document
from ui.results.made_up_note import MadeUpNote
from ui.results.page import Busy
from ui.results.result_grid import ResultGrid
from ui.widgets import Card, Label, as_sentence, button, column, restyle, row

if TYPE_CHECKING:
    from drcalc.solving.time.timeline import Timeline
    from drcalc.solving.upsets import Upset

_LINES_HIGH = 8
_LONGEST_NOTE = 240
_TOO_LONG = "too many to list here. Point at this line to read them, or see the sheet."
_MOST_SHARE_FOR_TABLE = 0.52
_LETTERS_FOR_LARGE_HEADLINE = 105
# With the room that buttons take. The marks' own text would have them change places as the upsets arrive.
_WIDEST_MARKS = "✔ Within all 10 limits checked ___ ✔ Upsets: 2 met, 1 not checked ___ – 8 limits not checked ____"


class AnswerCard(Card):
    fault_wanted = Signal(object)
    topic_wanted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(margins=(14, 7, 8, 3))
        self.document, self.stripe = document, "border"
        self.question, self.headline = Label(tone="muted"), Label(bold=True)
        self.reason, self.notes, self.basis = Label(), Label(), Label()
        self.headline.setAccessibleName("Answer")
        for label in (self.headline, self.reason, self.notes):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.problems, self.comparison = Problems(document), ResultGrid(document, compact=True)
        self.problems.fault_wanted.connect(self.fault_wanted)
        self.comparison.row_height -= 2
        self.verdict = self._mark("Verdict", "Show every limit, and how near the line is to it", "checks")
        self.upsets = self._mark("Upsets", "Show what happens if the outlet is shut or a skid trips", "upsets")
        self.unchecked = self._mark("Not checked", "Show what could not be checked, and why", "checks")
        self.timeline = self._mark("Timeline", "Show this case's timeline", "timeline")
        self.capacity = button("Find the capacity", "Solve for the most that the line carries", self._find_capacity)
        self.slack = button("Allow slack flow", "Let this case run part-full after a summit", self._allow_slack)
        self.survive = button(
            "Make it survive its upsets", "Find the set points with which every upset holds", self._survive
        )
        self.give_up = button("Untick, and show its upsets", "Clear “Survives upsets”, and show them", self._give_up)
        self.cure = button("Take the cure", "Change the case to one that survives", self._take_cure)
        self.again = button("Calculate again", "Start this calculation again", document.calculate)
        self.busy = Busy(document.runner)
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        in_row = self.verdict, self.upsets, self.unchecked, self.capacity, self.slack, self.cure
        self.marks = marks = row(*in_row, self.give_up, self.again)
        for mark in (*in_row, self.give_up, self.again):
            # Otherwise, one above the other, they would all be cut to the narrowest.
            marks.setAlignment(mark, Qt.AlignmentFlag.AlignLeft)
        self.made_up = MadeUpNote(document)
        self.made_up.field_wanted.connect(self.fault_wanted)
        document.changed.connect(self.update)
        self.lead = row(self.headline, self.survive, grows=0)
        self.lead.setAlignment(self.survive, Qt.AlignmentFlag.AlignLeft)
        answered = self.question, self.lead, self.busy, self.problems, self.reason
        words = column(*answered, row(marks, None), self.notes, self.basis, None, spacing=3)
        for part in (self.question, self.headline, self.reason, self.notes, self.basis):
            # In line with the text of the marks, which are buttons.
            part.setContentsMargins(6, 0, 0, 0)
        both = row(words, column(self.comparison, None), spacing=14, grows=0)
        self.put(both, row(self.timeline, None), self.made_up)
        self.refresh()

    def _mark(self, name: str, tip: str, topic: str) -> QToolButton:
        mark = button(name, tip, partial(self.topic_wanted.emit, topic), "link")
        mark.setMinimumWidth(40)
        return mark

    def _find_capacity(self) -> None:
        self.document.find("capacity")

    def _allow_slack(self) -> None:
        self.document.set((*self.document.case_path, "allow_slack"), True, "Allow slack flow")

    def _survive(self) -> None:
        self.document.set((*self.document.case_path, "survives_upsets"), True, "Survives upsets")

    def _take_cure(self) -> None:
        document = self.document
        if cure := document.result and for_survival(document.case, document.result, document.display):
            document.set(document.case_path, cure.case, cure.label)

    def _give_up(self) -> None:
        self.document.set((*self.document.case_path, "survives_upsets"), None, "Survives upsets")
        self.topic_wanted.emit("upsets")

    def refresh(self) -> None:
        result = self.document.result
        outcome = self.document.outcome
        self.timeline.hide()
        self.survive.hide()
        self.give_up.setVisible(bool(result and result.status == "no-solution" and result.without_survival))
        case = self.document.case
        is_slow = unknown_of(case) == "cheapest_operation" or "survives_upsets" in case
        cure = result and for_survival(case, result, self.document.display)
        self.cure.setText(cure.label if cure else "")
        self.cure.setVisible(bool(cure))
        self.busy.setVisible(outcome is None and is_slow)
        self.again.setVisible(bool(outcome and outcome.why_stopped))
        if result is None:
            self._show_no_result()
        else:
            self._show(result)
        tone = "fault" if self.stripe == "fault" and result else ""
        restyle(self, "tone", tone)
        self.headline.set_tone(tone)
        self._fit()
        # While a half-typed value is refused, the tabs below stay where they are.
        keeps_height = result is None and self.isVisible()
        self.setMinimumHeight(self.height() if keeps_height else _LINES_HIGH * self.fontMetrics().height())
        self.update()

    def _show_no_result(self) -> None:
        outcome = self.document.outcome
        self.headline.setText(self.problems.headline() if outcome else "Calculating…")
        self.stripe = "border" if outcome is None else "warning" if self.problems.is_only_incomplete else "fault"
        for label in (self.question, self.reason, self.notes, self.basis):
            label.say("")
        self.reason.say(as_sentence(outcome.why_stopped) if outcome and outcome.why_stopped else "")
        for part in (self.verdict, self.upsets, self.unchecked, self.capacity, self.slack, self.comparison):
            part.hide()

    def _show(self, result: Result) -> None:
        display, has_figures = self.document.display, result.operation is not None
        say, (tone, verdict) = display.say, checks.verdict(result.checks)
        answer_line, has_failed = say(answer.answer_line(result, display))[:200], result.verdict == "fail"
        self.stripe = "fault" if has_failed else "good" if tone == "good" else "field_border"
        # A failed verdict takes the place of the answer, as an invalid result does.
        self.question.say(say(answer.question(result)) + (f": {answer_line}" if has_failed and has_figures else ""))
        self.headline.setText(signed("fault", checks.verdict_line(result)) if has_failed else answer_line)
        self.reason.say(_cut(say(reason), 600) if (reason := answer.reason(result)) else "")
        _say(self.verdict, tone, "" if has_failed else verdict)
        gaps = checks.unchecked(result.checks)
        _say(self.unchecked, "muted", "" if has_failed else f"{gaps} limit{'s' * (gaps != 1)} not checked")
        is_plain = is_one_short_pipe(result.case) and len(result.case.line) == 1
        _say(self.upsets, "muted", "" if has_failed or is_plain else "Trying the upsets…")
        self.capacity.setVisible(bool(result.best_flow) and not result.case.is_design)
        self.slack.setVisible(has_figures and result.status == "invalid")
        self._show_notes([(name, say(note)) for name, note in answer.answer_notes(result)])
        basis_tone, basis = answer.basis_line(result)
        self.basis.say(_cut(f"Basis: {say(basis)}", 300) if has_figures else "")
        self.basis.set_tone(basis_tone)
        if not has_figures:
            self.comparison.hide()

    def _show_notes(self, notes: list[tuple[str, str]]) -> None:
        """A list of stations is never cut short, since its figure comes last."""
        self.notes.say("\n".join(f"{name}: {_TOO_LONG if text[_LONGEST_NOTE:] else text}" for name, text in notes))
        self.notes.setToolTip("".join(f"<p>{html.escape(text)}</p>" for _, text in notes if text[_LONGEST_NOTE:]))

    def show_comparison(self, table: Table) -> None:
        self.comparison.show_table(table, self.document.display)
        self.comparison.show()
        self._fit()

    def show_upsets(self, upsets: Sequence[Upset]) -> None:
        from drcalc.report.pages.upsets import needing_action, upsets_line

        if self.stripe != "fault":
            _say(self.upsets, *upsets_line(upsets))
            failing = needing_action(upsets)
            self.survive.setVisible(bool(failing) and failing[0].result.case.is_design)

    def show_timeline(self, timeline: Timeline) -> None:
        """The steady state can hold while the case's own events break a limit."""
        from drcalc.report.pages.timeline import timeline_verdict

        tone, verdict = timeline_verdict(timeline)
        if tone == "fault" and self.stripe != "fault":
            text = _cut(f"The timeline fails. {self.document.display.say(verdict)}", 90)
            _say(self.timeline, tone, text.replace("&", "&&"))
            self.stripe = "fault"
            self.update()

    def _fit(self) -> None:
        width = min(self.comparison.natural_width() + 8, int(_MOST_SHARE_FOR_TABLE * self.width()))
        self.comparison.setFixedSize(width, self.comparison.heightForWidth(width))
        advance = self.fontMetrics().horizontalAdvance
        has_room = self.width() - width * self.comparison.isVisibleTo(self) > advance(_WIDEST_MARKS)
        for line in (self.lead, self.marks):
            line.setDirection(QBoxLayout.Direction.LeftToRight if has_room else QBoxLayout.Direction.TopToBottom)
        self.marks.setSpacing(8 if has_room else 0)
        font, is_wide = self.headline.font(), self.width() > _LETTERS_FOR_LARGE_HEADLINE * advance("n")
        font.setPointSizeF(self.font().pointSizeF() * (1.65 if is_wide else 1.35))
        self.headline.setFont(font)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        stripe = "warning" if self.stripe != "fault" and self.made_up.isVisible() else self.stripe
        with QPainter(self) as painter:
            painter.fillRect(1, 4, 5, self.height() - 8, theme.colour(stripe))


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _say(mark: QToolButton, tone: Tone, text: str) -> None:
    mark.setText(signed(tone, text))
    mark.setAccessibleName(text)
    mark.setVisible(bool(text))
    restyle(mark, "tone", tone)
