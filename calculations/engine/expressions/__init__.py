"""The formula language: its parser, its expression graph and the graph's derivatives."""
