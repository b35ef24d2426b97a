"""The inputs of a case."""
