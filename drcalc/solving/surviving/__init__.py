"""Designs that ride out their upsets, with nobody acting."""
