"""The program's version. That of the file format is in `project/project_spec.py`."""

__version__ = "2.1.0"
