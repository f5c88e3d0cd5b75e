"""From an evaluated budget to what a certificate states. Pure functions: no database, no request."""
