"""The calculation engine, file readers, worked examples and background runs."""
