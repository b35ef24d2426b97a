"""From a fit to a product in the project, and a case that finds its dose."""

from __future__ import annotations

import numpy as np

from drcalc.project import editing
from drcalc.project.build import additive_ids, read_case
from drcalc.project.line_editing import places_of
from drcalc.project.tree import Tree, with_value, without
from drcalc.solving.calculate import assess
from drcalc.trials.fitting import Fit
from drcalc.trials.line import named_case_index
from drcalc.units import kinds
from drcalc.units.convert import quantity_text
from drcalc.units.display import Display


def with_design(tree: Tree, trial: Tree, fit: Fit, display: Display) -> Tree:
    """The new case is the last. It starts at the trial's own conditions, so it first finds a dose that was tried."""
    readings, case = fit.data.readings, tree["cases"][named_case_index(tree, trial.get("case"))]

    def typed(value: float, kind: kinds.Kind) -> str:
        return quantity_text(value, kind, display.label(kind), digits=4)

    def gauge(pressure: float) -> Tree:
        return {"pressure": typed(pressure - readings.case.atmosphere, kinds.PRESSURE)}

    taken = [other.get("name") for other in tree.get("additives", {}).values()]
    product = fit.product | {"name": editing.unused(readings.name[:200], taken)}
    product |= {"example": True} if trial.get("example") else {}
    tree, product_id = editing.with_product(tree, product, additive_ids(tree))
    dose = fit.tried_doses[(len(fit.tried_doses) - 1) // 2]
    case = editing.using_additive(without(case, ["notes", "timeline", "inlet", "outlet", "solve_for"]), product_id)
    gauged = readings.outlet_pressure
    outlet = readings.case.outlet.pressure if gauged is None else float(np.median(gauged))
    case["outlet"] = gauge(readings.case.atmosphere if np.isnan(outlet) else outlet)
    case["flow"] = typed(float(np.median(readings.flow)), kinds.FLOW)
    if readings.temperature is not None and "temperature" in case["fluid"]:
        temperature = typed(float(np.median(readings.temperature)), kinds.TEMPERATURE)
        case = with_value(case, ("fluid", "temperature"), temperature)
    if readings.is_calibrated:
        case = editing.with_roughness(case, readings.pipe.duct.roughness)
    # The case's own ends may be tanks, but the gauges were on the pipe, and so are these.
    skid = places_of(case, "injection")[0]
    dosed = with_value(case, ("line", skid, "dose"), f"{dose!r} ppm")
    operation = assess(read_case({**tree, "cases": [dosed]}, 0)).operation
    case = with_value(case, ("line", skid, "dose"), None) | {"solve_for": "dose"}
    case |= {"inlet": gauge(operation.inlet)} if operation else {}
    return editing.with_case(tree, case, f"Dose from {readings.name}")
