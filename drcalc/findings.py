"""What a result tells its reader besides numbers: warnings, and the assumptions that it used."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from drcalc.units.display import Phrase


@dataclass(frozen=True)
class Notice:
    code: str
    why: Phrase | str
    advice: Phrase | str
    element: int | None = None
    """Its place in the line; None for the case as a whole."""
    additive: str | None = None
    """The id of the one that it is about, where several may share a pipe."""

    @property
    def why_and_advice(self) -> Phrase:
        return Phrase("{} {}", self.why, self.advice)


class Assumption(Enum):
    """Engineering rules of this program that no paper states."""

    TRANSITION = "Between Re 2,300 and 4,000, ln f is linear in ln Re from the laminar to the turbulent value."
    ROUGH_WALL = "A law from smooth pipes is carried to a rough one as a shift over Colebrook's line."
    SCISSION = (
        "Chains break by the law measured for PEO behind an entrance contraction, along the whole line. "
        "This is the cautious choice."
    )
    BLENDED_CHAINS = "Fresh polymer added to degraded polymer acts as one of their mean molar mass, by weight."
    BETTER_ADDITIVE = "Where two different additives meet, only the better one is counted."
    BETWEEN_DOSES = "Between tested doses, ln f at equal flow is linear in dose, from the untreated liquid at zero."
    SOLVENT_VISCOSITY = "At another temperature, the solution's viscosity is scaled with the solvent's."
    THINNING_BRIDGE = "Between wall Reynolds numbers of 2,300 and 4,000, ln f is linear in ln U."
    THINNING_DUCT = "Laminar shear-thinning flow in a duct is that in a pipe, scaled by the duct's own f·Re."
    HELD_ABOVE_SHEAR = "Above the tested shear, the additive's effect is held at its last tested value."
    FADED_BELOW_SHEAR = "Below the tested shear, the additive's effect fades to nothing at half the least tested Re√f."
    HELD_OUTSIDE_VELOCITY = "Outside the tested velocities, the %DR is held at its nearest tested value."
    HELD_ABOVE_DOSE = "Above the tested doses, the additive's effect is held at its last tested value."
    FADED_BELOW_DOSE = "Below the tested doses, the additive's effect falls with the square root of the dose."
    RAMPED_BELOW_DOSE = "Below its dose range, a fixed %DR falls to zero in proportion to the dose."
    SLAIMAN = (
        "Slaiman's fit is used as a ratio to its own water line, capped at the measured 17.3%, "
        "from Re 10,000 and with the square root of the dose."
    )
    SURFACTANT_SHAPE = (
        "The surfactant's effect grows with the square root of the dose, rises with velocity to its peak "
        "at the critical velocity, and is gone at 1.2 times that."
    )
    HYDRAULIC_DIAMETER = "An additive acts in a duct as in a round pipe of the same hydraulic diameter."
    STOCK_DENSITY = "A master solution has the density of the liquid in the line."
    SPREAD_FITTINGS = "Fittings are spread evenly along their pipe, but for a tank's entrance and exit."
    SHARED_HEAD = "Pumps whose head is solved for share it equally, up to the next station with a suction limit."
    NO_CAUTION = "A prediction says what the line does as it stands, so it keeps no margin and is not made to survive."
    AFFINITY = (
        "On a drive, a pump's efficiency follows the affinity laws, and the drive's own is the same at any speed."
    )
    TARIFF = (
        "The doses stay the same all day, since a line takes hours to fill. Each period is costed as a steady flow, "
        "at its own steady temperatures, and starting and stopping cost nothing."
    )
    CURVE_IS_AVERAGE = "The product's curve records no length and no decay, so it is taken as this line's own average."
    BETWEEN_VISCOSITIES = "Between the vendor's curves, the %DR at a dose is linear in the logarithm of the viscosity."
    SIDE_STREAMS = "Total pressure is continuous at a delivery or a receipt, and its flow is fixed."
    SLACK_FLOW = (
        "A slack stretch is at the vapour pressure, in uniform flow at the ground's slope. "
        "The heat of its fall, and the volume that drains from it, are left out."
    )
    SLACK_AND_ADDITIVE = "The additive survives a slack stretch, and gives the same %DR in it."
    RECOVERY_FACTOR = "A valve with no recovery factor is checked for choking at FL = 0.9. Many choke sooner."
    DESIGN_PRESSURE = (
        "The design pressure of 49 CFR 195.106 is taken as the MAOP. It is only a ceiling: "
        "a component or a pressure test can lower the MAOP."
    )
    HEAT = "Friction, the pumps' losses and let-downs heat the liquid. Compression is left out of all three."
    HEAT_AND_ADDITIVE = "The %DR is against the untreated liquid at the treated line's own temperatures."
    FILM = "An additive weakens the film at the wall by as much as it lowers the friction."
    NO_FILM = "The film at the wall is left out, since a custom liquid's conductivity is not known."
    STEADY_INSTANTS = "The liquid moves as a plug, and each instant is a steady flow, with no surge and no mixing."
    HELD_TEMPERATURES = (
        "Over a timeline, the temperatures stay those of the starting state. "
        "The steady state to which the line then cools or warms is judged too."
    )


Finding = Notice | Assumption
