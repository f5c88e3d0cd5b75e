"""Lists of instruments and of customers."""
