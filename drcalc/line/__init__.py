"""A line in SI, its solvers and its result."""
