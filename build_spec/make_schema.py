"""Write docs/project.schema.json from the declared fields."""

from __future__ import annotations

from pathlib import Path

from drcalc.project.files import as_bytes
from drcalc.project.project_spec import json_schema

if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "project.schema.json").write_bytes(as_bytes(json_schema()))
