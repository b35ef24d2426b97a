"""The window. It shows what drcalc calculates and does no arithmetic of its own."""
