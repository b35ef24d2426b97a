"""Calculator for drag-reducing additives in liquid pipelines."""

__version__ = "1.0.0"
