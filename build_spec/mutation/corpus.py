"""The projects whose answers are compared: the examples, the acceptance cases, and random lines."""

from __future__ import annotations

import json
import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Tree = dict[str, Any]

_RANDOM_LINES = 100
_UNKNOWNS = (
    *("inlet_pressure", "outlet_pressure", "flow", "capacity", "dose"),
    *("cheapest_dose", "pump_head", "pump_speed", "pump_trim", "diameter"),
)
_VENDOR = {"model": "saturating", "a": 9, "b": 1.6, "dose_basis": "product-volume", "product_density": "920 kg/m3"}
_FIT = {"constants": {"a": 9, "b": 1.6}, "moved": [{"a": 9.01, "b": 1.6}, {"a": 9, "b": 1.601}]}
_PRODUCTS = {
    "steady": _VENDOR | {"dose_range": ["2 ppm", "60 ppm"], "viscosity_range": ["2 cSt", "10 cSt"]},
    "fitted": _VENDOR | {"dose_range": ["1 ppm", "40 ppm"], "dose_basis": "product-mass", "fit": _FIT},
    "decaying": _VENDOR | {"dose_range": ["2 ppm", "25 ppm"], "decay": "0.01 1/km", "tested_length": "50 km"},
}
_CRUDE = {"kind": "crude", "gravity": "27 API", "temperature": "55 degC", "vapour_pressure": "40 kPaa"}
_CRUDE |= {"viscosity_1": "60 cSt", "temperature_1": "20 degC", "viscosity_2": "16 cSt", "temperature_2": "50 degC"}
_OILS: tuple[Tree, ...] = (
    _CRUDE | {"pour_point": "25 degC"},
    {"kind": "diesel", "temperature": "15 degC", "additive_limit": "25 ppm"},
    {"kind": "petrol", "temperature": "15 degC"},
    {"kind": "custom", "density": "900 kg/m3", "viscosity": "150 cSt"},
)
_WATER = {"kind": "water", "temperature": "20 degC"}
_IN_WATER = {"peo-wsr301": 8, "peo-wsr308": 4, "xanthan-xantural75": 800, "superfloc-a110": 60, "sds-nano3": 900}
_FITTINGS = ("elbow-90", "globe-valve", "butterfly-valve", "tank-entrance", "tank-exit")
_HEAT_LOSSES: tuple[Tree, ...] = (
    {"u_value": "2.5 W/(m2 K)"},
    {"depth": "1.2 m", "soil_conductivity": "1.4 W/(m K)"},
    {"surface_coefficient": "15 W/(m2 K)", "insulation": "40 mm", "insulation_conductivity": "0.05 W/(m K)"},
)


def write_corpus(folder: Path, seed: int) -> list[Path]:
    """A project for each case."""
    folder.mkdir()
    lines = ((f"random-{n}", _Line(random.Random(f"{seed} {n}"), n).project()) for n in range(_RANDOM_LINES))
    for name, project in (*_shipped(), *lines):
        (folder / f"{name}.json").write_text(json.dumps(project), "utf-8")
    return sorted(folder.iterdir())


def _shipped() -> Iterator[tuple[str, Tree]]:
    for path in sorted([*Path("resources/examples").glob("*.json"), *Path("tests/cases").glob("*.json")]):
        project = json.loads(path.read_text("utf-8"))
        if isinstance(project, dict) and project.get("format") == "drcalc-project":
            project.pop("trials", None)
            for number, case in enumerate(project["cases"]):
                yield f"{path.stem}-{number}", project | {"cases": [case]}


