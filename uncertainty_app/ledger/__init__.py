"""The chain of records: one entry for each certificate that is issued, replaced or withdrawn, hashed with the last.

It lies below the calibrations and certificates, and reads their tables by name, as its migrations must too.
"""
