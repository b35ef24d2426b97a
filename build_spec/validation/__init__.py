"""Compares the program with published figures and measurements."""
