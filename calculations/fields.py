import json
from typing import Any

from django.db import models


class DocumentField(models.Field[Any, Any]):
    """JSON that comes back as it went in. PostgreSQL's jsonb sorts keys and turns 1e22 into a whole number."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, allow_nan=False, separators=(",", ":"))

    def from_db_value(self, value: str | None, *context: Any) -> Any:
        return None if value is None else json.loads(value)
