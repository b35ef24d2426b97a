"""Standard pipe sizes and materials, from `fluids`."""

from __future__ import annotations

from fluids.friction import material_roughness
from fluids.piping import SS40DN, schedule_lookup

SCHEDULES = ("STD", "XS", "XXS", "5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160")
SCHEDULES_STAINLESS = ("5S", "10S", "40S", "80S")
_FRACTIONS = {0.125: "1/8", 0.25: "1/4", 0.375: "3/8", 0.5: "1/2", 0.75: "3/4"}
_SIZES: list[float] = schedule_lookup["STD"][0]
# From NPS 4 up, DN is 25 times NPS.
_DN = {size: dn if size < 4 else round(25 * size) for size, dn in zip(_SIZES, SS40DN + [0] * 20, strict=False)}
NEW_STEEL = "steel"
# The customary figure for commercial steel, as on Moody's chart.
_NEW_STEEL_ROUGHNESS = 0.045e-3
# Our label, and the name in fluids. Its plain "Steel" is drawn tubing, far smoother than line pipe.
MATERIALS = {
    NEW_STEEL: ("Steel, new", ""),
    "carbon-steel": ("Carbon steel, bare and smooth", "Carbon steel, bare"),
    "steel-in-oil": ("Steel, in oil service", "Seamless steel tubes, Oil pipelines, intermediate operating conditions"),
    "corroded-steel": ("Steel, moderately corroded", "Seamless steel tubes, Corroded, moderately"),
    "galvanised": ("Galvanised iron", "Galvanized iron"),
    "cast-iron": ("Cast iron", "Cast iron"),
    "asphalted-cast-iron": ("Cast iron, asphalted", "Asphalted cast iron"),
    "concrete": ("Concrete", "Concrete"),
    "cement-lined": ("Cement lining", "Cement lining"),
    "plastic-coated": ("Plastic coating", "Plastic coated"),
    "fibreglass": ("Fibreglass lining", "Fiberglass lining"),
    "polyethylene": ("Polyethylene, as drawn tube", "Brass"),
    "pvc": ("PVC, as drawn tube", "Brass"),
    "drawn-tube": ("Drawn tube or glass", "Brass"),
}


def _inches(size: float) -> str:
    return " ".join(filter(None, [str(int(size)) if size >= 1 else "", _FRACTIONS.get(size % 1, "")]))


NOMINAL_SIZES = {
    **{f"NPS {_inches(size)}": size for size in _SIZES},
    **{f"DN {_DN[size]}": size for size in _SIZES},
}


def size_name(size: float, schedule: str) -> str:
    return f"NPS {_inches(size)} (DN {_DN[size]}), schedule {schedule}"


def bores(schedule: str) -> dict[float, float]:
    """The bore of each nominal size that is made in this schedule."""
    sizes, millimetres = schedule_lookup[schedule][:2]
    return {size: bore / 1000 for size, bore in zip(sizes, millimetres, strict=True) if size in _DN}


def outside_and_wall(size: float, schedule: str) -> tuple[float, float]:
    sizes, _, outsides, walls = schedule_lookup[schedule]
    return outsides[sizes.index(size)] / 1000, walls[sizes.index(size)] / 1000


def next_standard_size(bore: float, schedule: str) -> tuple[str, float] | None:
    large_enough = ((size, its_bore) for size, its_bore in bores(schedule).items() if its_bore >= bore)
    return next(((size_name(size, schedule), its_bore) for size, its_bore in large_enough), None)


def roughness_of(material: str) -> float:
    return _NEW_STEEL_ROUGHNESS if material == NEW_STEEL else float(material_roughness(MATERIALS[material][1]))
