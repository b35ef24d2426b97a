"""The closed list of units for each kind of quantity. Typed text is looked up here and never reaches pint."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from drcalc.units import lists
from drcalc.units.lists import Unit as Unit
from drcalc.units.lists import spelt

UnitSet = Literal["si", "metric", "oilfield"]
UNIT_SETS: dict[UnitSet, str] = {"si": "SI", "metric": "Metric", "oilfield": "US oilfield"}


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    base: str
    """The unit that the core works in: SI, but ppm for doses and g/mol for molar masses."""
    units: tuple[Unit, ...]
    shown: tuple[str, str, str]
    """The label used in the SI, metric and oilfield sets."""


LENGTH = Kind("length", "m", lists.LENGTHS, ("m", "m", "ft"))
DISTANCE = Kind("distance", "m", lists.LENGTHS, ("m", "km", "mi"))
BORE = Kind("size", "m", lists.LENGTHS, ("mm", "mm", "in"))
HEAD = Kind("head", "m", lists.HEADS, ("m", "m", "ft"))
PUMP_HEAD = Kind("head", "m", lists.HEADS + lists.WATER_HEADS, HEAD.shown)
HEAD_ON_WATER = Kind("head", "m", lists.HEADS_ON_WATER, HEAD.shown)
AREA = Kind("area", "m**2", (spelt("m²", "m**2"), spelt("in²", "inch**2")), ("m²", "m²", "in²"))
VELOCITY = Kind("velocity", "m/s", (spelt("m/s", "m/s"), spelt("ft/s", "foot/s", "fps")), ("m/s", "m/s", "ft/s"))
FLOW = Kind("volume flow", "m**3/s", lists.FLOWS + lists.LARGE_FLOWS, ("m³/s", "m³/h", "bbl/h"))
LINE_FLOW = Kind("flow", "m**3/s", FLOW.units + lists.MASS_FLOWS + lists.STANDARD_FLOWS, FLOW.shown)
SKID_FLOW = Kind("volume flow", "m**3/s", lists.FLOWS + lists.SMALL_FLOWS, ("L/h", "L/h", "US gal/h"))
INJECTION_RATE = Kind("injection rate", "m**3/s", SKID_FLOW.units + lists.MASS_FLOWS, SKID_FLOW.shown)
MASS_FLOW = Kind(
    "mass flow",
    "kg/s",
    (spelt("kg/s", "kg/s"), spelt("kg/h", "kg/hour"), spelt("kg/d", "kg/day", "kg/day"), spelt("lb/d", "pound/day")),
    ("kg/s", "kg/d", "lb/d"),
)
PRESSURE = Kind("pressure, gauge or absolute", "Pa", lists.GAUGE + lists.ABSOLUTE, ("kPag", "barg", "psig"))
ABSOLUTE_PRESSURE = Kind("pressure, absolute", "Pa", (*lists.ABSOLUTE, lists.MERCURY), ("kPaa", "kPaa", "psia"))
PRESSURE_DROP = Kind("pressure difference", "Pa", lists.DIFFERENCES, ("kPa", "bar", "psi"))
# Where only the difference of two readings counts, "bar" need not say gauge or absolute.
READ_PRESSURE = Kind("pressure", "Pa", lists.GAUGE + lists.ABSOLUTE + lists.DIFFERENCES, ("kPag", "barg", "psig"))
STRESS = Kind("stress", "Pa", (*lists.DIFFERENCES, spelt("lbf/ft²", "psi/144", "psf")), ("Pa", "Pa", "lbf/ft²"))
TEMPERATURE = Kind(
    "temperature",
    "K",
    (
        spelt("°C", "degC", "degC|C|celsius|° celsius|centigrade|oC"),
        spelt("°F", "degF", "degF|F|fahrenheit|° fahrenheit|oF"),
        spelt("K", "K", "kelvin|°K"),
    ),
    ("K", "°C", "°F"),
)
TEMPERATURE_CHANGE = Kind("temperature difference", "K", (Unit("K", "K"), Unit("°F", "K * 5 / 9")), ("K", "K", "°F"))
DENSITY = Kind(
    "density",
    "kg/m**3",
    (
        spelt("kg/m³", "kg/m**3", "g/L"),
        spelt("g/cm³", "kg/litre", "g/cc|g/mL|kg/L|kg/dm3|t/m3"),
        spelt("lb/ft³", "pound/foot**3", "pcf"),
        spelt("lb/bbl", "pound/barrel"),
        spelt("lb/US gal", "pound/gallon", "lb/gal|ppg"),
        spelt("SG", "999.016 * kg/m**3", "specific gravity|sp gr|relative density"),
        spelt("°API", "999.016 * kg/m**3", "API|degAPI|API gravity|°API gravity|API°", "api"),
    ),
    ("kg/m³", "kg/m³", "lb/ft³"),
)
GRAVITY = Kind("density", "kg/m**3", DENSITY.units, ("kg/m³", "kg/m³", "°API"))
VISCOSITY = Kind("viscosity", "Pa*s", lists.DYNAMIC + lists.KINEMATIC, ("Pa·s", "cP", "cP"))
DYNAMIC_VISCOSITY = Kind("dynamic viscosity", "Pa*s", lists.DYNAMIC, ("Pa·s", "mPa·s", "cP"))
KINEMATIC_VISCOSITY = Kind("kinematic viscosity", "m**2/s", lists.KINEMATIC, ("m²/s", "cSt", "cSt"))
DOSE = Kind("dose", "ppm", lists.DOSES, ("ppm", "ppm", "ppm"))
FRACTION = Kind("percentage", "one", (spelt("%", "percent", "percent|pct|per cent"),), ("%", "%", "%"))
SALINITY = Kind("salinity", "one", (spelt("g/kg", "one/1000", "‰|ppt"), spelt("%", "percent")), ("g/kg",) * 3)
SHEAR_RATE = Kind("shear rate", "1/s", (spelt("1/s", "1/s", "/s|s-1|reciprocal s"),), ("1/s",) * 3)
DECAY = Kind(
    "decay per distance",
    "1/m",
    (spelt("1/km", "1/km", "/km|km-1"), spelt("1/m", "1/m", "/m"), spelt("1/mi", "1/mile", "/mi|/mile|1/mile")),
    ("1/km", "1/km", "1/mi"),
)
MOLAR_MASS = Kind(
    "molar mass",
    "g/mol",
    (spelt("g/mol", "g/mol", "Da|kg/kmol"), spelt("kg/mol", "kg/mol", "kDa"), spelt("MDa", "Mg/mol")),
    ("g/mol",) * 3,
)
SPEED = Kind(
    "shaft speed", "1/s", (spelt("rpm", "1/minute", "1/min|/min|r/min|rev/min|U/min|tr/min|min-1"),), ("rpm",) * 3
)
FREQUENCY = Kind("frequency", "1/s", (spelt("Hz", "1/s", "hertz", "frequency"),), ("Hz",) * 3)
# Hz is the frequency that a drive gives the motor, and not the shaft's turns in a second.
RATED_SPEED = Kind("speed", "1/s", SPEED.units + FREQUENCY.units, SPEED.shown)
SET_SPEED = Kind("speed", "1/s", (*RATED_SPEED.units, spelt("%", "percent/s", "percent", "of-rated")), SPEED.shown)
# In % it needs no rated speed, and that is how a drive's range is usually known.
DRIVE_SPEED = Kind("speed", "1/s", SET_SPEED.units, ("%",) * 3)
POWER = Kind(
    "power",
    "W",
    (spelt("kW", "kW"), spelt("W", "W"), spelt("MW", "MW"), spelt("hp", "horsepower", "bhp|horsepower")),
    ("kW", "kW", "hp"),
)
TIME = Kind("time", "s", lists.TIMES, ("s", "s", "s"))
HOURS = Kind("time", "s", lists.TIMES, ("h", "h", "h"))
DAYS = Kind("time", "s", lists.TIMES, ("d", "d", "d"))
VOLUME = Kind(
    "volume",
    "m**3",
    (
        spelt("L", "litre"),
        spelt("m³", "m**3", "kL"),
        spelt("US gal", "gallon", "gal|USG"),
        spelt("Imp gal", "imperial_gallon"),
        spelt("bbl", "barrel"),
    ),
    ("L", "L", "US gal"),
)
MASS = Kind(
    "mass",
    "kg",
    (spelt("kg", "kg"), spelt("g", "g"), spelt("t", "Mg", "MT"), spelt("lb", "pound")),
    ("kg", "kg", "lb"),
)
ENERGY_PRICE = Kind(
    "price of energy",
    "1/J",
    (
        spelt("/kWh", "1/(kW*hour)"),
        spelt("/MWh", "1/(MW*hour)"),
        spelt("c/kWh", "percent/(kW*hour)", "¢/kWh|ct/kWh|cent/kWh|cents/kWh|p/kWh"),
    ),
    ("/kWh",) * 3,
)
_A_MONTH = "/{0}|/{0}/mo|/{0} month|/{0} mo"
DEMAND_PRICE = Kind(
    "price of power",
    "1/W",
    (spelt("/kW/month", "1/kW", _A_MONTH.format("kW")), spelt("/MW/month", "1/MW", _A_MONTH.format("MW"))),
    ("/kW/month",) * 3,
)
ADDITIVE_PRICE = Kind(
    "price of additive",
    "1/kg",
    (
        spelt("/kg", "1/kg"),
        spelt("/t", "1/Mg", "/MT"),
        spelt("/lb", "1/pound"),
        spelt("/L", "1/litre", "", "per-volume"),
        spelt("/m³", "1/m**3", "", "per-volume"),
        spelt("/US gal", "1/gallon", "/gal|/USG", "per-volume"),
        spelt("/Imp gal", "1/imperial_gallon", "", "per-volume"),
        spelt("/bbl", "1/barrel", "", "per-volume"),
    ),
    ("/kg", "/kg", "/lb"),
)
COST_PER_VOLUME = Kind(
    "cost per volume", "1/m**3", (spelt("/m³", "1/m**3"), spelt("/bbl", "1/barrel")), ("/m³", "/m³", "/bbl")
)
PRICE_BY_VOLUME = Kind(
    "price of additive", "1/m**3", (spelt("/L", "1/litre"), spelt("/US gal", "1/gallon")), ("/L", "/L", "/US gal")
)
COST_PER_DAY = Kind("cost per day", "1/s", (spelt("/day", "1/day"),), ("/day",) * 3)
COST_PER_YEAR = Kind("cost per year", "one", (spelt("/year", "one"),), ("/year",) * 3)
SUMS_OF_MONEY = (COST_PER_DAY, COST_PER_YEAR)
NUMBER = Kind("plain number", "one", (spelt("", "one"),), ("", "", ""))
LINE_VOLUME = Kind("volume", "m**3", VOLUME.units, ("m³", "m³", "bbl"))
# The international table's Btu, in a pound and a degree Fahrenheit, is 4.1868 kJ/(kg K) by definition.
_BTU_PER_DEGREE = "4186.8 * pound * J / (kg * K)"
HEAT_CAPACITY = Kind(
    "heat capacity",
    "J/(kg*K)",
    (
        spelt("J/(kg K)", "J/(kg*K)", "J/kg/K|J/kg°C|J/kg/°C|J/kgC"),
        spelt("kJ/(kg K)", "kJ/(kg*K)", "kJ/kg/K|kJ/kg°C|kJ/kg/°C|kJ/kgC"),
        spelt("Btu/(lb °F)", f"{_BTU_PER_DEGREE} / pound", "Btu/lb/°F|Btu/lbF|Btu/lb/F"),
    ),
    ("J/(kg K)", "J/(kg K)", "Btu/(lb °F)"),
)
CONDUCTIVITY = Kind(
    "thermal conductivity",
    "W/(m*K)",
    (
        spelt("W/(m K)", "W/(m*K)", "W/m/K|W/m°C|W/m/°C|W/mC"),
        spelt("Btu/(h ft °F)", f"{_BTU_PER_DEGREE} / (hour * foot)", "Btu/h/ft/°F|Btu/hftF|Btu/h/ft/F"),
    ),
    ("W/(m K)", "W/(m K)", "Btu/(h ft °F)"),
)
HEAT_TRANSFER = Kind(
    "heat transfer coefficient",
    "W/(m**2*K)",
    (
        spelt("W/(m² K)", "W/(m**2*K)", "W/m2/K|W/m2°C|W/m2/°C|W/m2C"),
        spelt("Btu/(h ft² °F)", f"{_BTU_PER_DEGREE} / (hour * foot**2)", "Btu/h/ft2/°F|Btu/hft2F|Btu/h/ft2/F"),
    ),
    ("W/(m² K)", "W/(m² K)", "Btu/(h ft² °F)"),
)
DAILY_USE = Kind("volume flow", "m**3/s", SKID_FLOW.units, ("L/d", "L/d", "US gal/d"))


def difference_of(kind: Kind) -> Kind:
    """The kind of the gap between two such values. It is another where some unit does not start from zero."""
    return {PRESSURE: PRESSURE_DROP, ABSOLUTE_PRESSURE: PRESSURE_DROP, TEMPERATURE: TEMPERATURE_CHANGE}.get(kind, kind)
