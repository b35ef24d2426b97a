"""Drag-reducing additives in liquid pipelines.

The stable Python interface is what `__all__` lists. Every other module is internal.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from drcalc.errors import InputError

__version__ = "2.1.0"
__all__ = ["InputError", "__version__", "run_file"]


def run_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Calculate every case of a project, and return what `drcalc run --json` prints. Raises InputError."""
    from drcalc.cli.run import calculated, results_as_json

    return results_as_json(calculated(Path(path))[1], "metric")
