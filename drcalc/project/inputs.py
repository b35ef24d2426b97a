"""Every input of a case with its label, as it was typed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from drcalc.additives.catalogue import catalogue_entries
from drcalc.additives.models import MODELS
from drcalc.errors import KeyPath
from drcalc.fields.declare import Declared, Spec, chosen_way, declared_fields, is_given, keys_of
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.physics.ratings import POLYETHYLENE
from drcalc.project.case_spec import LIQUID_SPECS, CaseSpec, EndSpec, MarginsSpec, element_names
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.ends import end_way
from drcalc.project.heat_spec import HeatSpec
from drcalc.project.prices_spec import PeriodSpec, PricesSpec
from drcalc.project.timeline_spec import EventSpec, TimelineSpec
from drcalc.project.tree import Tree, value_at
from drcalc.project.ways import key_in_view

_Group = tuple[str, type[Spec], KeyPath]
"""A title, the spec of the fields under it, and where they are."""


@dataclass(frozen=True)
class Input:
    group: str
    path: KeyPath
    declared: Declared
    typed: object

    @property
    def is_default(self) -> bool:
        return not is_given(self.declared, self.typed)

    @property
    def text(self) -> str:
        value = self.declared.default if self.is_default else self.typed
        if self.declared.style == "range" and isinstance(value, list):
            return " to ".join(map(str, value))
        if isinstance(value, list):
            return f"{len(value)} row{'s' * (len(value) != 1)}"
        return ("no", "yes")[value] if isinstance(value, bool) else self.declared.choices.get(str(value), str(value))


def names_in_line(case: Tree) -> list[str]:
    return element_names([(element["kind"], element.get("name", "")) for element in case["line"]])


def used_additives(case: Tree) -> list[str]:
    return list(dict.fromkeys(part.get("additive", "").strip() for part in case["line"] if part["kind"] == "injection"))


def is_rated_steel(pipe: Tree) -> bool:
    grades = (part.get("grade") for part in (pipe, *pipe.get("sections", ())))
    return any(grade and str(grade).upper() != POLYETHYLENE for grade in grades)


def fluids_of(case: Tree) -> dict[KeyPath, Tree]:
    """The case's own and each batch's, by their paths in the case."""
    fluids: dict[KeyPath, Tree] = {("fluid",): case["fluid"]}
    for place, event in enumerate(value_at(case, ("timeline", "events")) or ()):
        if "fluid" in event:
            fluids["timeline", "events", place, "fluid"] = event["fluid"]
    return fluids


def used_liquids(case: Tree) -> list[str]:
    return list(dict.fromkeys(f.get("name", "").strip() for f in fluids_of(case).values() if f["kind"] == "named"))


def spec_inputs(group: str, spec: type[Spec], values: Tree, path: KeyPath = ()) -> Iterator[Input]:
    """Those that are given, and the defaults that apply."""
    unused: set[str] = set()
    for ways in spec.ALTERNATIVES:
        used = chosen_way(ways, values) or list(ways)[:1]
        unused |= set(keys_of(ways)) - {key for way in used for key in ways[way]}
    if not is_rated_steel(values):
        unused |= {"design_factor", "joint_factor"}
    for key, declared in declared_fields(spec).items():
        counts_none = declared.style == "count" and declared.default == "0"
        if is_given(declared, values.get(key)) or (declared.default and key not in unused and not counts_none):
            yield Input(group, (*path, key), declared, values.get(key))


def _timeline_groups(timeline: Tree, path: KeyPath) -> Iterator[_Group]:
    yield "Timeline", TimelineSpec, path
    for place, event in enumerate(timeline.get("events", ())):
        title, where = f"Event {place + 1}", (*path, "events", place)
        yield title, EventSpec, where
        if kind := value_at(event, ("fluid", "kind")):
            liquid = "liquid" if kind == "named" else LIQUID_KINDS[kind].lower()
            yield f"{title}, {liquid}", LIQUID_SPECS[kind], (*where, "fluid")


def _price_groups(prices: Tree, path: KeyPath) -> Iterator[_Group]:
    yield "Prices", PricesSpec, path
    for place, period in enumerate(prices.get("periods", ())):
        name = period.get("name", "").strip()
        yield f"Period {place + 1}" + f" ({name})" * bool(name), PeriodSpec, (*path, "periods", place)


def _with_other_curves(tree: Tree, ids: list[str]) -> list[str]:
    """With the products that give their curves in other liquids."""
    rows = (row for key in ids for row in value_at(tree, ("additives", key, "other_liquids")) or ())
    return list(dict.fromkeys([*ids, *(row.get("product", "").strip() for row in rows)]))


def _groups(tree: Tree, index: int) -> list[_Group]:
    case, path = tree["cases"][index], ("cases", index)
    fluid = case["fluid"]["kind"]
    groups: list[_Group] = [
        ("Case", CaseSpec, path),
        ("Inlet", EndSpec, (*path, "inlet")),
        ("Outlet", EndSpec, (*path, "outlet")),
        ("Liquid" if fluid == "named" else LIQUID_KINDS[fluid], LIQUID_SPECS[fluid], (*path, "fluid")),
    ]
    if case.get("margins"):
        groups.insert(1, ("Case", MarginsSpec, (*path, "margins")))
    for name in used_liquids(case):
        if liquid := value_at(tree, ("liquids", name)):
            kind = liquid["kind"]
            groups.append((f"{name} ({LIQUID_KINDS[kind].lower()})", LIQUID_SPECS[kind], ("liquids", name)))
    for place, (name, element) in enumerate(zip(names_in_line(case), case["line"], strict=True)):
        groups.append((name, ELEMENT_SPECS[element["kind"]], (*path, "line", place)))
        if element.get("heat"):
            groups.append((f"{name}, heat loss", HeatSpec, (*path, "line", place, "heat")))
    if case.get("timeline"):
        groups += _timeline_groups(case["timeline"], (*path, "timeline"))
    if case.get("prices"):
        groups += _price_groups(case["prices"], (*path, "prices"))
    for own in _with_other_curves(tree, used_additives(case)):
        if own in tree.get("additives", {}):
            product = tree["additives"][own]
            groups.append((product.get("name") or f"Product {own}", MODELS[product["model"]], ("additives", own)))
    return groups


def place_on_form(tree: Tree, index: int, path: KeyPath) -> str:
    """Such as "Pipe 2: Length"."""
    groups: list[_Group] = [*_groups(tree, index), ("Prices", PricesSpec, ("cases", index, "prices"))]
    holders = (group for group in groups if path[: len(group[2])] == group[2])
    title, spec, where = max(holders, key=lambda group: len(group[2]), default=("Project", Spec, path))
    key = str(path[len(where)]) if path[len(where) :] else ""
    key = key_in_view(spec, value_at(tree, where) or {}, key)
    if spec is EndSpec and key == "pressure" and value_at(tree, path) is None:
        key = "level" if end_way(tree["cases"][index], str(where[-1])) == "level" else key
    declared = declared_fields(spec).get(key)
    if title in ("Case", "Inlet", "Outlet") and declared:
        return declared.label if title == "Case" else f"{title} {declared.label.lower()}"
    return ": ".join(filter(None, [title[:60], declared.label if declared else key.capitalize()]))


def case_inputs(tree: Tree, index: int) -> Iterator[Input]:
    for title, spec, where in _groups(tree, index):
        for field in spec_inputs(title, spec, value_at(tree, where) or {}, where):
            key = field.path[-1]
            if spec is PeriodSpec and key == "duration":
                # The durations must fill a day, so one alone is no number to be swept.
                yield replace(field, declared=replace(field.declared, style="text"))
            elif not (spec is PeriodSpec and key == "name"):
                yield _by_name(tree, field) if key == "additive" else field


def _by_name(tree: Tree, additive: Input) -> Input:
    """A product is typed by its id, and called by its name."""
    key = str(additive.typed).strip()
    name = value_at(tree, ("additives", key, "name")) or value_at(catalogue_entries(), (key, "name")) or key
    return replace(additive, declared=replace(additive.declared, choices={str(additive.typed): name}))
