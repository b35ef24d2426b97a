"""Numbers and units as people type and read them."""
