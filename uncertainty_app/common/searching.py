"""Finding records by words, whatever their capitals."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q, QuerySet

MOST_WORDS = 8
FEW_MATCHES = 1000


def is_id(text: str) -> bool:
    """Whether text from a request can be looked up as a record's id. A longer number would overflow the column."""
    return text.isdecimal() and len(text) < 19


def match_key(text: str) -> str:
    """Text without its capitals and spaces. Stored, because SQLite folds ASCII only and so that an index serves it."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())[:400]


def search_key(*texts: str) -> str:
    """Stored on the rows of a long list, so that a word costs one comparison a row."""
    return " ".join(map(match_key, texts))


def search(queryset: QuerySet[Any], fields: Sequence[str], text: str) -> QuerySet[Any]:
    """Rows in which every word occurs in one of the fields. A field whose name ends in `_key` holds folded text."""
    words = text.split()[:MOST_WORDS]
    if not words:
        return queryset
    matching = queryset.filter(*(Q(*_occurrences(word, fields), _connector=Q.OR) for word in words))
    # Finding a few rows takes a reading of the whole table. Their ids spare it another, to count or sort them.
    found = list(matching.order_by().values_list("pk", flat=True)[: FEW_MATCHES + 1])
    return queryset.filter(pk__in=found) if len(found) <= FEW_MATCHES else matching


def _occurrences(word: str, fields: Sequence[str]) -> Iterator[tuple[str, str]]:
    # SQLite ignores case in ASCII only, as bytes.lower does, so spellings that differ beyond that are tried too.
    usual = (word, word.lower(), word.upper(), word.capitalize())
    spellings = {spelling.encode().lower(): spelling for spelling in usual}.values()
    for field in fields:
        if field.endswith("_key"):
            yield f"{field}__contains", match_key(word)
        else:
            yield from ((f"{field}__icontains", spelling) for spelling in spellings)
