"""Checking an issued certificate against today's engine and standards. Start at `check.check_certificate`."""
