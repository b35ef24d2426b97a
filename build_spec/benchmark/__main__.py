"""Prints the table of docs/speed.md."""

import os
import platform

from build_spec.benchmark import cheapest, core, lines, logs, surviving, window

print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| What | Measured | Target | |\n|---|---|---|---|")
for measure in (
    core.colebrook,
    core.maps,
    lines.steady,
    lines.timeline,
    cheapest.plans,
    surviving.designs,
    window.launch,
    window.edits,
    core.growth,
    logs.log_fit,
    window.sizes,
):
    for what, measured, target, is_met in measure():
        verdict = "not measured" if is_met is None else "met" if is_met else "**missed**"
        print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)
