"""A line in SI: its elements, and the march that carries the liquid through them. Nothing here searches or judges."""
