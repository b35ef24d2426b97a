"""The inputs as they were typed: one table for each kind of element, with only the defaults that affect the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from drcalc.additives.catalogue import catalogue_entries
from drcalc.additives.models import MODELS
from drcalc.fields.declare import declared_fields
from drcalc.line.case import Case
from drcalc.line.elements import Element, Injection, Pipe, Pump
from drcalc.liquids.liquid import Liquid
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.physics.ratings import YIELD_STRENGTHS
from drcalc.project.case_spec import LIQUID_SPECS, CaseSpec, EndSpec, MarginsSpec
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.heat_spec import HeatSpec
from drcalc.project.inputs import Input, used_additives
from drcalc.project.prices_spec import PricesSpec
from drcalc.project.timeline_spec import EventSpec, TimelineSpec
from drcalc.project.tree import Tree
from drcalc.report.elements import view_of
from drcalc.report.symbols import length_kind
from drcalc.report.table import Column, Table, listing
from drcalc.sheet.input_tables import Cells, by_column, cells_of, inputs_of, names_together, profile_table, rows_table
from drcalc.sheet.references import References
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase

MOST_ROWS = 12
_FEW_POINTS = 10
# These say nothing that the answer rests on, or are printed elsewhere.
_NOT_OF_A_PRODUCT = ("name", "source", "notes", "family", "temperature_note", "misses_source", "flow_curves")
_IN_A_PLAN = {
    "In series": "Installed in series",
    "In parallel": "Installed in parallel",
    "Switched off": "Left out of the plan",
}


def _is_steel(case: Case, pipe: Pipe) -> bool:
    return any(part.grade in YIELD_STRENGTHS for part in pipe.sections)


_DEFAULT_MATTERS: dict[str, Callable[..., object]] = {
    "rise": lambda case, pipe: True,
    "design_factor": _is_steel,
    "joint_factor": _is_steel,
    "stages": lambda case, pump: pump.curve and pump.curve.viscous,
    "npsh_margin": lambda case, pump: pump.npsh_required is not None or (pump.curve and pump.curve.npsh),
    "motor_efficiency": lambda case, pump: case.prices,
    "motor_margin": lambda case, pump: pump.is_running,
}


@dataclass(frozen=True)
class CaseInputs:
    tree: Tree
    index: int
    case: Case
    references: References

    @property
    def typed(self) -> Tree:
        typed: Tree = self.tree["cases"][self.index]
        return typed

    def tables(self) -> list[Table]:
        tables = [self._duty(), *self._liquids(), *self._products()]
        for kind in dict.fromkeys(["pipe", "pump", *ELEMENT_SPECS]):
            members = [pair for pair in zip(self.case.line, self.typed["line"], strict=True) if pair[1]["kind"] == kind]
            if members:
                note = self._profile_note(members) if kind == "pipe" else ""
                named = [(element.name, self._element(element, typed)) for element, typed in members]
                tables += by_column(view_of(kind).title, named, note)
                tables += self._lists(members, MOST_ROWS)
        return [*tables, self._fittings(), *self._prices(), *self._timeline()]

    def long_lists(self) -> Iterator[Table]:
        """In full, for the appendix: those that `tables` cuts short, and the profiles."""
        members = list(zip(self.case.line, self.typed["line"], strict=True))
        yield from (table for table in self._lists(members, None) if len(table.rows) > MOST_ROWS)
        for element, typed in members:
            if (profile := typed.get("profile")) and len(profile["points"]) > _FEW_POINTS:
                yield profile_table(element.name, profile)

    def _duty(self) -> Table:
        wanted = ("flow", "altitude", *["shortfall"] * bool(self.case.injections))
        cells = cells_of([item for item in inputs_of(CaseSpec, self.typed) if item.path[-1] in wanted])
        for key, end in (("inlet", self.case.inlet), ("outlet", self.case.outlet)):
            texts = {item.path[-1]: item.text for item in inputs_of(EndSpec, self.typed.get(key))}
            said: str | Phrase = texts.get("pressure") or "open to the air"
            if np.isnan(end.pressure):
                said = "solved for"
            elif not {"pressure", "level"} & set(texts):
                said = Phrase("up to the MAOP, {}", Amount(end.pressure, kinds.PRESSURE))
            place = "a tank" if end.is_tank else "the pipe"
            if "level" in texts:
                place = f"a tank with a level of {texts['level']}"
            cells[key.capitalize()] = Phrase("{}, in {}", said, place)
        if self.case.is_design:
            cells |= cells_of(list(inputs_of(MarginsSpec, self.typed.get("margins"))))
        if self.case.survives_upsets:
            cells["Survives upsets"] = "asked for"
        if self.case.allows_slack:
            cells["Slack flow"] = "allowed"
        cells["Atmosphere"] = Amount(self.case.atmosphere, kinds.ABSOLUTE_PRESSURE, 6)
        return listing("Duty", cells.items())

    def _liquids(self) -> Iterator[Table]:
        """The case's own, and those of its timeline."""
        pairs = [(self.case.liquid, self.typed["fluid"])]
        if self.case.schedule:
            events = zip(self.case.schedule.events, self.typed["timeline"].get("events", []), strict=True)
            pairs += [(event.liquid, typed["fluid"]) for event, typed in events if event.liquid]
        every = [(liquid.name, self._liquid(liquid, typed)) for liquid, typed in pairs]
        distinct = {(name, *cells.items()): (name, cells) for name, cells in every}
        yield from by_column("Liquids", list(distinct.values()))

    def _liquid(self, liquid: Liquid, typed: Tree) -> Cells:
        cells: Cells = {}
        if typed["kind"] == "named":
            typed = self.tree["liquids"][typed["name"].strip()]
            cells["Kind"] = LIQUID_KINDS[typed["kind"]]
        cells |= cells_of([item for item in inputs_of(LIQUID_SPECS[typed["kind"]], typed) if item.path[-1] != "name"])
        if not liquid.takes_additive:
            cells[declared_fields(LIQUID_SPECS[typed["kind"]])["takes_additive"].label] = "No"
        if typed["kind"] != "custom":
            cited = self.references.cite(liquid.source)
            density = Amount(liquid.density, kinds.DENSITY, 6)
            viscosity = Amount(liquid.kinematic_viscosity, kinds.KINEMATIC_VISCOSITY, 6)
            cells["Density, viscosity"] = Phrase("{}, {} {}", density, viscosity, cited)
            if liquid.vapour_pressure is not None:
                cells.setdefault("Vapour pressure", Amount(liquid.vapour_pressure, kinds.ABSOLUTE_PRESSURE))
            if self.case.is_heated and liquid.base == "oil":
                cells["Heat capacity, conductivity"] = f"by Cragoe {self.references.cite('Cragoe')}"
        return cells

    def _products(self) -> Iterator[Table]:
        known = catalogue_entries() | self.tree.get("additives", {})
        used = used_additives(self.typed)
        others = [row.get("product", "").strip() for key in used for row in known[key].get("other_liquids", [])]
        for key in dict.fromkeys([*used, *others]):
            typed = known[key]
            spec, name = MODELS[typed["model"]], typed.get("name") or key
            items = [
                item
                for item in inputs_of(spec, typed)
                if item.path[-1] not in _NOT_OF_A_PRODUCT and not (item.is_default and item.path[-1] == "dissolves_in")
            ]
            model = f"{spec.LABEL} {self.references.cite(typed.get('source', ''))}".strip()
            curves = [
                (f"In {row['liquid']}", f"as {known[row['product'].strip()].get('name') or row['product']}")
                for row in typed.get("other_liquids", [])
            ]
            cells = cells_of(items)
            if self.case.pumps:
                in_pumps = "Survives" if spec.SURVIVES_PUMPS else "Destroyed"
                cells.setdefault(declared_fields(spec)["in_pumps"].label, f"{in_pumps} (default)")
            yield listing(name, [("Model", model), *cells.items(), *curves])
            for item in items:
                if item.declared.row and item.path[-1] not in ("tested_in", "other_liquids"):
                    yield rows_table(f"{name}: {item.declared.label.lower()}", item, None)

    def _element(self, element: Element, typed: Tree) -> Cells:
        def is_shown(item: Input) -> bool:
            if item.path[-1] == "type" and item.is_default:
                # By the whole project, so that a case with no skid can share the table of one with some.
                return any(used_additives(case) for case in self.tree["cases"])
            if item.path[-1] == "energy_price":
                # It is with the other prices, so that like stations still share a column.
                return not self.case.prices
            matters = _DEFAULT_MATTERS.get(str(item.path[-1]))
            return item.path[-1] != "name" and (not item.is_default or bool(matters and matters(self.case, element)))

        cells = cells_of(list(filter(is_shown, inputs_of(ELEMENT_SPECS[typed["kind"]], typed))))
        if isinstance(element, Injection):
            cells["Additive"] = (element.product or element.additive).name
            cells |= {"Dose": "solved for"} if element.is_open else {}
        if isinstance(element, Pump) and element.solved_for:
            cells[element.solved_for.capitalize()] = "solved for"
        if isinstance(element, Pump) and self.case.is_planned:
            cells = {_IN_A_PLAN.get(label, label): cell for label, cell in cells.items()}
        if isinstance(element, Pipe):
            cells = _with_what_follows(element, cells)
            if (profile := typed.get("profile")) and len(profile["points"]) <= _FEW_POINTS:
                label = f"Profile ({profile['distance_unit']}: {profile['elevation_unit']})"
                cells[label] = "; ".join(f"{at:.10g}: {level:.10g}" for at, level in profile["points"])
            cells |= cells_of(inputs_of(HeatSpec, typed.get("heat")))
        return cells

    @staticmethod
    def _profile_note(members: Sequence[tuple[Element, Tree]]) -> str:
        profiles = [typed["profile"]["points"] for _, typed in members if typed.get("profile")]
        unlisted = sum(len(points) for points in profiles if len(points) > _FEW_POINTS)
        said = f"The {unlisted} points of profile are in the project that this PDF carries, and in a sheet's appendix."
        return said if unlisted else ""

    def _lists(self, members: Sequence[tuple[Element, Tree]], most: int | None) -> Iterator[Table]:
        """Curves and sections. Elements with the same one share it."""
        alike: dict[str, tuple[Input, list[str]]] = {}
        for element, typed in members:
            for item in inputs_of(ELEMENT_SPECS[typed["kind"]], typed):
                if item.declared.row and item.path[-1] != "fittings":
                    alike.setdefault(repr((item.path, item.typed)), (item, []))[1].append(element.name)
        for item, names in alike.values():
            yield rows_table(f"{item.declared.label}: {names_together(names)}", item, most)

    def _fittings(self) -> Table:
        """With the K of each, which depends on the flow, in the working."""
        rows: list[tuple[Cell, ...]] = []
        for index, pipe in self.case.pipes.items():
            typed = self.typed["line"][index].get("fittings", [])
            said = [
                f"{f.count:g} × {f.label}" + (f" = {row['value']}" if row.get("value") else "")
                for f, row in zip(pipe.fittings, typed, strict=False)
            ]
            rows += [(pipe.name, "; ".join(said))] * bool(said)
        return Table("Fittings", (Column(""), Column("")), rows)

    def _prices(self) -> Iterator[Table]:
        if self.case.prices:
            items = inputs_of(PricesSpec, self.typed["prices"])
            shown = [i for i in items if not i.is_default or (i.path[-1] == "efficiency" and not self.case.pumps)]
            yield listing("Prices", [*self._tariff(), *cells_of(shown).items(), *self._own_prices()])

    def _tariff(self) -> Iterator[tuple[str, Cell]]:
        periods = self.case.prices.periods if self.case.prices else ()
        for period, typed in zip(periods, self.typed["prices"].get("periods", []), strict=True):
            yield f"Energy price, {period.name}", f"{typed['energy']} for {typed['duration']}"

    def _own_prices(self) -> Iterator[tuple[str, Cell]]:
        for index, pump in self.case.pumps.items():
            if pump.energy_price is not None:
                yield f"Energy price at {pump.name}", self.typed["line"][index]["energy_price"]

    def _timeline(self) -> Iterator[Table]:
        if not (schedule := self.case.schedule):
            return
        typed = self.typed["timeline"]
        rows = list(cells_of(inputs_of(TimelineSpec, typed)).items())
        for event, row in zip(schedule.events, typed.get("events", []), strict=True):
            texts = {item.path[-1]: item.text for item in inputs_of(EventSpec, row)}
            when = f"At {texts['at']}" if "at" in texts else f"After {texts['volume']}"
            if event.liquid:
                rows.append((when, f"{event.liquid.name} enters"))
            elif event.injection is not None:
                rows.append((when, f"{self.case.line[event.injection].name} to {texts['dose']}"))
        yield listing("Timeline", rows)


def _with_what_follows(pipe: Pipe, cells: Cells) -> Cells:
    """What a nominal size, a material or a profile stands for."""
    if pipe.is_open:
        cells = {"Bore": "solved for", **cells}
    elif pipe.duct.is_round:
        cells.setdefault("Bore", Amount(pipe.bore, kinds.BORE, 6))
    cells.setdefault("Roughness", Amount(pipe.duct.roughness, kinds.BORE))
    if pipe.ground.is_surveyed:
        levels = pipe.ground.elevations
        cells["Length"] = Amount(pipe.length, length_kind(pipe.length), 6)
        start, end, lowest, highest = (
            Amount(float(level), kinds.HEAD, 5) for level in (levels[0], levels[-1], levels.min(), levels.max())
        )
        cells["Ground, start to end"] = Phrase("{} to {}", start, end)
        cells["Lowest to highest"] = Phrase("{} to {}", lowest, highest)
    return cells
