"""Responses that hold an attachment's bytes. A browser runs none of them."""

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from uncertainty_app.attachments import storage
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.attachments.owners import removals

_INERT = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "sandbox; default-src 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}


def present_or_removed(pk: int) -> Attachment:
    if present := Attachment.objects.filter(pk=pk).first():
        return present
    if removal := removals().filter(id=pk).first():
        removed: Attachment = removal.instance
        return removed
    raise Http404(_("There is no such attachment."))


def file_response(attachment: Attachment) -> HttpResponse:
    """Always to be saved, and of no type, whatever its name or its bytes claim."""
    headers = _INERT | {"Content-Disposition": content_disposition_header(True, attachment.name)}
    data = storage.read(attachment, attachment.sha256)
    return HttpResponse(data, content_type="application/octet-stream", headers=headers)


def thumbnail_response(attachment: Attachment) -> HttpResponse:
    """The only thing that is shown in a page: a JPEG that Plateau wrote itself."""
    if not attachment.thumbnail_sha256:
        raise Http404
    data = storage.read(attachment, attachment.thumbnail_sha256)
    return HttpResponse(data, content_type="image/jpeg", headers=_INERT)
