"""Pages that draw on every other app: home, the review queue and first-run set-up."""
