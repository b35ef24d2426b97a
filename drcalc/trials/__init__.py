"""From the readings of a field trial or a lab loop to a design curve."""
