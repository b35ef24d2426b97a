"""Commands that set up, check, measure and package the program. None of this is shipped."""
