from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.attachments import serving, workflow
from uncertainty_app.attachments.forms import PhotoForm, RemovalForm
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.attachments.names import clean_name
from uncertainty_app.attachments.owners import KINDS
from uncertainty_app.common.errors import Refused, refused_as_error

Note = tuple[int, str]  # a level of django.contrib.messages, and the text


@require_POST
@requires(Role.TECHNICIAN)
def add(request: UserRequest, kind: str, pk: int) -> HttpResponse:
    """A file that is refused does not stop the others. The panel's script gets the notes, and a plain form its page."""
    if kind not in KINDS:
        raise Http404
    owner = get_object_or_404(KINDS[kind].records, pk=pk)
    notes = [_attach(request, owner, file) for file in request.FILES.getlist("file")]
    notes = notes or [(messages.ERROR, _("Choose a file to attach."))]
    if request.htmx:
        return JsonResponse({"notes": [{"level": messages.DEFAULT_TAGS[level], "text": text} for level, text in notes]})
    for level, text in notes:
        messages.add_message(request, level, text)
    return redirect(owner)


def _attach(request: UserRequest, owner: Any, file: "UploadedFile[bytes]") -> Note:
    given = clean_name(file.name or "")
    try:
        attached = workflow.attach(request.user, owner, given, file)
    except Refused as refused:
        return messages.ERROR, str(refused)
    names = {"given": given, "name": attached.attachment.name}
    if attached.is_new:
        return messages.SUCCESS, _("“%(name)s” is attached.") % names
    if given == attached.attachment.name:
        return messages.INFO, _("“%(name)s” was already attached.") % names
    return messages.INFO, _("“%(given)s” was already attached, as “%(name)s”.") % names


@read_only
def download(request: UserRequest, pk: int) -> HttpResponse:
    return serving.file_response(serving.present_or_removed(pk))


@read_only
def thumbnail(request: UserRequest, pk: int) -> HttpResponse:
    return serving.thumbnail_response(serving.present_or_removed(pk))


@requires(Role.TECHNICIAN)
def photo(request: UserRequest, pk: int) -> HttpResponse:
    attachment, owner = _with_owner(request, pk)
    data = request.POST if request.method == "POST" else None
    form = PhotoForm(data, instance=attachment, initial={"in_certificate": True})
    if form.is_valid():
        with refused_as_error(form):
            workflow.set_photo(request.user, attachment, **form.cleaned_data)
            return redirect(_panel_address(owner))
    page = {"title": _("Photo in the certificate"), "form": form}
    return _form_page(request, attachment, owner, page)


@requires(Role.TECHNICIAN)
def remove(request: UserRequest, pk: int) -> HttpResponse:
    attachment, owner = _with_owner(request, pk)
    form = RemovalForm(request.POST if request.method == "POST" else None)
    why = KINDS[attachment.owner_kind].why_reason_is_needed(owner)
    form.fields["reason"].help_text = why or _("You may leave it empty.")
    if form.is_valid():
        with refused_as_error(form):
            workflow.remove(request.user, attachment, form.cleaned_data["reason"])
            return redirect(_panel_address(owner))
    page = {
        "title": _("Remove an attachment"),
        "intro": _("The file stays on record. It is listed under “Removed”, with your name."),
        "form": form,
        "submit_label": _("Remove"),
    }
    return _form_page(request, attachment, owner, page)


def _with_owner(request: UserRequest, pk: int) -> tuple[Attachment, Any]:
    """Also one that was removed, so that the second of two clicks is told so."""
    attachment = serving.present_or_removed(pk)
    kind = KINDS[attachment.owner_kind]
    owner = get_object_or_404(kind.records, pk=attachment.owner_id)
    if request.method != "POST" and (reason := kind.why_frozen(owner)):
        raise Refused(reason)  # before anything is typed in vain
    return attachment, owner


def _panel_address(owner: Any) -> str:
    return f"{owner.get_absolute_url()}#attachments"


def _form_page(request: UserRequest, attachment: Attachment, owner: Any, page: dict[str, Any]) -> HttpResponse:
    context = {
        "attachment": attachment,
        "owner": owner,
        "notice": KINDS[attachment.owner_kind].notice_for(request.user, owner),
        "cancel_url": _panel_address(owner),
    }
    return render(request, "attachments/form.html", page | context)
