"""ISO dates throughout the interface: they cannot be misread in any country."""
