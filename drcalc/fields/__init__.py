"""Input fields: declared once, for the file, the form and the sheet, and read into SI."""
