"""A job is one customer’s order: its instruments, from their arrival to their delivery."""
