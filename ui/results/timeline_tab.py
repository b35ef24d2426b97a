"""What happens over the next hours: the case's own events, the start of dosing, or a skid's trip."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from drcalc.progress import Progress
from drcalc.report import checks
from drcalc.report.blocks import Block, Remarks, remark
from drcalc.report.chart import Chart
from drcalc.report.pages import timeline as pages
from drcalc.report.table import Table
from drcalc.report.tones import signed
from drcalc.solving.time.timeline import Timeline
from drcalc.studies.scenarios import Scenario, scenarios
from drcalc.units.display import Amount
from ui.document import Document
from ui.results.card_flow import GAP, fits_two_columns
from ui.results.chart_view import ChartView
from ui.results.page import Busy, Page
from ui.results.result_grid import ResultGrid
from ui.results.table_view import TableView
from ui.widgets import Combo, Label, as_sentence, button, column, describe, row
from ui.worker import Runner

_SLIDER_STEPS = 480
_LINES_HIGH = 28


@dataclass(frozen=True, eq=False)
class _Run:
    timeline: Timeline
    figures: Table
    against_time: list[Chart]
    blocks: list[Block]


def _run(scenario: Scenario, progress: Progress) -> Iterator[_Run | str]:
    timeline = scenario.run(progress)
    if timeline is None:
        yield scenario.why_not
        return
    charts = [chart for chart in (pages.flow_chart(timeline), pages.pressure_chart(timeline)) if chart]
    # The events are named once, on the upper chart.
    charts[1:] = [replace(chart, landmarks=tuple(replace(m, name="") for m in chart.landmarks)) for chart in charts[1:]]
    limits = checks.checks_table(timeline.case, timeline.checks, "Limits, each at its worst moment")
    blocks = (pages.batches_table(timeline), limits, pages.additive_table(timeline), pages.steps_table(timeline))
    warnings = pages.timeline_warnings(timeline)
    yield _Run(timeline, pages.figures_table(timeline), charts, [block for block in (warnings, *blocks) if block])


class _Figures(TableView):
    def is_wide(self, half: int) -> bool:
        return True


class _Pictures(QWidget):
    """The line at one time, with its slider, beside the charts against time."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.moment, self.against_time = ChartView(document, 10), [ChartView(document, 7) for _ in range(2)]
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setSingleStep(_SLIDER_STEPS // 120)
        self.slider.setPageStep(_SLIDER_STEPS // 12)
        tip = "The time at which the line is drawn. A click on a chart against time sets it too."
        describe(self.slider, "Time", tip)
        self.slider.setMinimumHeight(20)
        self.clock = Label(wraps=False, bold=True)
        self.clock.setMinimumWidth(self.clock.fontMetrics().horizontalAdvance("000.0 h"))
        self.moment.stack.insertLayout(2, row(self.clock, self.slider, grows=1))
        for view in (self.moment, *self.against_time):
            view.setParent(self)

    def is_wide(self, half: int) -> bool:
        return True

    def height_at(self, width: int) -> int:
        has_others = any(not view.isHidden() for view in self.against_time)
        is_stacked = has_others and not fits_two_columns(self, width)
        return round(_LINES_HIGH * self.fontMetrics().height() * (1.5 if is_stacked else 1))

    def setGeometry(self, box: QRect, /) -> None:  # type: ignore[override]
        super().setGeometry(box)
        width, height = box.width(), box.height()
        others = [view for view in self.against_time if not view.isHidden()]
        is_beside = fits_two_columns(self, width)
        share_of_room = (int(0.58 * width), height) if is_beside else (width, int(0.6 * height))
        moment = share_of_room if others else (width, height)
        self.moment.setGeometry(0, 0, *moment)
        for place, view in enumerate(others):
            step = ((height if is_beside else width) + GAP) // len(others)
            beside = QRect(moment[0] + GAP, place * step, width - moment[0] - GAP, step - GAP)
            below = QRect(place * step, moment[1] + GAP, step - GAP, height - moment[1] - GAP)
            view.setGeometry(beside if is_beside else below)


class TimelineTab(QWidget):
    field_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.page = document, Page("Timeline", document)
        self.timeline: Timeline | None = None
        self.runner = Runner(self, self._show, lambda why: self._show(as_sentence(why)) if why else None)
        self.moments = Runner(self, lambda chart: self.pictures.moment.show_block(chart, document.display))
        self.choice, self.verdict = Combo("What happens", tip="The timeline to follow", characters=22), Label(bold=True)
        self.busy, self.pictures = Busy(self.runner), _Pictures(document, self.page.content)
        self.figures = _Figures(document, ResultGrid(document, compact=True), is_titled=False)
        self.figures.setParent(self.page.content)
        self._events_of: object = None
        self._kept_for: object = None
        edit = button("Edit the events", "Enter this case's own doses and batches over time", self._edit, "link")
        self.warnings = button("Warnings", "Show this timeline's warnings", self._show_warnings, "link")
        self.warnings.setProperty("tone", "warning")
        top = row(self.choice, self.verdict, self.warnings, edit, margins=(0, 0, 14, 0), spacing=12, grows=1)
        self.setLayout(column(top, self.busy, self.page, spacing=6, grows=2))
        self.choice.on_chosen(lambda _: self.refresh())
        self.busy.timer.timeout.connect(lambda: self._withdraw([]) if self.runner.is_busy else None)
        self.pictures.slider.valueChanged.connect(self._show_moment)
        for view in self.pictures.against_time:
            view.canvas.clicked_at.connect(self.go_to)
        self._withdraw([])

    def _edit(self) -> None:
        self.field_wanted.emit((*self.document.case_path, "timeline", "duration"))

    def _show_warnings(self) -> None:
        self.page.area.ensureWidgetVisible(self.page.views[0])

    def refresh(self) -> None:
        result = self.document.result
        offered = {scenario.key: scenario for scenario in scenarios(result)} if result else {}
        if offered:
            # Whoever edits the events must see their verdict, and not that of another timeline.
            events_of = self.document.case_key, self.document.case.get("timeline")
            is_same, self._events_of = self._events_of == events_of, events_of
            key = self.choice.key if is_same and self.choice.key in offered else next(iter(offered))
            self.choice.offer({scenario.key: scenario.name for scenario in offered.values()}, key)
            self.busy.start(lambda progress: _run(offered[key], progress))

    def clear(self) -> None:
        self.runner.cancel()
        self.busy.hide()
        self._withdraw([])

    def _withdraw(self, blocks: list[Block]) -> None:
        self.moments.cancel()
        self.timeline, self.page.leading = None, []
        self.verdict.setText("")
        self.warnings.hide()
        self.figures.hide()
        self.pictures.hide()
        self.page.show_blocks(blocks, self.document.display)

    def _show(self, run: _Run | str) -> None:
        if isinstance(run, str):
            self._withdraw([remark("Not worked out", run)])
            return
        display, self.timeline = self.document.display, run.timeline
        tone, verdict = pages.timeline_verdict(run.timeline)
        self.verdict.setText(signed(tone, display.say(verdict)[:200]))
        self.verdict.set_tone(tone)
        count = sum(len(block.remarks) for block in run.blocks if isinstance(block, Remarks))
        self.warnings.setText(signed("warning", f"{count} warning{'s' * (count > 1)}"))
        self.warnings.setVisible(count > 0)
        self.figures.show_block(run.figures, display)
        for view, chart in zip(self.pictures.against_time, [*run.against_time, None, None], strict=False):
            view.setVisible(chart is not None)
            if chart:
                view.show_block(chart, display)
        self.page.leading = [self.figures, self.pictures]
        self.page.show_blocks(run.blocks, display)
        self.figures.show()
        self.pictures.show()
        # The slider stays where it was put while the same timeline is edited.
        if self._kept_for != (shown := (self.document.case_key, self.choice.key)):
            self._kept_for = shown
            self.go_to(pages.telling_time(run.timeline))
        self._show_moment()

    def go_to(self, time: float) -> None:
        if self.timeline:
            self.pictures.slider.setValue(round(_SLIDER_STEPS * time / self.timeline.schedule.duration))

    def _show_moment(self) -> None:
        if (timeline := self.timeline) is None:
            return
        time = timeline.schedule.duration * self.pictures.slider.value() / _SLIDER_STEPS
        self.pictures.clock.setText(self.document.display.say(Amount(time, pages.time_kind(timeline), 3)))
        for view in self.pictures.against_time:
            view.canvas.cursor_at = time
            view.canvas.update()
        self.moments.start(lambda _: [replace(pages.moment_chart(timeline, time), note=pages.timeline_basis(timeline))])
