"""What a procedure's certificate says, checked as HTML."""

import re
from decimal import Decimal

import pytest
from lxml import html

from calculations.calibration import Limits, read_calibration_file
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure
from tests.support.certificates import pages_of, says
from tests.support.procedures import column, formula, one_table
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.examples import example_content, example_pdf
from uncertainty_app.certificates.printing.document import certificate_html
from uncertainty_app.common.errors import Refused
from uncertainty_app.presentation.limits import sensible_limits

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

# With k = 2, U is twice the u that a row is given.
DIFFERENCE = {
    "model": "E = x - ref",
    "unit": "µV",
    "method": "fixed_k",
    "inputs": [
        {"symbol": "x", "unit": "V", "value": 1, "distribution": "normal", "standard_uncertainty": 1e-6},
        {"symbol": "ref", "unit": "V", "value": 1, "distribution": "constant"},
    ],
}
FILL = {"x": "mean_x", "x.standard_uncertainty": "cal_u", "ref": "nominal"}
METER = one_table(
    column("nominal", "set", "V", printed=True, role="reference", heading="Applied"),
    column("readings", "observed", "V", type="series", fewest=1),
    column("cal_u", "set", "µV"),
    column("tolerance", "set", type="tolerance", optional=True),
    formula("mean_x", "mean(readings)", "V", printed=True, role="indication", heading="Indication"),
    formula("spread", "range(readings)", "µV", limit="<= = 100 [µV]/3", heading="Spread of the readings"),
    column("E", "result", budget="error", fill=FILL, limit="tolerance", printed=True, role="error", heading="Error"),
    constants=[column("leads", "observed", type="check", optional=True, printed=True, heading="Leads undamaged")],
    budgets={"error": DIFFERENCE},
)


def row(nominal, readings, u, tolerance=""):
    return {"nominal": nominal, "readings": readings.split(), "cal_u": u, "tolerance": tolerance}


def content_of(document, language="en"):
    file = read_calibration_file(document, starter_procedure)
    return example_content(file, file.evaluate(), language)


def meter(*rows, procedure=METER, **fields):
    return content_of({"procedure": procedure, "tables": {"points": list(rows)}, **fields})


def words(content):
    return " ".join(html.fromstring(certificate_html(content)).body.text_content().split())


def test_each_row_has_a_fitting_prefix_and_its_limits_have_sensible_digits():
    text = words(meter(row("0.1", "0.100003", "0.6", "8.5 µV"), row("1000", "1000.012", "2900", "45.678912 mV")))
    assert says(text, "3.0 µV 1.2 µV ±8.5 µV pass")
    assert says(text, "12.0 mV 5.8 mV ±45.6 mV pass")
    assert "The item conforms to all the limits" in text
    assert not re.search("cal_u|mean_x|TUR|Spread", text)


def test_a_long_limit_is_cut_inwards_so_that_it_cannot_contradict_the_verdict():
    # The estimate is 400 or 401, which pass and fail against either form.
    assert sensible_limits(Limits("-400.9035", "400.9035"), 0) == Limits("-400", "400")
    assert sensible_limits(Limits(None, "0.25"), 0) == Limits(None, "0.25")


def test_the_printed_indication_less_the_printed_reference_is_the_printed_error():
    # Rounded each by itself they would be 1.000011 − 1.000000, beside an error of 10 µV.
    (table,) = meter(row("1.0000004", "1.0000106", "6")).tables
    reference, indication, error = (
        Decimal(table.rows[0].entries[name].values[0]) for name in ("nominal", "mean_x", "E")
    )
    assert (error, (indication - reference) * 10**6) == (10, 10)
    assert abs(indication - Decimal("1.0000106")) < Decimal("1e-6") > abs(reference - Decimal("1.0000004"))


def test_a_figure_that_fails_is_printed_even_if_the_procedure_leaves_it_out():
    text = words(meter(row("1", "1.00000 1.0000334", "6", "1 mV")))
    assert says(text, "Spread of the readings")
    assert says(text, "33.4 ≤ 33.3")
    assert "The item does not conform" in text


def test_a_failed_check_has_its_own_table_and_decides_the_first_page():
    text = words(meter(row("1", "1", "6", "1 mV"), constants={"leads": "no"}))
    assert says(text, "Checks Check Finding Verdict Leads undamaged no fail")
    assert "The item does not conform" in text


def test_both_stages_are_printed_and_the_sentence_is_about_the_item_as_left():
    text = words(meter(row("1", "1.002", "6", "1 mV"), as_left={"points": [row("1", "1.0001", "6", "1 mV")]}))
    assert "As left after adjustment, the item conforms" in text
    assert says(text, "As found, before adjustment – fail: 1")


