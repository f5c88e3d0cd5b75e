"""Issued certificates: frozen content, PDF, digital certificate and verification."""
