"""The laboratory, its customers, instruments, reference standards and capabilities."""
