"""What the home page says about backups and disks. It never touches the backups' disk, which may not answer."""

from dataclasses import dataclass, field
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.backups import folder, state

OLD = timedelta(days=3)


@dataclass(frozen=True)
class Notice:
    code: str
    text: str
    details: list[str] = field(default_factory=list)


def notices() -> list[Notice]:
    known, found = state.read(), []
    if known.findings:
        found.append(Notice("findings", _("The check of the records found something wrong."), known.findings))
    if known.failure:
        found.append(Notice("failed", _("The last backup failed."), [known.failure]))
    if known.newest and abs(timezone.now() - known.newest.made_at) > OLD:
        day = timezone.localdate(known.newest.made_at)
        found.append(Notice("old", _("The last good backup is dated %(day)s.") % {"day": day}))
    if known.failure and not known.newest:
        found.append(Notice("none", _("There is no good automatic backup yet.")))
    if folder.is_nearly_full(settings.DATA_DIR, known):
        found.append(Notice("data_disk", _("The disk that holds Plateau’s data folder is nearly full.")))
    if known.is_folder_nearly_full:
        found.append(Notice("backup_disk", _("The disk that holds the backups is nearly full.")))
    return found
