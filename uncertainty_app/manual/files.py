"""The manual's files. Their addresses are their paths, so a relative link works both here and in the repository."""

from pathlib import Path

from django.conf import settings

INDEX = "README.md"
PAGE_SUFFIX = ".md"
CONTENT_TYPES = {".png": "image/png", ".json": "application/json"}  # of the files that are sent as they are


def manual_files() -> dict[str, Path]:
    """By name, such as `technician/grid.md`. A request picks one of these, and never makes a path of its own."""
    folder = settings.ASSETS_DIR / "docs"
    paths = (path for path in folder.rglob("*") if path.suffix in (PAGE_SUFFIX, *CONTENT_TYPES))
    return {path.relative_to(folder).as_posix(): path for path in paths}
