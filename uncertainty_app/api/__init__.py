"""The REST API and its personal tokens."""
