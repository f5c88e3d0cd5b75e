"""Numbers and units as people type them, and as they are printed."""
