import json
from datetime import date

import pytest
from django.urls import reverse

from calculations.calibration import read_calibration_file
from calculations.examples.procedures import get_starter
from tests.support.certificates import find, issue, ready_laboratory, says, submitted_calliper, text_of
from tests.support.procedures import approved_procedure
from tests.support.registry import make_instrument, make_standard
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Document
from uncertainty_app.certificates.recompute.check import check_certificate
from uncertainty_app.registry.workflow import save_standard_certificate

BLOCKS = [{"nominal": size, "value": size, "unit": "mm", "U": "0.3 µm", "k": "2"} for size in ("20", "50")]


@pytest.fixture
def blocks(technician):
    return make_standard(technician, [row.values() for row in BLOCKS], name="GB")


@pytest.fixture
def submitted(technician, reviewer, blocks):
    ready_laboratory(accreditation_number="SAMPLE 000")
    details = {"started_on": date(2025, 3, 3), "calibrated_on": date(2025, 3, 4), "temperature": "19.8 to 20.4"}
    revision = approved_procedure(technician, reviewer, "calliper")
    draft = calibrations.create_calibration(
        technician, make_instrument(technician), procedure=revision, humidity="45", budget_annex=True, **details
    )
    example = get_starter("calliper").example
    tables = example["tables"] | {"outside": example["tables"]["outside"][:2]}  # 20 mm, and 50 mm + 20 mm
    calibrations.save_tables(technician, draft, constants=example["constants"], tables=tables)
    finish_runs()
    return calibrations.submit(technician, draft)


def results_in_the_file(client, certificate):
    document = json.loads(client.get(reverse("certificates:calibration_file", args=[certificate.pk])).getvalue())
    results = read_calibration_file(document, {}.__getitem__).evaluate()
    return [dict(cell.stated) for _address, cell in results.in_order() if cell.stated]


def test_it_is_issued_shown_recomputed_and_amended(submitted, technician, reviewer, client_of):
    client = client_of(reviewer)
    assert "Ambient temperature" in client.get(reverse("certificates:issue", args=[submitted.pk])).text
    certificate = issue(reviewer, submitted)
    text = text_of(certificate.pdf)
    for words in ("from 3 March 2025 to 4 March 2025", "19.8 °C to 20.4 °C", "Relative humidity 45 %", "revision 1"):
        assert says(text, words), words
    assert says(text, "* This result is outside the laboratory’s scope")
    assert find(certificate.xml, "//dcc:beginPerformanceDate/text()") == ["2025-03-03"]
    assert set(find(certificate.xml, "//*[@refType='basic_temperatureMax']//si:value/text()")) == {"20.4"}
    assert set(find(certificate.xml, "//*[@refType='basic_humidityRelativeMin']//si:value/text()")) == {"0.45", "45"}
    assert "The item conforms" in client.get(certificate.get_absolute_url()).text
    assert "Every result is the same" in client.get(reverse("certificates:recompute", args=[certificate.pk])).text
    found = results_in_the_file(client, certificate)
    assert [
        one.items() <= dict(point).items() for one, point in zip(found, certificate.content.points, strict=True)
    ] == [True] * 2

    draft = workflow.amend(technician, certificate, "The room was warmer.")
    calibrations.update_details(technician, draft, temperature="21")
    changes = issue(reviewer, calibrations.submit(technician, draft)).content.amendment.changes
    assert changes.replace("\xa0", " ") == "Ambient temperature: was “19.8 °C to 20.4 °C”, is now “21 °C”."


@pytest.mark.usefixtures("unprinted")
def test_a_corrected_piece_of_a_sum_gives_the_figures_that_would_change(submitted, blocks, technician, reviewer):
    certificate = issue(reviewer, submitted)
    corrected = [BLOCKS[0], BLOCKS[1] | {"value": "49.9"}]
    save_standard_certificate(technician, blocks.standard_certificates.get(), corrected, "Miscopied")
    check = check_certificate(certificate)
    assert [point.relied_on_a_correction for point in check.points] == [False, True]
    assert float(check.points[1].corrected.again.estimate) == pytest.approx(70.02 - 69.9)
    assert (check.changes_the_outcome, check.is_alarming, check.figures) == (True, False, [])
    assert says(check.corrected_figures[0], "was “70.0000 mm”, is now “69.9000 mm”")


@pytest.mark.usefixtures("unprinted")
def test_recomputing_notices_a_calculated_figure_that_does_not_follow(submitted, reviewer):
    certificate = issue(reviewer, submitted)
    Document.objects.update(content=Document.objects.get().content.replace('["70.0200"]', '["70.0300"]'))
    check = check_certificate(type(certificate).objects.get())
    assert check.is_alarming
    assert says(" ".join(check.figures), "was “70.0300 mm”, is now “70.0200 mm”")


@pytest.mark.usefixtures("unprinted")
def test_ticked_budgets_give_a_calibration_file_too(technician, reviewer, client_of):
    certificate = issue(reviewer, submitted_calliper(technician, reviewer, decision_rule="guard_band"))
    found = results_in_the_file(client_of(reviewer), certificate)
    assert found[-1]["raised_to_cmc"]
    assert all(one.items() <= dict(point).items() for one, point in zip(found, certificate.content.points, strict=True))


def test_words_that_the_procedure_lacks_in_polish_get_a_warning(technician, reviewer):
    document = get_starter("calliper").procedure
    document["constants"][0]["heading"] = "Scale step"
    revision = approved_procedure(technician, reviewer, document)

    def warned(language):
        instrument = make_instrument(technician)
        draft = calibrations.create_calibration(technician, instrument, procedure=revision, language=language)
        return [warning.message for warning in calibrations.warnings_of(draft) if warning.code == "untranslated"]

    assert warned("en") == []
    assert warned("pl") == ["The procedure lacks some words in Polish, so they are printed as they are: “Scale step”."]
