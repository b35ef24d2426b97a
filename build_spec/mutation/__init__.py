"""Plants small bugs in a copy of the core, and counts how many of those that change an answer the tests catch."""
