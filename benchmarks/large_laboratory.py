"""A generated laboratory for the benchmarks of the web application.

A few records are made through the real workflow, and SQL copies them. The copies have their history and stated results,
but not the bulk that only their own page reads: a point's evidence and a certificate's files.
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from django.apps import apps
from django.db import connection, transaction
from filelock import FileLock

from tests.support.processes import Installation
from tests.support.services import running_postgres
from uncertainty_app.backups.rows import columns, last_id, set_last_id
from uncertainty_app.cli.installation import open_installation

POINTS_EACH = 10
FIRST_COPY = 1000  # the id after which the copies begin
CUSTOMERS = 2000
ITEMS_A_JOB = 10
OPEN_JOBS = 50
KINDS = ["Digital calliper", "Outside micrometer", "Multimeter", "Pressure gauge", "Thermometer", "Torque wrench"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--instruments", type=int, default=100_000, help="each has a calibration of ten points")
    parser.add_argument("--postgresql", action="store_true", help="on a throwaway PostgreSQL server, not SQLite")
    parser.add_argument("--folder", type=Path, help="keep the SQLite laboratory here, or use the one that is")


@contextmanager
def opened(postgresql: bool, folder: Path | None = None) -> Iterator[Any]:
    """An installation for starting processes, whose database this process has open too."""
    with ExitStack() as stack:
        for name in [name for name in os.environ if name.startswith(("PLATEAU_", "DATABASE_URL", "REDIS_URL"))]:
            del os.environ[name]
        folder = folder or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="plateau-benchmark-")))
        os.environ["PLATEAU_DATA_DIR"] = str(folder)
        if postgresql:
            os.environ["DATABASE_URL"] = stack.enter_context(running_postgres()).new_database()
        open_installation()
        from uncertainty_app.backups.automatic import lock_file  # it needs Django to be set up

        stack.enter_context(FileLock(lock_file()))  # a new server would otherwise begin its daily backup at once
        installation = Installation(folder.resolve())
        stack.callback(connection.close)
        stack.callback(installation.kill_processes)
        yield installation


def make_originals() -> None:
    """An issued calibration, one in review and a draft, all of one instrument, and the job that delivered the first."""
    from tests.support.attachments import attach
    from tests.support.calibrations import draft_calibration, submitted_calibration
    from tests.support.certificates import CALLIPER_READINGS, calliper_bench, calliper_rows, issued_certificate
    from tests.support.jobs import make_job
    from tests.support.registry import make_instrument
    from tests.support.users import make_user
    from uncertainty_app.jobs.delivering import deliver

    technician, reviewer = make_user("technician"), make_user("reviewer")
    blocks, revision = calliper_bench(technician, reviewer)
    rows = calliper_rows(blocks) + calliper_rows(blocks, stage="as_left")[: POINTS_EACH - len(CALLIPER_READINGS)]
    instrument = make_instrument(technician, KINDS[0], manufacturer="Sample maker", model="DC-150", interval_months=12)
    job = make_job(technician, [instrument], "In working order.", order_number="PO-0", received_on=date(2025, 3, 3))
    for make in (issued_certificate, submitted_calibration, draft_calibration):
        make(technician, reviewer, rows, revision=revision, instrument=instrument, calibrated_on=date(2025, 3, 4))
    deliver(technician, job, job.items.all())
    for owner in (instrument, job):
        attach(technician, owner)
    _record_mail(technician, job)


def _record_mail(technician: Any, job: Any) -> None:
    """As if it had been sent. Mail is not set up, so nothing leaves."""
    from uncertainty_app.mail import drafts, outbox

    draft = drafts.for_job(job)
    mail = outbox.add(technician, draft.kind, ["buyer@example.test"], draft.letter, customer=job.customer, job=job)
    mail.certificates.create(certificate=draft.attached[0], is_attached=True)
    outbox.mark_sent(mail, "Generated")


def copy_originals(count: int) -> None:
    """One calibration in a hundred is open. The first instrument gets twenty more, and its customer a tenth of all."""
    original = apps.get_model("calibrations.Calibration").objects.earliest("pk")
    instrument, own = original.instrument, f"{FIRST_COPY} + n"
    kind = "CASE n % 6 " + " ".join(f"WHEN {place} THEN '{name}'" for place, name in enumerate(KINDS)) + " END"
    customer = f"CASE WHEN n % 10 = 0 THEN {instrument.customer_id} ELSE {FIRST_COPY} + 1 + n % {CUSTOMERS} END"
    scrambled = "(n * 7919 % 1000003)"
    maker, model = "'Sample maker ' || (n % 53)", f"'M-' || ({scrambled} % 997)"
    owner = f"'Sample customer ' || (1 + n % {CUSTOMERS})"
    day = _day(f"n * 7300 / {count} - 7300")
    with transaction.atomic():
        _copy("registry.Customer", CUSTOMERS, f"id = {instrument.customer_id}", {
            "id": own, "name": "'Sample customer ' || n", "name_key": "'samplecustomer' || n",
        })  # fmt: skip
        _copy("registry.Instrument", count, f"id = {instrument.pk}", {
            "id": own, "name": kind, "customer_id": customer, "due_on": _day(f"{scrambled} % 730 - 60"),
            "failure": "CASE WHEN n % 17 = 0 THEN 'fail' ELSE '' END",
            "failed_on": f"CASE WHEN n % 17 = 0 THEN {day} END",
            "manufacturer": maker, "model": model,
            "serial_number": f"'S' || {scrambled}", "serial_key": f"'s' || {scrambled}",
            "asset_number": "'A' || n", "asset_key": "'a' || n",
            "search_key": _key(kind, f"'s' || {scrambled}", "'a' || n", maker, model),
        })  # fmt: skip
        _copy("calibrations.Calibration", count, f"id = {original.pk}", {
            "id": own, "calibrated_on": day,
            "instrument_id": f"CASE WHEN n % {max(count // 20, 1)} = 1 THEN {instrument.pk} ELSE {own} END",
            "state": "CASE n % 200 WHEN 0 THEN 'draft' WHEN 100 THEN 'in_review' ELSE 'issued' END",
            "outcome": "CASE WHEN n % 17 = 0 THEN 'fail' ELSE 'pass' END",
        })  # fmt: skip
        for name, more in (("BudgetUse", {}), ("Point", {"evidence": "NULL"})):
            _copy(f"calibrations.{name}", count, f"calibration_id = {original.pk}", {
                "id": f"{FIRST_COPY} + n * {POINTS_EACH} + id", "calibration_id": own, **more,
            })  # fmt: skip
        _copy("certificates.Certificate", count, "n % 100 > 0", {
            "id": own, "calibration_id": own, "number": "'GENERATED/' || n", "series": "'generated'", "sequence": "n",
            "token": "'token' || n", "issued_on": day, "calibrated_on": day, "item": kind,
            "customer": owner, "identification": f"'S' || {scrambled}",
            "search_key": _key("'generated/' || n", kind, f"'s' || {scrambled}", owner),
        })  # fmt: skip
        _copy(
            "calibrations.StandardCertificateUse",
            count,
            f"calibration_id = {original.pk}",
            {"id": own, "calibration_id": own},
        )
        _copy("attachments.Attachment", count, "owner_kind = 'instrument'", {"id": own, "owner_id": own})
        _copy_job(count)
    with connection.cursor() as cursor:
        # PostgreSQL does this by itself in time.
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")


def _copy_job(count: int) -> None:
    """Ten instruments to a job, and a mail for each delivery. The newest jobs are in the house, some of them late."""
    own, jobs = f"{FIRST_COPY} + n", -(-count // ITEMS_A_JOB)
    delivered = max(jobs - OPEN_JOBS, 1)
    days = f"n * 7300 / {jobs} - 7300"
    _copy("jobs.Job", jobs, "TRUE", {
        "id": own, "number": "'J-0-' || n", "year": "0", "sequence": "n", "order_number": "'PO-' || n",
        "customer_id": f"{FIRST_COPY} + 1 + n % {CUSTOMERS}",
        "received_on": _day(days), "promised_on": _day(f"{days} + 14"),
    })  # fmt: skip
    _copy("jobs.Delivery", delivered, "TRUE", {"id": own, "job_id": own, "delivered_on": _day(days)})
    job = f"{FIRST_COPY} + 1 + (n - 1) / {ITEMS_A_JOB}"
    _copy("jobs.JobItem", count, "TRUE", {
        "id": own, "job_id": job, "instrument_id": own, "calibration_id": own,
        "position": f"1 + (n - 1) % {ITEMS_A_JOB}",
        "delivery_id": f"CASE WHEN n <= {delivered * ITEMS_A_JOB} THEN {job} END",
    })  # fmt: skip
    _copy("mail.Mail", delivered, "TRUE", {
        "id": own, "job_id": own, "token": "'token' || n", "subject": "'Calibration certificates: job J-0-' || n",
    })  # fmt: skip
    _copy("mail.MailedCertificate", delivered * ITEMS_A_JOB, f"n % 100 > 0 AND n <= {count}", {
        "id": own, "mail_id": job, "certificate_id": own,
    })  # fmt: skip


def _key(*texts: str) -> str:
    return " || ' ' || ".join(f"lower(replace({text}, ' ', ''))" for text in texts)


def _day(days_from_today: str) -> str:
    if connection.vendor == "postgresql":
        return f"current_date + CAST({days_from_today} AS integer)"
    return f"date('now', ({days_from_today}) || ' days')"


def _copy(label: str, count: int, originals: str, changed: dict[str, str]) -> None:
    """Copy the originals and their history for n from 1 to count, with SQL in n for the columns that change."""
    model = apps.get_model(label)
    for table in [model, *([model.history.model] if hasattr(model, "history") else [])]:
        names = {name: connection.ops.quote_name(name) for name in columns(table) if name != "history_id"}
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {table._meta.db_table} ({', '.join(names.values())}) "
                "WITH RECURSIVE numbers(n) AS "
                f"(SELECT CAST(1 AS bigint) UNION ALL SELECT n + 1 FROM numbers WHERE n < {count}) "
                f"SELECT {', '.join(changed.get(name, quoted) for name, quoted in names.items())} "
                f"FROM numbers CROSS JOIN {table._meta.db_table} WHERE id < {FIRST_COPY} AND {originals}"
            )
    set_last_id(model, last_id(model) or 1)
