"""What the web server answers when it cuts off a request that is too large for Plateau to be shown it."""

import json
from http import HTTPStatus

from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge

from uncertainty_app.attachments.limits import LARGEST_FILE_MEGABYTES

MESSAGE = (
    f"The request is too large, and nothing was saved. A file can have {LARGEST_FILE_MEGABYTES} MB at most. "
    "Send fewer or smaller files."
)


class _ExplainedError(ErrorTask):  # type: ignore[misc]
    def execute(self) -> None:
        if not isinstance(self.request.error, RequestEntityTooLarge):
            super().execute()
            return
        media_type, body = "text/plain; charset=utf-8", MESSAGE
        if self.request.path.startswith("/api/v1/"):
            error = {"field": "", "message": MESSAGE, "code": "request_too_large"}
            media_type, body = "application/json", json.dumps({"errors": [error]})
        self.status = f"{HTTPStatus.REQUEST_ENTITY_TOO_LARGE.value} {HTTPStatus.REQUEST_ENTITY_TOO_LARGE.phrase}"
        self.response_headers.append(("Content-Type", media_type))
        self.set_close_on_finish()
        self.content_length = len(body.encode())
        self.write(body.encode())


class ExplainingChannel(HTTPChannel):  # type: ignore[misc]
    error_task_class = _ExplainedError
