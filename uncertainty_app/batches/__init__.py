"""One action on many calibrations: those of a job, or the ticked rows of a list.

Each item goes through the same workflow as it would alone. A refusal names its item and does not stop the others.
"""
