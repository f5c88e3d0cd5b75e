"""The browser editor of a procedure, with its live example."""
