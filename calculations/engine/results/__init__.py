"""The evaluation of a budget: its methods compared, and the one that is stated."""
