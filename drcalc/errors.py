"""The errors that a user is meant to read."""

from __future__ import annotations

from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


class InputError(ValueError):
    """Input that is refused. The message names the cause and what would do."""


@dataclass(frozen=True)
class Fault:
    """One refused value, and its place in the project."""

    path: KeyPath
    reason: str


class FieldError(InputError):
    """Every refused value of a project or case, so that a form can mark them all."""

    def __init__(self, faults: list[Fault], message: str = "") -> None:
        super().__init__(message or "; ".join(fault.reason for fault in faults))
        self.faults = tuple(faults)


def quoted(text: object, limit: int = 60) -> str:
    """A user's text for a message, cut short if it is long."""
    shown = str(text)
    return f'"{shown if len(shown) <= limit else shown[:limit] + "…"}"'
