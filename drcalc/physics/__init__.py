"""Pure functions of plain SI numbers and arrays."""
