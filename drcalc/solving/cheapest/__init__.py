"""The cheapest way to run a line: which units run, how fast, and with what doses."""
