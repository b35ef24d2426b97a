"""The one reader for tables that people paste or save from a spreadsheet."""
