"""Prints what a laboratory says when today's code opens it. It is run inside the installation."""

import hashlib
import json

import django

django.setup()

from django.test import Client  # noqa: E402

from calculations.engine import evaluate  # noqa: E402
from uncertainty_app.attachments.models import Attachment  # noqa: E402
from uncertainty_app.attachments.storage import read  # noqa: E402
from uncertainty_app.budgets.models import Revision  # noqa: E402
from uncertainty_app.calibrations.models import Calibration  # noqa: E402
from uncertainty_app.calibrations.results import results_of  # noqa: E402
from uncertainty_app.calibrations.workflow import obstacles  # noqa: E402
from uncertainty_app.certificates.models import Certificate  # noqa: E402
from uncertainty_app.certificates.recompute.check import check_certificate  # noqa: E402
from uncertainty_app.jobs.models import Job  # noqa: E402
from uncertainty_app.mail.models import Mail  # noqa: E402
from uncertainty_app.procedures.models import InstrumentModel, ProcedureRevision  # noqa: E402
from uncertainty_app.registry.models import Instrument  # noqa: E402


def budget(revision):
    run = revision.current_run()
    return {
        "state": revision.state,
        "evaluated today": evaluate(revision.document()).reported.text,
        "its run is not stale and says": run and run.evaluation.reported.text,
    }


def point(result):
    stated = result.stated
    figures = f"{stated.estimate} U={stated.U} k={stated.k}" if stated else " U= k="
    return f"{result.nominal}: {result.status} {figures} {result.verdict}"


def calibration(record):
    return {
        "state": record.state,
        "can be issued": record.is_in_review and not obstacles(record),
        "points": [point(result) for result in results_of(record)],
    }


def certificate(record):
    check = check_certificate(record)
    return {
        "status": record.status,
        "pdf": hashlib.sha256(record.pdf).hexdigest(),
        "xml": hashlib.sha256(record.xml).hexdigest(),
        "recomputes": not check.needs_attention,
    }


def procedure(revision):
    return {"state": revision.state, "tables": [table.name for table in revision.as_procedure().tables]}


def job(record):
    return {"state": record.state, "items": [f"{item}: {item.state}" for item in record.items.all()]}


def attachment(record):
    return f"{record.name} on {record.owner_kind}: {hashlib.sha256(read(record, record.sha256)).hexdigest()}"


def mail(record):
    return {"subject": record.subject, "to": record.recipients, "accepted for": record.accepted}


def pages_that_fail():
    client = Client(SERVER_NAME="localhost")
    client.force_login(Revision.objects.first().author, backend="django.contrib.auth.backends.ModelBackend")
    models = (Instrument, InstrumentModel, Revision, ProcedureRevision, Calibration, Certificate, Job, Mail)
    records = [record for model in models for record in model.objects.all()]
    addresses = [f"{record.get_absolute_url()}?history=all" for record in records]
    addresses += [f"{record.get_absolute_url()}recompute/" for record in Certificate.objects.all()]
    addresses += [f"/verify/{token}" for token in Certificate.objects.values_list("token", flat=True)]
    return [address for address in addresses if client.get(address).status_code != 200]


print(
    json.dumps(
        {
            "instruments": [f"{record}, due {record.due_on}" for record in Instrument.objects.order_by("pk")],
            "budgets": {str(record): budget(record) for record in Revision.objects.order_by("pk")},
            "calibrations": {str(record): calibration(record) for record in Calibration.objects.order_by("pk")},
            "certificates": {record.number: certificate(record) for record in Certificate.objects.order_by("pk")},
            "procedures": {str(record): procedure(record) for record in ProcedureRevision.objects.order_by("pk")},
            "jobs": {record.number: job(record) for record in Job.objects.with_state().order_by("pk")},
            "attachments": [attachment(record) for record in Attachment.objects.order_by("pk")],
            "mails": [mail(record) for record in Mail.objects.order_by("pk")],
            "pages that fail": pages_that_fail(),
        },
        ensure_ascii=False,
        indent=1,
    )
)
