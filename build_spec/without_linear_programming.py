"""Runs first in the frozen program. scipy.optimize imports a 7 MiB solver that is never called, nor shipped."""

import sys
import types

for _name in ("_linprog", "_milp"):
    _module = sys.modules[f"scipy.optimize.{_name}"] = types.ModuleType(_name)
    vars(_module).update(dict.fromkeys(("linprog", "linprog_verbose_callback", "milp")))
