"""Surge is not calculated, and every result says so."""

from __future__ import annotations

from drcalc.limits.limit import Rule
from drcalc.line.march import Run


class _Surge(Rule):
    code, name = "surge", "Surge"

    def gap(self, run: Run) -> str:
        return "It is not calculated."


SURGE = _Surge()
