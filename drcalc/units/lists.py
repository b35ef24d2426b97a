"""The long lists of units, which several kinds of quantity share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

Form = Literal[
    "plain", "gauge", "kinematic", "api", "per-volume",
    "mass", "standard-15C", "standard-60F", "water-column", "by-volume", "by-mass", "mass-per-volume",
    "of-rated", "frequency",
]  # fmt: skip


@dataclass(frozen=True)
class Unit:
    label: str
    expression: str
    """What pint is asked to convert, in the names of our own registry."""
    aliases: tuple[str, ...] = ()
    """Beside those that `spelling` makes alike, such as "litres per second" and "L/s"."""
    form: Form = "plain"
    """Marks a unit that needs more than a factor to reach the kind's base unit."""


def spelt(label: str, expression: str, aliases: str = "", form: Form = "plain") -> Unit:
    """`aliases` are set apart by bars."""
    return Unit(label, expression, tuple(filter(None, aliases.split("|"))), form)


_M = spelt("m", "m")
_FT = spelt("ft", "foot", "'")
LENGTHS = (
    spelt("mm", "mm"),
    spelt("cm", "cm"),
    _M,
    spelt("km", "km"),
    spelt("µm", "um"),
    spelt("in", "inch", '"|″|”'),
    _FT,
    spelt("mi", "mile", "statute mi"),
    spelt("mil", "inch / 1000", "mils|thou"),
)
_OF_LIQUID = (
    "{0}LC|{0}CL|{0}FS|{0}LS|{0} liquid|{0} of liquid|{0} liq|{0} head|{0} of head|{0} liquid column|{0} fluid|{0} TDH"
)
_OF_WATER = "{0}H2O|{0}WC|{0}WG|{0}CE|{0}WS|{0}ca|{0} water|{0} of water|{0} water column"
HEADS = (spelt("m", "m", _OF_LIQUID.format("m")), spelt("ft", "foot", "'|FLC|" + _OF_LIQUID.format("ft")))
WATER_HEADS = tuple(spelt(f"{u.label}H2O", u.expression, _OF_WATER.format(u.label), "water-column") for u in HEADS)
# A pump's curve is measured on water, and its head in metres is the same on any liquid.
HEADS_ON_WATER = tuple(replace(u, aliases=u.aliases + w.aliases) for u, w in zip(HEADS, WATER_HEADS, strict=True))
_PRESSURES = {
    "Pa": ("Pa", "N/m2"),
    "kPa": ("kPa", "kN/m2"),
    "MPa": ("MPa", "N/mm2"),
    "mbar": ("mbar", "hPa|millibar"),
    "bar": ("bar", ""),
    "psi": ("psi", "lbf/in2|lb/in2"),
    "kgf/cm²": ("at", "kg/cm2|kp/cm2|ksc"),
    "mH2O": ("Mg * gravity / m**2", "mWC|mCE|mWS|m water|m of water"),
    "ftH2O": ("foot / m * Mg * gravity / m**2", "ftWC|ft water|ft of water"),
}


def _pressures(mark: str, endings: str, form: Form = "plain") -> tuple[Unit, ...]:
    """Each unit of pressure, with `mark` after its label and any of `endings` after any of its names."""
    units = []
    for label, (expression, others) in _PRESSURES.items():
        names = filter(None, [label, *others.split("|")])
        aliases = "|".join(name + ending for name in names for ending in endings.split("|"))
        units.append(spelt(label + mark, expression, aliases, form))
    return tuple(units)


