"""What budgets and procedures share: revisions, their editing periods and their review. It has no tables."""
