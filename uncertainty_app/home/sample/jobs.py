"""The sample laboratory's two jobs. They are entered first, so that the calibrations join them."""

from uncertainty_app.home.sample.equipment import days_from_today
from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.jobs import delivering, workflow
from uncertainty_app.jobs.models import Job
from uncertainty_app.registry.models import Customer, Instrument


def receive_jobs(staff: Staff) -> None:
    multimeter = Job(order_number="ZAM 118/S", received_on=days_from_today(-7), language="pl")
    _receive(staff, multimeter, ["D-88120"], "Sprawny, bez uszkodzeń.")
    dairy = Job(order_number="SAMPLE-4402", received_on=days_from_today(-3), promised_on=days_from_today(4))
    _receive(staff, dairy, ["T-5512", "P-1096", "V-6120"], "In working order.")


def deliver_the_first_job(staff: Staff) -> None:
    job = Job.objects.earliest("pk")
    delivering.deliver(staff.technician, job, job.items.all())


def _receive(staff: Staff, job: Job, serial_numbers: list[str], condition: str) -> None:
    instruments = [Instrument.objects.get(serial_number=number) for number in serial_numbers]
    job.customer = Customer.objects.get(instruments=instruments[0])
    workflow.create_job(staff.technician, job, instruments, condition)
