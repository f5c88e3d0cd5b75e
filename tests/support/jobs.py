from uncertainty_app.jobs import delivering, workflow
from uncertainty_app.jobs.models import Job


def make_job(user, instruments, condition="", **details):
    """For the customer of the first instrument, unless one is given."""
    details = details if "customer" in details else details | {"customer": instruments[0].customer}
    return workflow.create_job(user, Job(**details), instruments, condition)


def returned_job(user, instrument, **details):
    """Its one instrument has been delivered without calibration."""
    job = make_job(user, [instrument], **details)
    workflow.return_uncalibrated(user, job.items.get(), "It does not switch on.")
    delivering.deliver(user, job, job.items.all())
    return job