def test_the_ratio_and_the_probability_are_the_procedures_choice():
    chosen = METER | {"printing": {"tur": True, "conformance_probability": True}}
    assert says(words(meter(row("1", "1", "5", "40 µV"), procedure=chosen)), "±40 4.0 >99.9 pass")


def test_an_amendment_names_the_change_in_every_table():
    old = meter(row("1", "1.00001", "6", "1 mV"), constants={"leads": "yes"})
    new = meter(row("1", "1.00002", "6", "1 mV"), constants={"leads": "no"})
    changes = describe_changes(old, new)
    assert says(changes, "error: was “(10 ± 12) µV, pass”, is now “(20 ± 12) µV, pass”")
    assert says(changes, "Checks, leads undamaged: was “yes, pass”, is now “no, fail”")
    assert says(changes, "Conformity: was “pass”, is now “fail”")
    assert describe_changes(old, old) == "No statement or result differs."


def test_an_incomplete_example_is_refused_with_its_cause():
    with pytest.raises(Refused, match="row 1"):
        meter(row("1", "", "6"))


@pytest.mark.parametrize("name", STARTER_NAMES)
def test_no_starter_prints_a_symbol_of_its_own(name):
    for language in ("en", "pl"):
        assert re.findall(r"\w+_\w+", words(content_of(get_starter(name).example, language))) == []


def test_the_balance_example_prints_the_figures_of_the_guide():
    file = read_calibration_file(get_starter("balance").example, starter_procedure)
    text = " ".join(pages_of(example_pdf(file, file.evaluate(), "pl")))
    # EURAMET cg-18, example H1.
    for figures in ("99,999 90 100,0006 0,70 0,50 2,03", "220,000 10 220,0014 1,30 0,98 2,00", "0,0729 g"):
        assert says(text, figures), figures


def test_a_gauges_plot_shows_the_errors_that_are_judged_with_their_limits():
    example = get_starter("pressure-c").example
    example["constants"]["permitted_error"] = "0.1 bar"
    page = html.fromstring(certificate_html(content_of(example)))
    words = {text.strip() for text in page.xpath("//svg/ancestor::figure//text()")}
    assert {"Error, rising", "Error, falling", "Tolerance limits"} <= words


def test_each_part_of_a_meters_split_table_says_what_was_applied():
    example = get_starter("multimeter").example | {"decision_rule": "guard_band"}
    usual = {"range": "30 V", "resolution": "0.001", "standard": "CAL", "tolerance": "0.5 % of reading + 2 digits"}
    example["tables"]["dc_voltage"] += [usual | {"nominal": volts, "readings": [volts]} for volts in ("1", "25")]
    page = html.fromstring(certificate_html(content_of(example, "pl")))
    parts = [text for table in page.iter("table") if "Zakres" in (text := table.text_content()) and "Błąd" in text]
    assert len(parts) > 1
    assert all("Wartość zadana" in text for text in parts)


def headings_of(name):
    page = html.fromstring(certificate_html(content_of(get_starter(name).example)))
    return [[cell.text_content() for cell in names] for names in page.xpath("//tr[@class='names']")]


@pytest.mark.parametrize("name", ["pipette", "torque", "pressure-a-remounted"])
def test_a_verdict_stands_straight_after_the_limits(name):
    before = {names[names.index("Verdict") - 1] for names in headings_of(name) if "Verdict" in names}
    assert before == {"Tolerance limits"}


def test_a_torque_tools_errors_take_two_tables():
    assert sum("Target" in names for names in headings_of("torque")) == 2


def test_results_with_the_same_uncertainty_share_its_column_and_a_sentence_says_so():
    assert sum(names.count("Expanded uncertainty") for names in headings_of("pressure-a-remounted")) == 1
    text = words(content_of(get_starter("pressure-a-remounted").example))
    assert "applies to each of “Mean error”, “Error, rising”, “Error, falling”." in text
    assert "The limits apply to “Error, rising”, “Error, falling”." in text


def test_results_with_different_uncertainties_keep_their_own():
    fill = FILL | {"x.standard_uncertainty": "2*cal_u"}
    wider = column("F", "result", budget="error", fill=fill, printed=True, heading="Second error")
    (table,) = METER["tables"]
    procedure = METER | {"tables": [table | {"columns": [*table["columns"], wider]}]}
    text = words(meter(row("1", "1.00001", "6"), procedure=procedure))
    assert says(text, "10 12 10 24")
    assert "applies to each" not in text


def test_a_relative_error_has_no_more_places_than_its_uncertainty():
    example = get_starter("pipette").example
    example["tables"]["volumes"][0]["masses"] = [f"{float(mass) + 0.15:.2f}" for mass in ("99.52", "99.60") * 5]
    # 0.15 mg more than the example's mean is 100.0087 µL, and U is about 0.14 %.
    (table,) = (one for one in content_of(example).tables if one.name == "volumes")
    assert table.rows[0].entries["relative"].values == ("0.01",)
