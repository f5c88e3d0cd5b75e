"""The pages of budgets: list, editor, result and review."""
