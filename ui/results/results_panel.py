"""The answer, and a tab for each topic that applies.

The answer comes first; then the figures with no DRA, the tab in view, and last the upsets. Each waits for the one
before, since they would only slow each other down.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from drcalc.report.blocks import Block
from drcalc.report.comparison import comparison
from drcalc.report.view import View
from ui.document import Document
from ui.results.answer_card import AnswerCard
from ui.results.overview_tab import OverviewTab
from ui.results.page import Page
from ui.results.topics import STUDIES, TABS, TOPICS, Topic
from ui.widgets import column, panel, row
from ui.worker import Pause, Runner

if TYPE_CHECKING:
    from drcalc.solving.time.timeline import Timeline
    from drcalc.solving.upsets import Upset
    from ui.results.sweep_tab import SweepTab
    from ui.results.timeline_tab import TimelineTab

_SLOW_MS = 400
_PAUSE_MS = 250
_FOLLOW_SELECTION = {"overview", "pipe", "pumps", "dosing", "cost"}
_SCROLL_BAR = 10


def _blocks(topic: str, view: View) -> Iterator[Block]:
    # Imported here, so that the first numbers do not wait for it.
    from drcalc.report.pages.cases import cases_side_by_side
    from drcalc.report.pages.topics import topic_blocks

    if topic == "cases":
        return cases_side_by_side(view.tree, view.display, progress=view.progress)
    return topic_blocks(topic, view)


def _over_time(view: View) -> Iterator[list[Upset] | Timeline]:
    from drcalc.solving.time.follow import run_timeline

    yield view.upsets
    if timeline := run_timeline(view.result, view.progress):
        # Worked out here, so that the window's thread need not.
        _ = timeline.breaches
        yield timeline


def _tab_bar(name: str, topics: dict[str, Topic]) -> QTabBar:
    bar = QTabBar(expanding=False, drawBase=False)
    bar.setAccessibleName(name)
    for topic in topics.values():
        bar.setTabToolTip(bar.addTab(topic.name), topic.tip)
    return bar


class ResultsPanel(QWidget):
    field_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.answer, self.overview = document, AnswerCard(document), OverviewTab(document)
        self.tabs = _tab_bar("Topics", TABS | {"studies": Topic("Studies", "Costs, other additives, cases and sweeps")})
        self.studies, self.stack = _tab_bar("Studies", STUDIES), QStackedWidget()
        self.studies.setProperty("look", "pills")
        self.pages: dict[str, Page] = {}
        self.stack.addWidget(self.overview)
        self.body = panel(column(self.tabs, self.studies, self.stack, spacing=6, grows=2))
        top = row(self.answer, margins=(0, 0, _SCROLL_BAR, 0))
        self.setLayout(column(top, panel(column(self.body)), spacing=2, grows=1))
        self.body.hide()
        self.topic = self._wanted = "overview"
        self._current: set[str] = set()
        self._picked_in: object = None
        self._planned_in: object = None
        self._comparing = Runner(self, self.answer.show_comparison, self._on_compared)
        self._upsetting = Runner(self, self._show_upsets)
        self._slow = QTimer(self, singleShot=True, interval=_SLOW_MS)
        self._pause = Pause(self, _PAUSE_MS)

        self.document.calculating.connect(self._on_calculating)
        self.document.calculated.connect(self.refresh)
        self.document.selected.connect(self._on_selected)
        self._slow.timeout.connect(self.refresh)
        self._pause.timeout.connect(self._try_upsets)
        self.tabs.currentChanged.connect(self._on_tab)
        self.studies.currentChanged.connect(self._on_tab)
        self.answer.topic_wanted.connect(self.show_topic)
        self.answer.fault_wanted.connect(self.field_wanted)
        self.overview.topic_wanted.connect(self.show_topic)

    @cached_property
    def sweep(self) -> SweepTab:
        from ui.results.sweep_tab import SweepTab

        tab = SweepTab(self.document)
        self.pages["sweep"] = tab.page
        self.stack.addWidget(tab)
        return tab

    @cached_property
    def timeline(self) -> TimelineTab:
        from ui.results.timeline_tab import TimelineTab

        tab = TimelineTab(self.document)
        tab.field_wanted.connect(self.field_wanted)
        self.pages["timeline"] = tab.page
        self.stack.addWidget(tab)
        return tab

    def _tab(self, topic: str) -> QWidget:
        """Each is made when it is first seen."""
        if topic in ("overview", "sweep", "timeline"):
            return self.overview if topic == "overview" else self.sweep if topic == "sweep" else self.timeline
        if topic not in self.pages:
            self.pages[topic] = Page(TOPICS[topic].name, self.document)
            self.stack.addWidget(self.pages[topic])
        return self.pages[topic]

    @property
    def offered(self) -> list[str]:
        result, tree = self.document.result, self.document.tree
        return [key for key, topic in TOPICS.items() if result and topic.applies(result, tree)]

    def show_topic(self, topic: str) -> None:
        """One that does not apply now is shown once it does."""
        self._wanted = topic
        self._show_tabs()
        self._fill()

    def _on_tab(self) -> None:
        place = self.tabs.currentIndex()
        self.show_topic(list(TABS)[place] if place < len(TABS) else list(STUDIES)[self.studies.currentIndex()])

    def _show_tabs(self) -> None:
        offered = self.offered
        self.body.setVisible(bool(offered))
        if not offered:
            return
        self.topic = topic = self._wanted if self._wanted in offered else "overview"
        for bar, keys in ((self.tabs, list(TABS)), (self.studies, list(STUDIES))):
            with QSignalBlocker(bar):
                for place, key in enumerate(keys):
                    if bar.isTabVisible(place) != (key in offered):
                        bar.setTabVisible(place, key in offered)
                if topic in keys or bar is self.tabs:
                    bar.setCurrentIndex(keys.index(topic) if topic in keys else len(keys))
        self.studies.setVisible(topic in STUDIES)
        self.stack.setCurrentWidget(self._tab(topic))

    def _on_calculating(self) -> None:
        self._slow.start()
        self._pause.stop()
        for runner in (self._comparing, self._upsetting, self.overview.runner):
            runner.cancel()
        if page := self.pages.get("line-ups"):
            # Its table of flows takes seconds, and would slow the new answer.
            page.runner.cancel()
            page.busy.hide()

    def _view(self) -> View | None:
        document = self.document
        # A case opens on its first element, which may be a stub. Until one is picked, charts are of the main pipe.
        element = document.element if self._picked_in == document.case_key else None
        return View(document.tree, document.result, document.display, element) if document.result else None

    def refresh(self) -> None:
        self._slow.stop()
        self._upsetting.cancel()
        self._current.clear()
        self.answer.refresh()
        self.overview.upsets = ()
        self._turn_to_a_new_plan()
        self._show_tabs()
        self._clear_others()
        if (view := self._view()) and view.result.operation:
            self._comparing.start(lambda _: [comparison(view.result, view.display)])
            self._pause.start()
        else:
            self._comparing.cancel()
            self._fill()

    def _turn_to_a_new_plan(self) -> None:
        """Once, so that the user can stay on another tab while they edit it."""
        result, key = self.document.result, self.document.case_key
        if result and result.plans and self._planned_in != key:
            self._wanted, self._planned_in = "line-ups", key
        elif result and not result.case.is_planned:
            self._planned_in = None

    def _clear_others(self) -> None:
        """A tab that is out of view must not show the last result when it is next opened."""
        shown = self.topic if self.document.result else None
        if shown != "overview":
            self.overview.clear()
        if shown != "timeline" and "timeline" in self.pages:
            self.timeline.clear()
        for topic, page in self.pages.items():
            if topic != shown and (page.views or page.runner.is_busy):
                page.show_blocks([], self.document.display)

    def _on_compared(self, failure: str) -> None:
        if failure:
            self.answer.comparison.hide()
        self._fill()

    def _try_upsets(self) -> None:
        if view := self._view():
            self._upsetting.start(lambda progress: _over_time(replace(view, progress=progress)))

    def _show_upsets(self, outcome: list[Upset] | Timeline) -> None:
        if isinstance(outcome, list):
            self.answer.show_upsets(outcome)
            self.overview.show_upsets(outcome)
        else:
            self.answer.show_timeline(outcome)

    def _on_selected(self) -> None:
        self._picked_in = self.document.case_key
        self._current -= _FOLLOW_SELECTION
        self._fill()

    def _fill(self) -> None:
        view, topic = self._view(), self.topic
        if view is None or topic in self._current or self._comparing.is_busy:
            return
        self._current.add(topic)

        if topic == "overview":
            self.overview.work_out(view)
        elif topic in ("sweep", "timeline"):
            (self.sweep if topic == "sweep" else self.timeline).refresh()
        else:
            self.pages[topic].work_out(lambda progress: _blocks(topic, replace(view, progress=progress)), view.display)
