"""Mail to customers and staff, over the laboratory's own SMTP server. The outbox's row is the queue."""
