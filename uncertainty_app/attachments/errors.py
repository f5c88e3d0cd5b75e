from django.utils.translation import gettext as _

from uncertainty_app.attachments.limits import LARGEST_FILE_MEGABYTES
from uncertainty_app.common.errors import Refused

TOO_LARGE = "file_too_large"


class AttachmentError(Refused):
    """Something is wrong with what was given, whatever state its record is in."""

    def __init__(self, field: str, code: str, message: str) -> None:
        super().__init__(message)
        self.field, self.code = field, code


def too_large(name: str) -> AttachmentError:
    message = _("“%(name)s” was not attached, because it is larger than %(most)s MB. Compress it or split it.")
    return AttachmentError("file", TOO_LARGE, message % {"name": name, "most": LARGEST_FILE_MEGABYTES})
