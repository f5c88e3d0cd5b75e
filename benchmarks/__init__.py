"""Measurements of speed, memory and accuracy. Each script prints a Markdown table."""
