from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from tests.support.calibrations import draft_calibration
from tests.support.jobs import make_job
from tests.support.mail import send_mail_now, set_up_mail
from tests.support.registry import make_customer, make_instrument, make_standard
from uncertainty_app.mail import reminders, workflow
from uncertainty_app.mail.models import Mail, MailServer, Reminder
from uncertainty_app.registry.models import Customer, Instrument


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def listed(received):
    return [line.split(": ")[1].split(",")[0] for line in received.text.splitlines() if line.startswith("- ")]


def a_week_passes():
    Mail.objects.update(created_at=F("created_at") - timedelta(days=7))


@pytest.fixture
def customer(technician):
    return make_customer(technician, email="buyer@example.test", wants_reminders=True)


@pytest.fixture
def due(technician, customer):
    return lambda name, days=10, **details: make_instrument(technician, name, due_on=in_days(days), **details)


def test_one_digest_holds_what_is_due_and_nothing_else(smtp, due, technician, reviewer, certify):
    due("Last day", 30)
    due("Just overdue", -14)
    due("Later", 31)
    due("Long overdue", -15)
    due("Retired", retired=True)
    due("Failed", failure="fail")
    due("Own", customer=None)
    due("Unwanted", customer=make_customer(technician, "Other", email="other@example.test"))
    make_job(technician, [due("In a job")])
    early = certify(due("Recalibrated early"), calibrated_on=in_days(-40))
    certify(due("Last year", interval_months=12), calibrated_on=in_days(-350))
    revision = early.calibration.points.get().revision
    draft_calibration(technician, reviewer, [], revision=revision, instrument=due("On the bench"))
    send_mail_now()
    [received] = smtp.received
    assert (received.recipients, listed(received)) == (
        ["buyer@example.test"],
        ["Just overdue", "Last year", "Last day"],
    )


def test_a_due_date_has_one_reminder_and_a_customer_one_mail_a_week(smtp, due):
    first = due("First")
    send_mail_now()
    due("Second")
    Instrument.objects.filter(pk=first.pk).update(due_on=in_days(11), serial_key="corrected")
    send_mail_now()
    assert len(smtp.received) == 1
    a_week_passes()
    send_mail_now()
    a_week_passes()
    send_mail_now()
    assert list(map(listed, smtp.received)) == [["First"], ["Second"]]


def test_the_next_due_date_has_its_own_reminder(smtp, due):
    due("Monthly", -2)
    send_mail_now()
    a_week_passes()
    Instrument.objects.update(due_on=in_days(28))
    send_mail_now()
    assert list(map(listed, smtp.received)) == [["Monthly"], ["Monthly"]]


def test_an_instrument_that_is_entered_again_has_no_second_reminder(smtp, due):
    lost = due("Calliper", serial_number="A 1")
    send_mail_now()
    lost.delete()
    assert not Reminder.objects.exists()
    due("Digital calliper", serial_number="a1")
    send_mail_now()
    assert len(smtp.received) == 1


def test_a_reminder_that_waited_is_brought_up_to_date(smtp, due):
    due("Kept")
    due("Scrapped")
    reminders.queue_due(MailServer.objects.get())
    Instrument.objects.filter(name="Scrapped").update(retired=True)
    send_mail_now()
    send_mail_now()
    assert list(map(listed, smtp.received)) == [["Kept"]]


def test_a_customer_who_has_just_opted_out_gets_nothing(smtp, due):
    due("Calliper")
    reminders.queue_due(MailServer.objects.get())
    Customer.objects.update(wants_reminders=False)
    send_mail_now()
    assert (smtp.received, Mail.objects.get().state) == ([], "cancelled")


@pytest.mark.parametrize("button", [workflow.retry, workflow.cancel])
def test_a_refused_reminder_goes_to_the_corrected_address(smtp, due, technician, button):
    due("Calliper")
    smtp.answers["buyer@example.test"] = "550 No such user"
    send_mail_now()
    Customer.objects.update(mail_to="right@example.test", mail_language="pl")
    button(technician, Mail.objects.get())
    send_mail_now()
    send_mail_now()
    [received] = smtp.received
    assert (received.recipients, received.subject) == (["right@example.test"], "Termin wzorcowania przyrządów")


def test_staff_are_reminded_of_standards_however_overdue(smtp, administrator, technician):
    for name, days in (("Soon", 20), ("Overdue", -200), ("Later", 60)):
        make_standard(technician, name=name, valid_until=in_days(days))
    send_mail_now()
    set_up_mail(administrator, smtp, staff_addresses="staff@example.test")
    send_mail_now()
    a_week_passes()
    send_mail_now()
    [received] = smtp.received
    assert (received.recipients, listed(received)) == (["staff@example.test"], ["Overdue", "Soon"])
