"""Which page of the manual explains which page of Plateau."""

from fnmatch import fnmatchcase

from uncertainty_app.manual.files import INDEX

# The first pattern that fits a route's name counts. A route that none fits gets the index.
TOPICS = {
    "accounts:*": "administrator/users.md",
    "admin:*": "manager/review.md",
    "api:*": "programmer/api.md",
    "attachments:*": "technician/attachments.md",
    "backups:*": "administrator/backups.md",
    "batches:*": "technician/batches.md",
    "budgets:review": "manager/review.md#approve-a-budget-or-a-procedure",
    "budgets:range": "manager/budgets.md#see-u-across-a-range",
    "budgets:*": "manager/budgets.md",
    "calibrations:edit": "technician/grid.md",
    "calibrations:*": "technician/calibrations.md",
    "certificates:issue": "manager/review.md#issue-a-certificate",
    "certificates:integrity": "administrator/integrity.md",
    "certificates:recompute": "manager/rechecking.md",
    "certificates:seal*": "administrator/sealing.md",
    "certificates:*": "technician/certificates.md",
    "home:deleted_record*": "technician/instruments.md#history-and-deleting",
    "home:review": "manager/review.md",
    "home:set_up": "technician/first-calibration.md",
    "imports:budget*": "manager/budget-spreadsheets.md",
    "imports:readings": "technician/files.md",
    "imports:*": "technician/instruments.md#import-a-list",
    "jobs:*": "technician/jobs.md",
    "labels:*": "technician/labels.md",
    "mail:settings": "administrator/mail.md",
    "mail:*": "technician/mail.md",
    "presentation:explorer": "manager/budgets.md#the-coverage-factor-explorer",
    "procedures:design*": "manager/designing-a-procedure.md",
    "procedures:instrument_model*": "technician/calibrations.md#keep-the-set-up-for-the-next-instrument",
    "procedures:library": "technician/starters/README.md",
    "procedures:*": "manager/procedures.md",
    "registry:capabilit*": "manager/laboratory.md#enter-the-capabilities-cmc",
    "registry:customer*": "technician/instruments.md",
    "registry:instrument*": "technician/instruments.md",
    "registry:standard*": "technician/standards.md",
    "registry:*": "manager/laboratory.md",
    "search:*": "technician/labels.md#find-a-record",
}


def topic_of(route: str) -> str:
    return next((topic for pattern, topic in TOPICS.items() if fnmatchcase(route, pattern)), INDEX)
