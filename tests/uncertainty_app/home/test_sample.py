import pytest

from tests.support.certificates import says, text_of
from tests.support.registry import make_customer
from tests.support.users import PASSWORD
from uncertainty_app.accounts.models import User
from uncertainty_app.accounts.workflow import set_up_token
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.home.sample import create_sample_laboratory
from uncertainty_app.home.sample.staff import hire_staff
from uncertainty_app.jobs.models import Job


def test_set_up_offers_a_sample_laboratory_with_the_micrometers_certificate_issued(client, db):
    answers = {"full_name": "Sample head", "username": "head", "password1": PASSWORD, "password2": PASSWORD}

    home = client.post(f"/set-up/{set_up_token()}/", answers | {"sample": "on"}, follow=True)

    micrometer = text_of(Certificate.objects.get(item="Outside micrometer").pdf)
    for words in ("(0.8 ± 1.2) µm", "k = 2.26", "Sample data"):
        assert says(micrometer, words)
    assert "Sample data" in home.text
    assert [job.state for job in Job.objects.with_state().order_by("pk")] == ["delivered", "in_progress"]
    assert [user.username for user in User.objects.all() if user.has_usable_password()] == ["head"]


def test_the_sample_administrator_does_not_use_up_the_set_up_link(db):
    hire_staff()

    assert set_up_token() is not None


def test_sample_data_is_never_mixed_with_real_records(technician):
    make_customer(technician)

    with pytest.raises(Refused, match="already holds records"):
        create_sample_laboratory()
