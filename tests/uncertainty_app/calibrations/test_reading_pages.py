import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.calibrations import draft_calibration, issued_calibration, micrometer_point
from tests.support.registry import make_instrument
from uncertainty_app.calibrations import drift, workflow

MARKUP = "<script>x</script> ąęłµΩ"


def queries(client, url):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def test_the_list_is_searched_filtered_and_exported(technician, reviewer, draft, revision, client_of):
    other = draft_calibration(
        reviewer, technician, [], revision=revision, instrument=make_instrument(reviewer, "Gauge")
    )
    workflow.submit(technician, draft)

    def found(**query):
        table = client_of(technician).get(reverse("calibrations:list"), query).context["table"]
        return [row.record for row in table.page]

    assert found() == found(q="sample customer") == found(sort="instrument") == [other, draft]
    assert found(q="gauge") == found(state="draft") == [other]
    assert found(outcome="pass") == found(q=draft.instrument.serial_number) == [draft]
    assert found(until="2001-01-01") == []
    exported = client_of(technician).get(reverse("calibrations:list"), {"export": "csv"}).text
    assert "Pass,In review" in exported.replace(";", ",")


def test_queries_do_not_grow_with_points_or_calibrations(technician, reviewer, draft, revision, standard, client_of):
    client = client_of(technician)
    urls = [reverse(f"calibrations:{name}", args=[draft.pk]) for name in ("detail", "edit", "points")]
    urls += [reverse("calibrations:list"), reverse("calibrations:of_instrument", args=[draft.instrument_id])]
    workflow.save_points(technician, draft, [micrometer_point(standard)] * 2)
    few = [queries(client, url) for url in urls]
    workflow.save_points(technician, draft, [micrometer_point(standard)] * 4)
    for instrument in (draft.instrument, None):
        draft_calibration(technician, reviewer, [], revision=revision, instrument=instrument)
    assert [queries(client, url) for url in urls] == few


def test_typed_text_stays_text(technician, draft, standard, client_of):
    rows = [micrometer_point(standard, label=MARKUP), {"nominal": MARKUP, "readings": {"l": [MARKUP]}}]
    workflow.update_details(technician, workflow.save_points(technician, draft, rows), remarks=MARKUP)
    urls = [reverse(f"calibrations:{name}", args=[draft.pk]) for name in ("detail", "edit", "details")]
    urls += [reverse("calibrations:point", args=[draft.pk, point.key]) for point in draft.points.all()]
    pages = [client_of(technician).get(url).text for url in urls]
    assert not any("<script>x" in page for page in pages)
    assert "&lt;script&gt;x&lt;/script&gt; ąęłµΩ" in pages[0]


def test_the_results_download_with_their_printed_digits(technician, draft, standard, client_of):
    workflow.save_points(technician, draft, [micrometer_point(standard, label="=1+1", tolerance="-1 to 2")])
    response = client_of(technician).get(reverse("calibrations:export", args=[draft.pk, "csv"]))
    (row,) = csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))
    assert [row[name] for name in ("Result", "U", "k", "Lower tolerance limit")] == ["0.8", "1.2", "2.26", "-1"]
    assert not row["Label"].startswith("=")
    assert client_of(technician).get(reverse("calibrations:export", args=[draft.pk, "xlsx"])).content[:2] == b"PK"


@pytest.mark.parametrize("name", ["detail", "edit", "details", "of_instrument", "progress"])
def test_a_huge_number_is_not_found(technician, client_of, name):
    assert client_of(technician).get(reverse(f"calibrations:{name}", args=[10**30])).status_code == 404


def test_the_plot_follows_each_point_through_valid_certificates(technician, reviewer, revision, standard, client_of):
    instrument = make_instrument(technician)
    for year, nominal, last in ((2022, "20,0", "20.004"), (2020, "20", "20.002"), (2021, "20", "20.009")):
        rows = [micrometer_point(standard, nominal=nominal, readings={"l": ["20.001"] * 4 + [last]}, tolerance="3")]
        options = {"revision": revision, "instrument": instrument, "calibrated_on": date(year, 3, 1)}
        calibration = issued_calibration(technician, reviewer, rows, **options)
    workflow.mark_withdrawn(reviewer, calibration)
    (series,) = drift.series_of(instrument)
    assert [day.year for day in series.days] == [2020, 2022]
    assert [float(result.stated.estimate) for result in series.results] == [1.0, 1.4]
    page = client_of(technician).get(reverse("calibrations:of_instrument", args=[instrument.pk]), {"point": "0"}).text
    assert all(text in page for text in ("<svg", "Tolerance", "e / µm", "Withdrawn"))
