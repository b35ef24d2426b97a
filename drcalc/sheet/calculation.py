"""What goes on a calculation sheet, and in which order. What several cases share is printed once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak, Spacer

from drcalc.report import answer, details, summary
from drcalc.report.blocks import Remark, Remarks
from drcalc.report.pages.cases import cases_side_by_side
from drcalc.report.pages.compare import compare_additives
from drcalc.report.pages.flow_field import flow_field
from drcalc.report.pages.friction_charts import prandtl_karman
from drcalc.report.pages.upsets import upsets_line
from drcalc.report.table import Column, Table
from drcalc.report.tones import signed
from drcalc.report.view import View
from drcalc.report.workings import governing_pipe, tables
from drcalc.sheet import schematic, styles
from drcalc.sheet.appendix import appendix
from drcalc.sheet.blocks import Typesetter, heading, height_of, section, section_over
from drcalc.sheet.first_page import first_page, shows_prandtl_karman, stamp, verdict
from drcalc.sheet.inputs import CaseInputs
from drcalc.sheet.line_ups import plan_section
from drcalc.sheet.references import References
from drcalc.sheet.styles import shortened, text
from drcalc.sheet.timeline_page import timeline_page
from drcalc.sheet.title_block import CaseStart
from drcalc.sheet.working_pages import WorkingPages
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.timeline import Timeline

_SHARED = "in the inputs that the cases share"
_MOST_DIFFERENCES = 10
_CHART_HEIGHT = 165.0


@dataclass
class Calculation:
    views: dict[int, View]
    """By the case's place in the project."""
    setter: Typesetter
    with_working: bool
    with_appendix: bool
    with_studies: bool
    references: References = field(default_factory=References)
    printed: dict[str, str] = field(default_factory=dict)
    """Where each table of inputs, schematic and remark was printed, by what it says."""

    @cached_property
    def working(self) -> WorkingPages:
        return WorkingPages(self.references)

    @cached_property
    def inputs(self) -> dict[int, CaseInputs]:
        return {i: CaseInputs(view.tree, i, view.result.case, self.references) for i, view in self.views.items()}

    @cached_property
    def timelines(self) -> dict[int, Timeline | None]:
        return {index: run_timeline(view.result, view.progress) for index, view in self.views.items()}

    def pages(self, taken: float) -> Iterator[Flowable]:
        """The answers come first, and then what they rest on. `taken` is what is on the first page already."""
        is_several = len(self.views) > 1
        shared: list[Flowable] = []
        if is_several:
            opening, shared = list(self._comparison()), list(self._shared_inputs())
            if taken + height_of([*opening, *shared], self.setter.width) < self.setter.height:
                opening, shared = opening + shared, []
            yield from opening
        for index, view in self.views.items():
            yield from [PageBreak()] * is_several
            yield from self._answer(view, self.timelines[index], 0.0 if is_several else taken)
        before = None
        if shared:
            before = ""
            yield from (PageBreak(), CaseStart("All cases", ""), *shared)
        for index, view in self.views.items():
            # A first page that is short, or has run over, is followed at once. A stamp is never for half a page.
            if before is None and not (is_several or view.result.case.schedule):
                yield CondPageBreak(200 if view.result.plans else self.setter.height / 2)
            else:
                yield CondPageBreak(200) if before == stamp(view.result) else PageBreak()
            before = stamp(view.result)
            title = self._titled("Inputs", view)
            room, *inputs = section_over(title, list(self._inputs(index, view)), self.setter.width)
            yield from (room, CaseStart(view.result.case.name, before), *inputs)
            yield from self._grounds(view)
        later = list(self._later_parts())
        yield from self._references()
        yield from later

    def _titled(self, title: str, view: View) -> str:
        return f"{title}: {view.result.case.name}" if len(self.views) > 1 else title

    def _own(self, view: View) -> Typesetter:
        return replace(self.setter, display=view.display)

    def _comparison(self) -> Iterator[Flowable]:
        views = list(self.views.values())
        failing = any(stamp(view.result, self.timelines[index]) for index, view in self.views.items())
        yield CaseStart("All cases", "NOT EVERY CASE IS FOR DESIGN" * failing)
        yield from section("The cases compared", 0)
        rows = [
            (
                view.result.case.name,
                view.display.say(answer.question(view.result)),
                view.display.say(answer.answer_line(view.result, view.display)),
                signed(*verdict(view.result, self.timelines[index])),
            )
            for index, view in self.views.items()
        ]
        yield from self.setter.parts(Table("", tuple(map(Column, ("Case", "Question", "Answer", "Verdict"))), rows))
        yield from self._reservations()
        for block in cases_side_by_side(views[0].tree, self.setter.display, list(self.views)):
            # Each case's own pages have its verdict and its warnings, and say it better where many inputs differ.
            if isinstance(block, Table) and not block.title.startswith("Difference"):
                figures = [row for row in block.rows if row[0] not in ("Result", "Warnings")]
                if "differ" not in block.title or len(figures) <= _MOST_DIFFERENCES:
                    yield from self.setter.parts(replace(block, rows=figures))

    def _reservations(self) -> Iterator[Flowable]:
        """This page may be signed alone, so a green verdict does not stand on it without what qualifies it."""
        cases_by_words: dict[str, list[str]] = {}
        for view in self.views.values():
            if view.result.status != "ok":
                continue
            basis_tone, basis = answer.basis_line(view.result)
            upsets_tone, upsets = upsets_line(view.upsets)
            said = [f"Basis: {view.display.say(basis)}"] * (basis_tone == "warning")
            said += [f"{upsets}."] * bool(upsets and upsets_tone != "good")
            said += ["See the warnings."] * bool(view.result.notices)
            cases_by_words.setdefault(" ".join(said), []).append(view.result.case.name)
        for words, names in cases_by_words.items():
            if words:
                line = f"{shortened('; '.join(names), 300)}. {shortened(words, 500)}"
                yield from (Spacer(0, 2), styles.caution(line))

    def _shared_inputs(self) -> Iterator[Flowable]:
        first, *others = ({self._key(t, i): t for t in inputs.tables()} for i, inputs in self.inputs.items())
        shared = {key: table for key, table in first.items() if table.rows and all(key in other for other in others)}
        if shared:
            self.printed |= dict.fromkeys(shared, _SHARED)
            yield from section("Inputs that the cases share", 0)
            yield from self._own(next(iter(self.views.values()))).packed(list(shared.values()))

    def _key(self, table: Table, index: int) -> str:
        display = self.views[index].display
        return repr((table.title, table.headings(display), table.texts(display)))

    def _answer(self, view: View, timeline: Timeline | None, taken: float) -> Iterator[Flowable]:
        yield CaseStart(view.result.case.name, stamp(view.result, timeline))
        yield from first_page(view, timeline, self._own(view), taken)
        if timeline:
            yield from timeline_page(view, timeline, self._own(view))
        if view.result.plans:
            yield from plan_section(view, self._own(view))

    def _grounds(self, view: View) -> Iterator[Flowable]:
        if operation := view.result.operation:
            if len(operation.pipes) > 1:
                # That of a line of one pipe is on its first page.
                yield from self._own(view).blocks([replace(details.pipes_in_brief(operation), title="Dosed pipes")])
            if self.with_working:
                yield from self.working.of_case(self._titled("Working", view), view.result, self._own(view))
            yield from self._basis(view)

    def _inputs(self, index: int, view: View) -> Iterator[Flowable]:
        case, setter = view.result.case, self._own(view)
        if notes := self.inputs[index].typed.get("notes", "").strip():
            yield text(notes, lead="Notes")
        drawn = repr([(type(part), part.name, at) for part, at in zip(case.line, case.distances[1:], strict=True)])
        if drawn not in self.printed and len(case.line) <= schematic.MOST_ELEMENTS:
            self.printed[drawn] = case.name
            yield schematic.Schematic(case, view.display, setter.width)
        own, elsewhere = [], dict[str, list[str]]()
        for table in self.inputs[index].tables():
            key = self._key(table, index)
            if key in self.printed:
                elsewhere.setdefault(self.printed[key], []).append(table.title)
            elif table.rows:
                self.printed[key] = f"for “{case.name}”"
                own.append(table)
        for where, titles in elsewhere.items():
            yield text(f"As {where}: {'; '.join(titles)}.", styles.NOTE)
        yield from setter.packed(own)

    def _basis(self, view: View) -> Iterator[Flowable]:
        """With the Prandtl-Kármán chart, unless page one had it, or an earlier case's shows the same law."""
        setter, is_first = self._own(view), view is next(v for v in self.views.values() if v.result.operation)
        said, assumed = list[Remark](), list[str]()
        for remark in summary.rests_on(view.result).remarks:
            words = view.display.say(remark.text)
            if (key := f"{remark.lead}: {words}") not in self.printed:
                self.printed[key] = view.result.case.name
                assumed += [words] * remark.lead.startswith("Assum")
                said += [remark] * (not remark.lead.startswith("Assum"))
        said += [Remark("Assumptions", " ".join(assumed))] * bool(assumed)
        governing = replace(view, element=governing_pipe(view.result, view.operation))
        law = f"chart of {governing.pipe.treatment.additive.id}" if governing.pipe.treatment else ""
        if self.with_working and (is_first or (law and law not in self.printed)) and not shows_prandtl_karman(view):
            yield KeepTogether(setter.parts(prandtl_karman(governing), _CHART_HEIGHT))
        self.printed[law] = view.result.case.name
        yield from setter.blocks([Remarks("Basis" if is_first else "Basis, beside that of the cases before", said)])

    def _references(self) -> Iterator[Flowable]:
        if works := self.references.works:
            yield heading("References")
            yield from (text(f"[{number}] {work}.", styles.CELL) for number, work in enumerate(works, 1))

    def _long_lists(self, index: int, view: View) -> Iterator[Flowable]:
        ratings = tables.ratings_table(view.operation, view.display, most=None)
        in_full = [*self.inputs[index].long_lists(), *[ratings] * (len(ratings.rows) > tables.MOST_ROWS)]
        lists = {f"all of {self._key(table, index)}": table for table in in_full}
        if lists:
            yield from section("Profiles and long lists")
        if earlier := [table.title for key, table in lists.items() if key in self.printed]:
            yield text(f"As in an appendix above: {'; '.join(earlier)}.", styles.NOTE)
        yield from self._own(view).blocks([table for key, table in lists.items() if key not in self.printed])
        self.printed |= dict.fromkeys(lists, view.result.case.name)

    def _later_parts(self) -> Iterator[Flowable]:
        for index, view in self.views.items():
            if view.result.operation and (self.with_appendix or self.with_studies):
                yield from (PageBreak(), CaseStart(view.result.case.name, stamp(view.result)))
                yield from section(f"Appendix: {view.result.case.name}")
                if self.with_appendix:
                    yield from appendix(view, self.working, self._own(view))
                    yield from self._long_lists(index, view)
                if self.with_studies:
                    yield from self._own(view).blocks([*flow_field(view), *compare_additives(view)])
