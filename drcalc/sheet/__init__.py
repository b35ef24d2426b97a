"""The calculation sheet, as a PDF."""
