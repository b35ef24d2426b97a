"""Measures the speed targets side by side, in one run."""
