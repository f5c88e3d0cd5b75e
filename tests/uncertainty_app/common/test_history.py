from tests.support.users import make_user
from uncertainty_app.common.changes import FieldChange, recent_changes


def test_a_change_keeps_who_when_old_and_new(administrator, technician):
    technician.role = "reviewer"
    technician.save_as(administrator, "Trained")

    newest = recent_changes([technician.history.all()])[0]

    assert (newest.who, newest.what, newest.reason) == ("Sample administrator", "User changed", "Trained")
    assert newest.fields == [FieldChange("Role", "Technician", "Reviewer")]


def test_the_authors_name_stays_as_it_was_then(administrator, technician):
    technician.role = "viewer"
    technician.save_as(administrator)
    administrator.full_name = "Renamed"
    administrator.save_as(administrator)

    assert recent_changes([technician.history.all()])[0].who == "Sample administrator"


def test_saving_without_a_change_writes_no_entry(administrator, technician):
    assert technician.save_as(administrator) is False
    assert technician.history.count() == 1


def test_the_password_is_not_in_the_history(technician):
    assert technician.password not in str(list(technician.history.values()))


def test_a_long_history_shows_its_newest_part_first_and_the_whole_on_request(client_of, administrator):
    account = make_user("viewer")
    for number in range(20):
        account.full_name = f"Name {number:02}"
        account.save_as(administrator)
    client = client_of(administrator)

    recent = client.get(account.get_absolute_url()).text
    whole = client.get(account.get_absolute_url(), {"history": "all"}).text

    assert "Name 04" in recent  # the old value of the oldest change shown
    assert "Name 03" not in recent
    assert "Name 00" in whole
