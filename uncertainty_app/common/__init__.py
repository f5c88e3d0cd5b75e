"""What every app shares: history, lists, errors and template tags."""
