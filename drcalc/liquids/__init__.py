"""Density, viscosity and vapour pressure of the liquids."""
