"""Responses that a browser saves as a file."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from calculations.tables import write_csv, write_xlsx

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}
TABLE_WRITERS = {"csv": write_csv, "xlsx": write_xlsx}


def file_stem(text: str) -> str:
    """Users' text made fit for a file name on any system."""
    return re.sub(r"[^\w.-]+", "-", text).strip("-.")[:100] or "plateau"


def download(content: bytes, name: str, extension: str, *, inline: bool = False) -> HttpResponse:
    disposition = content_disposition_header(not inline, f"{file_stem(name)}.{extension}")
    return HttpResponse(content, content_type=MEDIA_TYPES[extension], headers={"Content-Disposition": disposition})


def table_download(header: Sequence[str], rows: Iterable[Sequence[Any]], name: str, extension: str) -> HttpResponse:
    return download(TABLE_WRITERS[extension](header, rows), name, extension)