class _Line:
    """Its pumps and its legs are sized to each other, so that most lines can be solved and many meet a limit."""

    def __init__(self, chance: random.Random, number: int) -> None:
        self.chance, self.unknown = chance, _UNKNOWNS[number % len(_UNKNOWNS)]
        self.is_water = self.happens(0.25)
        self.is_heated = not self.is_water and self.happens(0.3)
        self.bore = chance.uniform(0.05, 0.15) if self.is_water else chance.uniform(0.25, 0.45)
        self.flow = 3600 * math.pi / 4 * self.bore**2 * chance.uniform(1.3, 2.2)
        self.head = 60.0 if self.is_water else 500.0
        self.additive = self.any_additive()
        self.level = 0.0

    def happens(self, probability: float) -> bool:
        return self.chance.random() < probability

    def any_additive(self) -> str:
        return self.chance.choice(list(_IN_WATER if self.is_water else _PRODUCTS))

    def some(self, **entries: Any) -> Tree:
        return {key: value for key, value in entries.items() if self.happens(0.4)}

    def bar(self, share_of_head: float) -> str:
        return f"{share_of_head * self.head / 11:.4f} barg"

    def project(self) -> Tree:
        has_pumps = "pump" in self.unknown or self.unknown == "cheapest_dose" or self.happens(0.6)
        legs = self.chance.choice([1, 2, 2, 3] if has_pumps else [1, 2])
        line: list[Tree] = []
        for leg in range(legs):
            line += [self.between_legs()] if leg else []
            line += [self.pump(may_stop=leg > 0)] if has_pumps else []
            line += [self.skid(f"Skid {leg}")] if not leg or self.happens(0.6) else []
            line.append(self.pipe(1 if has_pumps else 1 / legs))
        case: Tree = {
            "name": "Random",
            "solve_for": self.unknown,
            "fluid": _WATER if self.is_water else _OILS[0] if self.is_heated else self.chance.choice(_OILS),
            "flow": f"{self.flow} m3/h",
            "inlet": {"pressure": self.bar(0.1 if has_pumps else 1.1), **self.some(kind="tank")},
            "outlet": {"pressure": self.bar(self.chance.choice([0.1, 0.3])), **self.some(kind="tank")},
            "line": line,
            "prices": {"energy": "0.15 /kWh"},
            **self.some(altitude="900 m", shortfall="70 %"),
        }
        case.pop("flow" if self.unknown == "capacity" else self.unknown.removesuffix("_pressure"), None)
        if not self.is_water and self.happens(0.35):
            case["timeline"] = self.timeline()
        return {"format": "drcalc-project", "version": 1, "additives": _PRODUCTS, "cases": [case]}

    def between_legs(self) -> Tree:
        side_flow = f"{self.flow * self.chance.uniform(0.05, 0.25)} m3/h"
        losses: Tree = {"k": 12, "kv": self.flow, "pressure_drop": "0.5 bar", "set_pressure": self.bar(0.4)}
        elements = [
            {"kind": "delivery", "flow": side_flow, **self.some(min_pressure=self.bar(0.12))},
            {"kind": "receipt", "flow": side_flow, **(self.some(temperature="30 degC") if self.is_heated else {})},
            {"kind": "valve", **dict([self.chance.choice(list(losses.items()))])},
        ]
        return self.chance.choice(elements + [{"kind": "heater", "temperature": "60 degC"}] * self.is_heated)

    def pump(self, *, may_stop: bool) -> Tree:
        parallel, series = self.chance.choice([(1, 1), (2, 1), (1, 2), (2, 3), (3, 2)])
        flow, head = self.flow / parallel, self.head * self.chance.uniform(0.9, 1.2) / series
        pump = {"kind": "pump", "parallel": parallel, "series": series} | self.some(
            motor_rating=f"{flow * head * self.chance.uniform(3, 5)} W",
            motor_efficiency="94 %",
            min_suction_pressure=self.bar(0.07),
            max_discharge_pressure=self.bar(1.15),
            survival="40 %",
        )
        if may_stop and self.happens(0.1):
            return pump | {"efficiency": "78 %", "switched_off": True}
        if self.unknown in ("pump_head", "cheapest_dose"):
            return pump | {"efficiency": "78 %", "npsh_required": "4 m"}
        if "pump" not in self.unknown and self.happens(0.3):
            return pump | {"efficiency": "78 %", "head": f"{head * series} m"}
        curve = [
            {"flow": f"{share * flow} m3/h", "head": f"{head * (1.3 - 0.3 * share**2)} m"}
            | {"efficiency": f"{80 * share * (2 - share)} %", "npsh_required": f"{2 + 3 * share**2} m"}
            for share in self.chance.choice([(0, 1, 1.6), (0.3, 0.7, 1, 1.3, 1.6)])
        ]
        settings = self.some(speed="2850 rpm", trim="95 %", viscosity_correction=True)
        settings.pop(self.unknown.removeprefix("pump_"), None)
        return pump | {"curve": curve, "rated_speed": "2980 rpm"} | settings

    def skid(self, name: str) -> Tree:
        additive = self.additive if self.happens(0.8) else self.any_additive()
        dose = _IN_WATER.get(additive, 20) * self.chance.uniform(0.2, 1.5)
        skid = {"kind": "injection", "name": name, "additive": additive, "price": "4 /kg"}
        skid |= self.some(stock="2 %") if self.is_water else self.some(skid_capacity="12 L/h", tank_volume="5 m3")
        return skid if "dose" in self.unknown else skid | {"dose": f"{dose} ppm"}

    def pipe(self, share_of_head: float) -> Tree:
        bore = self.bore * self.chance.choice([1, 1, 1.15])
        loses = self.head * share_of_head * self.chance.uniform(0.6, 1.4 if "dose" in self.unknown else 1.1)
        length = loses * self.bore / 0.02 * 2 * 9.8 / (self.flow / 900 / math.pi / self.bore**2) ** 2
        count, relief = self.chance.choice([2, 6, 150]), self.head * share_of_head * self.chance.choice([0, 0.1, 0.3])
        waves = self.chance.uniform(-12, 12)
        points = [[length * n / (count - 1), self.level + relief * math.sin(waves * n / count)] for n in range(count)]
        self.level = points[-1][1]
        profile = {"distance_unit": "m", "elevation_unit": "m", "points": points}
        pipe: Tree = {"kind": "pipe", "roughness": "0.045 mm", "profile": profile} | self.some(
            max_pressure=self.bar(self.chance.uniform(1.1, 1.5)),
            min_pressure=self.bar(0.04),
            fittings=[{"type": self.chance.choice(_FITTINGS), "count": self.chance.choice([1, 4])}],
        )
        if self.is_heated:
            pipe["heat"] = {"ambient": "8 degC", **self.chance.choice(_HEAT_LOSSES)}
        if self.unknown == "diameter":
            return pipe
        if self.is_water and self.happens(0.5):
            shapes: list[Tree] = [
                {"width": f"{1.4 * bore} m", "height": f"{0.7 * bore} m"},
                {"inner_diameter": f"{1.25 * bore} m", "core_diameter": f"{0.4 * bore} m"},
                {"outside_diameter": f"{bore * 11 / 9} m", "sdr": 11, "grade": "PE100"},
            ]
            return pipe | self.chance.choice(shapes)
        if self.is_water or self.happens(0.6):
            return pipe | {"inner_diameter": f"{bore} m"}
        sections = self.some(sections=[{"from": f"{0.4 * length} m", "wall": "5 mm"}])
        return pipe | {"outside_diameter": f"{bore + 0.014} m", "wall": "7 mm", "grade": "X42", **sections}

    def timeline(self) -> Tree:
        events: list[Tree] = [{"at": "1 h", "injection": "Skid 0", "dose": f"{self.chance.choice([0, 8, 30])} ppm"}]
        if not self.is_heated and self.happens(0.6):
            batch = self.chance.choice([*_OILS[1:], {"kind": "jet", "temperature": "15 degC"}])
            events += [{"volume": f"{3 * self.flow} m3", "fluid": batch}, {"at": "9 h", "fluid": _OILS[1]}]
        extras = self.some(hold="flow", target_flow=f"{1.02 * self.flow} m3/h", buffer="300 m3")
        return {"duration": "20 h", "step": "2 h", "events": events, **extras}
