"""A draft's fits: to and from the budget file, their validation, their words, and their points from a file."""
