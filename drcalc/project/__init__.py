"""Typed text and files, and their way into SI."""