DIFFERENCES = _pressures("", "|d|diff")
MERCURY = spelt("mmHg", "133.322387415 * Pa", "torr|mmHga|mmHg abs")
ABSOLUTE = (*_pressures("a", "a|abs|absolute"), spelt("atm", "atm", "atmosphere|atmospheres|atma|atm abs"))
GAUGE = _pressures("g", "g|ga|gauge|gage|ü|rel|eff", "gauge")
FLOWS = (
    spelt("m³/h", "m**3/hour", "cmh|m3h|m3ph|kL/h|klph"),
    spelt("m³/s", "m**3/s", "cumec|cumecs"),
    spelt("m³/min", "m**3/minute"),
    spelt("m³/d", "m**3/day", "m3d|m3pd|cmd|kL/d|klpd|m3/j"),
    spelt("L/s", "litre/s", "lps|dm3/s"),
    spelt("L/min", "litre/minute", "lpm|dm3/min|l/mn"),
    spelt("L/h", "litre/hour", "lph|dm3/h"),
    spelt("L/d", "litre/day", "lpd"),
    spelt("US gal/min", "gallon/minute", "gpm|usgpm|gal/min|gpm US|USg/min"),
    spelt("US gal/h", "gallon/hour", "gph|usgph|gal/h|gph US|USg/h"),
    spelt("US gal/d", "gallon/day", "gpd|usgpd|gal/d|gpd US|USg/d"),
    spelt("bbl/h", "barrel/hour", "bph|b/h|boph"),
    spelt("bbl/d", "barrel/day", "bpd|bopd|bwpd|bfpd|blpd|b/d"),
    # In the oil trade M is a thousand.
    spelt(
        "kbbl/d", "1000 * barrel/day", "MBPD|MBOPD|MBD|Mbbl/d|kbpd|kbopd|kbd|kb/d|1000 bbl/d|1000 bpd|thousand bbl/d"
    ),
    spelt("bbl/min", "barrel/minute", "bpm"),
    spelt("ft³/s", "foot**3/s", "cfs|cusec|cusecs"),
    spelt("Imp gal/min", "imperial_gallon/minute", "Imp gpm|igpm|ukgpm|impgpm|gpm Imp|gal Imp/min"),
)
LARGE_FLOWS = (
    spelt("ft³/min", "foot**3/minute", "cfm"),
    spelt("kbbl/h", "1000 * barrel/hour", "MBPH|kbph|Mbbl/h|1000 bbl/h"),
    spelt("e3m³/d", "1000 * m**3/day", "dam3/d|1000 m3/d"),
    spelt("ML/d", "Mlitre/day", "MLD|megalitres/d"),
    spelt("US Mgal/d", "1e6 * gallon/day", "MGD"),
    spelt("MMbbl/d", "1e6 * barrel/day", "MMBPD|MMBOPD|million bbl/d"),
)
SMALL_FLOWS = (
    spelt("mL/min", "mlitre/minute", "cc/min|cm3/min"),
    spelt("mL/h", "mlitre/hour", "cc/h|cm3/h"),
    spelt("Imp gal/h", "imperial_gallon/hour", "Imp gph|igph|gph Imp"),
    spelt("Imp gal/d", "imperial_gallon/day", "Imp gpd|igpd|gpd Imp"),
)
MASS_FLOWS = (
    spelt("t/h", "Mg/hour", "tph|MT/h|metric t/h|metric tons/h", "mass"),
    spelt("t/d", "Mg/day", "tpd|MT/d|MTPD|metric t/d|metric tons/d", "mass"),
    spelt("kg/s", "kg/s", "", "mass"),
    spelt("kg/min", "kg/minute", "", "mass"),
    spelt("kg/h", "kg/hour", "", "mass"),
    spelt("kg/d", "kg/day", "", "mass"),
    spelt("lb/s", "pound/s", "", "mass"),
    spelt("lb/min", "pound/minute", "", "mass"),
    spelt("lb/h", "pound/hour", "", "mass"),
    spelt("lb/d", "pound/day", "", "mass"),
)
STANDARD_FLOWS = (
    spelt("Sm³/h", "m**3/hour", "scmh|std m3/h|standard m3/h", "standard-15C"),
    spelt("Sm³/d", "m**3/day", "scmd|std m3/d|standard m3/d", "standard-15C"),
    spelt("stb/h", "barrel/hour", "std bbl/h|standard bbl/h", "standard-60F"),
    spelt("stb/d", "barrel/day", "stbd|stbpd|std bbl/d|standard bbl/d", "standard-60F"),
)
_PPM = "{0}ppm|ppm{0}|ppm {0}/{0}|ppm {1}|ppm by {1}|ppm {2}|ppm by {2}|{1} ppm"
DOSES = (
    spelt("ppm", "ppm", "parts per million"),
    spelt("%", "percent", "percent"),
    spelt("ppmv", "ppm", _PPM.format("v", "vol", "volume") + "|mL/m3|L/1000 m3|µL/L|cm3/m3|gal/MMgal", "by-volume"),
    spelt("ppmw", "ppm", _PPM.format("w", "wt", "weight") + "|ppmm|ppm mass|ppm by mass|mg/kg|g/t", "by-mass"),
    spelt("mg/L", "ppm", "g/m3|ppm w/v", "mass-per-volume"),
    spelt("g/L", "1000 * ppm", "kg/m3", "mass-per-volume"),
    spelt("wt%", "percent", "%wt|% w/w|% by weight|% by mass|mass%", "by-mass"),
    spelt("vol%", "percent", "%vol|% v/v|% by volume", "by-volume"),
    spelt("gal/1000 bbl", "gallon / barrel / 1000", "US gal/1000 bbl|gal/kbbl|gal/Mbbl|gal/thousand bbl", "by-volume"),
    spelt("gal/1000 gal", "one / 1000", "gpt|L/m3", "by-volume"),
    spelt("lb/1000 bbl", "pound / barrel / 1000 / (kg/litre)", "lb/kbbl|lb/Mbbl|ptb", "mass-per-volume"),
)
SAYBOLT = spelt("SSU", "mm**2/s", "SUS|Saybolt s|Saybolt universal s", "kinematic")
KINEMATIC = (
    spelt("cSt", "mm**2/s", "centistokes|centistoke|cS|cks", "kinematic"),
    spelt("mm²/s", "mm**2/s", "", "kinematic"),
    spelt("m²/s", "m**2/s", "", "kinematic"),
    spelt("St", "cm**2/s", "stokes|cm2/s", "kinematic"),
    spelt("ft²/s", "foot**2/s", "", "kinematic"),
    SAYBOLT,
)
DYNAMIC = (
    spelt("cP", "mPa*s", "centipoise|centipoises|cps|cPo"),
    spelt("mPa·s", "mPa*s", "millipascal s"),
    spelt("Pa·s", "Pa*s", "N s/m2|kg/m/s|kg/(m s)"),
    spelt("P", "Pa*s/10", "poise"),
)
TIMES = (
    spelt("s", "s"),
    spelt("ms", "ms"),
    spelt("min", "minute"),
    spelt("h", "hour"),
    spelt("d", "day"),
)
