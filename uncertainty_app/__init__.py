"""The Plateau web application and its command line."""
