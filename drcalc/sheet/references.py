"""Sources as numbered references: each is listed once, in the order in which the sheet first cites it."""

from __future__ import annotations

from dataclasses import dataclass, field

from drcalc.working import ASSUMPTION

_THESIS = "Doctoral thesis on polymer drag reduction in 30, 50 and 100 mm pipes"
_WORKS = {
    "Colebrook": "Colebrook's law, in Fanning's factor, with Darcy-Weisbach for the pressure drop",
    "Thesis": _THESIS,
    "Ozmen": "Ozmen and Boersma, Ocean Engineering 274 (2023) 114039",
    "Slaiman": "Slaiman, Tikrit Journal of Engineering Sciences 23(2) (2016) 46-53",
    "Kufa": "Kufa Journal of Engineering 4(1) (2012), sodium dodecyl sulfate in a closed loop",
    "ANSI/HI 9.6.7": "ANSI/HI 9.6.7, the effect of viscosity on a centrifugal pump; from secondary sources",
    "49 CFR 195.106": "49 CFR 195.106, the design pressure of steel pipe, with the yield strengths of API 5L",
    "IEC 60534-2-1": "IEC 60534-2-1, the sizing of control valves for liquids; from secondary sources",
    "Incropera": "Incropera, Fundamentals of Heat and Mass Transfer",
    "Darby 3-K": "Darby's 3-K method for fittings, as the fluids library tabulates it",
    "Hooper 2-K": "Hooper's 2-K method for fittings, as the fluids library tabulates it",
    "Cragoe": "Cragoe, from secondary sources: cp = (1684.8 + 3.391 t)/√SG J/(kg K) and "
    "k = 0.11726 (1 − 0.00054 t)/SG W/(m K), with t in °C, for oils",
    "API MPMS 11.1 and ASTM D341": (
        "API MPMS 11.1 for an oil's density at a temperature, and ASTM D341 for its viscosity; from secondary sources"
    ),
}
_AS_THE_THESIS_REPORTS = ("Virk 1975", "Vanapalli et al. 2005", "Housiadas and Beris 2013")
_NO_WORK = ("", "as entered")


@dataclass
class References:
    works: list[str] = field(default_factory=list)

    def cite(self, source: str) -> str:
        """Such as "[2, eq. 10]". `source` is a step's, or any other text, which is then a work of its own."""
        if source == ASSUMPTION:
            return f"({ASSUMPTION})"
        if source.strip() in _NO_WORK:
            return ""
        for work in _WORKS.values():
            if work in source and source not in _WORKS:
                return self._mark(work, source.partition(work)[2].strip(" ,"))
        parts = [part.partition(", ") for part in source.split("; ")]
        if all(name in (*_WORKS, *_AS_THE_THESIS_REPORTS) for name, _, _ in parts):
            return " ".join(self._of_known(name, place) for name, _, place in parts)
        return self._mark(source.strip().rstrip("."), "")

    def _of_known(self, name: str, place: str) -> str:
        if name in _WORKS:
            return self._mark(_WORKS[name], place)
        return self._mark(_THESIS, ", ".join(filter(None, [place, f"after {name}"])))

    def _mark(self, work: str, place: str) -> str:
        if work not in self.works:
            self.works.append(work)
        return f"[{', '.join(filter(None, [str(self.works.index(work) + 1), place]))}]"
