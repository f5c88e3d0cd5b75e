"""The search box in the top bar: from any number, name or scanned code to its record. No models."""
