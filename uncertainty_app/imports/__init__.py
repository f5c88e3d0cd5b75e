"""Pages that take files in and give budgets back."""
