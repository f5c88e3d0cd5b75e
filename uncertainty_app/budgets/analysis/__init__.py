"""Pages around a budget that only read it: the starter library, the report, and U across a range."""
