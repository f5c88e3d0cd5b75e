"""The uncertainty engine: plain Python, with no Django."""
