"""Drag-reducing additives in liquid pipelines.

The stable Python interface is what `__all__` lists. Every other module is internal.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from drcalc.errors import InputError
from drcalc.version import __version__

__all__ = ["InputError", "__version__", "run_file"]


def run_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Calculate every case of a project, and return what `drcalc run --json` prints. Raises InputError."""
    # These are imported late, so that importing any part of the package does not load all of it.
    from drcalc.project.calculated import calculated
    from drcalc.report.as_json import case_as_json
    from drcalc.solving.time.follow import run_timeline

    _, results = calculated(Path(path))
    return {"cases": [case_as_json(result, run_timeline(result), "metric", with_upsets=False) for result in results]}
