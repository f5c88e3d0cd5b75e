"""Version 1. Its routes and fields are a promise: add to them, and never rename or remove one.

So each field is spelt out here, and none is derived from a model.
"""
