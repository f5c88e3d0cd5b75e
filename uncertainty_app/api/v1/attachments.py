"""Files on calibrations, instruments, jobs and standards' certificates."""

from datetime import datetime
from typing import Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import File, Query, Router, Status, UploadedFile
from pydantic import Field, StrictBool

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.api.v1.errors import Invalid
from uncertainty_app.api.v1.fields import OR_ERRORS, Page, Paging, RequestBody, ResponseBody, Text
from uncertainty_app.attachments import models, serving, workflow
from uncertainty_app.attachments.limits import LARGEST_FILE, LARGEST_FILE_MEGABYTES
from uncertainty_app.attachments.owners import KINDS, attachments_of

router = Router(tags=["Attachments"])

_OWNERS = {
    "calibration": "calibrations",
    "instrument": "instruments",
    "job": "jobs",
    "standard_certificate": "standard-certificates",
}
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


class Attachment(ResponseBody):
    id: int
    owner_kind: Literal["calibration", "instrument", "job", "standard_certificate"]
    owner_id: int
    name: str = Field(description="As it is stored: without folders or invisible characters, and numbered if taken.")
    size: int = Field(description="In bytes.")
    sha256: str
    added_by: str
    added_at: datetime
    in_certificate: bool
    caption: str


class Attachments(Page[Attachment]):
    largest_size: int = Field(description="Of a file that can be attached, in bytes.")


class PhotoChange(RequestBody):
    """A field that is left out stays as it is."""

    in_certificate: StrictBool = False
    caption: Text = ""


def _add_routes(kind: str, collection: str) -> None:
    def list_attachments(request: UserRequest, id: int, query: Query[Paging]) -> Attachments:
        owner = get_object_or_404(KINDS[kind].records, pk=id)
        page = query.page(attachments_of(owner), Attachment.model_validate)
        return Attachments(count=page.count, items=page.items, largest_size=LARGEST_FILE)

    def attach(request: UserRequest, id: int, file: File[UploadedFile]) -> Status[Attachment]:
        owner = get_object_or_404(KINDS[kind].records, pk=id)
        if sum(len(files) for _field, files in request.FILES.lists()) > 1:
            raise Invalid({"file": _("Send one file in each request.")})
        attached = workflow.attach(request.user, owner, file.name or "", file)
        return Status(201 if attached.is_new else 200, Attachment.model_validate(attached.attachment))

    list_attachments.__name__, attach.__name__ = f"list_{kind}_attachments", f"attach_to_{kind}"
    path = f"/{collection}/{{int:id}}/attachments"
    description = (
        f"One file of up to {LARGEST_FILE_MEGABYTES} MB. 201 if it is new; 200, and no change, if the record already "
        "has these bytes. Needs a technician."
    )
    router.get(path, response={200: Attachments, **OR_ERRORS})(list_attachments)
    router.post(path, response={200: Attachment, 201: Attachment, **OR_ERRORS}, description=description)(attach)


for _kind, _collection in _OWNERS.items():
    _add_routes(_kind, _collection)


@router.get("/attachments/{int:id}", response={200: Attachment, **OR_ERRORS})
def get_attachment(request: UserRequest, id: int) -> Attachment:
    return Attachment.model_validate(get_object_or_404(models.Attachment, pk=id))


@router.get(
    "/attachments/{int:id}/file",
    response={200: None, **OR_ERRORS},
    openapi_extra={"responses": {200: {"content": _BYTES}}},
)
def get_attachment_file(request: UserRequest, id: int) -> HttpResponse:
    """The bytes as they were attached, also after the attachment was removed."""
    return serving.file_response(serving.present_or_removed(id))


@router.patch("/attachments/{int:id}", response={200: Attachment, **OR_ERRORS})
def set_photo(request: UserRequest, id: int, body: PhotoChange) -> Attachment:
    """Puts a draft calibration's photo into its certificate, or takes it out. Needs a technician."""
    stored = get_object_or_404(models.Attachment, pk=id)
    wanted = body.model_dump(exclude_unset=True)
    wanted.setdefault("in_certificate", stored.in_certificate)
    wanted.setdefault("caption", stored.caption)
    return Attachment.model_validate(workflow.set_photo(request.user, stored, **wanted))


@router.delete("/attachments/{int:id}", response={204: None, **OR_ERRORS})
def remove_attachment(request: UserRequest, id: int, reason: str = "") -> Status[None]:
    """The file stays on record. A standard's certificate that is relied on needs a `reason`. Needs a technician."""
    workflow.remove(request.user, get_object_or_404(models.Attachment, pk=id), reason)
    return Status(204, None)
