"""Help: the Markdown files of docs/, served inside Plateau, and the link to them on every page."""
