import shutil
from contextlib import suppress
from pathlib import Path

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.backups import BackupError, automatic, folder, retention, state
from uncertainty_app.backups.notices import notices

WAIT_SECONDS = 5


class FolderForm(forms.Form):
    folder = forms.CharField(
        label=_("Folder for backups"),
        required=False,
        max_length=1000,
        help_text=_(
            "A folder on the computer that runs Plateau, best on another disk, such as E:\\Backups or /mnt/backups. "
            "Leave it empty to use the data folder."
        ),
    )

    def clean_folder(self) -> Path | None:
        text = self.cleaned_data["folder"].strip('"')  # Windows copies a path with quotation marks
        return Path(text) if text else None


@requires(Role.ADMINISTRATOR)
def overview(request: UserRequest) -> HttpResponse:
    known = state.read()
    form = FolderForm(request.POST or None, initial={"folder": known.chosen_folder})
    if form.is_valid():
        try:
            folder.choose(form.cleaned_data["folder"])
        except BackupError as error:
            form.add_error("folder", str(error))
        else:
            messages.success(request, _("The folder is saved. Earlier backups stay where they are."))
            return _back_up(request)
    is_missing, free = folder.is_missing(known), None
    if not is_missing:
        with suppress(OSError):
            free = shutil.disk_usage(known.folder).free
    context = {
        "title": _("Backups"),
        "form": form,
        "known": known,
        "backup_notices": notices(),
        "is_running": automatic.is_running(),
        "is_missing": is_missing,
        "free": free,
        "backups": [(backup, _is_there(backup)) for backup in reversed(known.backups)],
        "days": retention.DAYS,
        "weeks": retention.WEEKS,
    }
    return render(request, "backups/overview.html", context)


@require_POST
@requires(Role.ADMINISTRATOR)
def back_up(request: UserRequest) -> HttpResponse:
    return _back_up(request)


@requires(Role.ADMINISTRATOR)
def download(request: UserRequest, name: str) -> FileResponse | HttpResponse:
    backup = next((backup for backup in state.read().backups if backup.path.name == name), None)
    if not backup:
        messages.error(request, _("That backup is no longer kept."))
        return redirect("backups:overview")
    try:
        if retention.checksum(backup.path) == backup.sha256:
            return FileResponse(backup.path.open("rb"), as_attachment=True, content_type="application/zip")
        messages.error(request, _("That file has changed since Plateau wrote it. Take another, and check the disk."))
    except OSError:
        messages.error(request, _("That file cannot be read. Is its disk plugged in?"))
    return redirect("backups:overview")


def _back_up(request: UserRequest) -> HttpResponse:
    before = state.read()
    automatic.back_up_now(WAIT_SECONDS)
    after = state.read()
    if after.attempted_at == before.attempted_at:
        if not automatic.is_running():
            messages.error(request, _("No backup was made: Plateau cannot write to its data folder."))
    elif not after.failure:
        messages.success(request, _("The backup was made and verified."))
    return redirect("backups:overview")


def _is_there(backup: state.Backup) -> bool:
    try:
        return backup.path.is_file()
    except OSError:
        return False
