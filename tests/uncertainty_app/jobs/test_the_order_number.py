from tests.support.certificates import amended, issued_certificate
from tests.support.jobs import make_job
from tests.support.registry import make_instrument
from uncertainty_app.certificates.printing.document import certificate_html
from uncertainty_app.jobs import workflow


def test_the_certificate_states_the_order_number_that_its_job_had_at_issue(technician, reviewer, unprinted):
    instrument = make_instrument(technician)
    job = make_job(technician, [instrument], order_number="PO <7>", language="pl")
    first = issued_certificate(technician, reviewer, instrument=instrument)
    job.order_number = "PO 8"
    workflow.update_job(technician, job)
    second = amended(technician, reviewer, first)

    assert "<th>Numer zamówienia</th><td>PO &lt;7&gt;</td>" in certificate_html(first.content)
    assert b"PO 8" in second.xml
    assert "PO 8" in second.content.amendment.changes


def test_a_certificate_without_a_job_keeps_the_form_of_earlier_ones(technician, reviewer, unprinted):
    assert "order_number" not in issued_certificate(technician, reviewer).sound("content")
