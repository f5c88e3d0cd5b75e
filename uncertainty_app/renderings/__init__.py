"""PDFs made outside the request threads: their queue, the processes that make them, and the page that waits.

A job is a module-level function that takes JSON values, only reads the database, and returns a PDF or raises Refused.
A view hands it to `views.pdf_or_progress`. A process that serves nobody, such as a command, simply calls it.
"""
