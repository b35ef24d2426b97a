"""Forms, made from the fields that the core declares."""
