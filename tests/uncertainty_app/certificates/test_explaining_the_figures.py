"""The words beside a figure, against closed forms. None of this needs the page to be typeset."""

import math

import pytest

from tests.support.certificates import at, find, issue, one_input, ready_laboratory, says, submitted_with
from tests.support.dcc import faults_in
from tests.support.registry import make_capability
from uncertainty_app.calibrations.display import ResultRow
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.certificates.printing.document import certificate_html
from uncertainty_app.certificates.printing.plot import plot
from uncertainty_app.certificates.sentences import plain
from uncertainty_app.certificates.tables import tables_of
from uncertainty_app.presentation.charts import Chart

pytestmark = pytest.mark.one_database

OF_THE_TRIALS = "The combined standard uncertainty is the standard deviation of the Monte Carlo trials."
SQUARE = one_input(model="A = x^2", unit="m²", input_unit="m")


@pytest.fixture
def issued(technician, reviewer, unprinted):
    def certificate(document, *rows):
        ready_laboratory()
        calibration = submitted_with(technician, reviewer, [(document, rows)], budget_annex=True)
        return issue(reviewer, calibration)

    return certificate


def words(certificate):
    return plain(certificate_html(certificate.content))


def student(dof, method):
    return one_input("student", method=method, width={"standard_uncertainty": 1, "dof": dof})


def test_a_sampled_k_gives_back_the_u_of_the_table(issued):
    certificate = issued(student(6, "monte_carlo"), at("1"))
    (point,) = certificate.content.points
    assert (float(point.u), float(point.k)) == pytest.approx((1, 2.447), rel=0.03)
    assert OF_THE_TRIALS not in words(certificate)


def test_where_first_order_fails_k_is_said_to_multiply_the_standard_deviation_of_the_trials(issued):
    certificate = issued(one_input(model="y = x^3", unit=""), at("0"))
    assert float(certificate.content.points[0].u) == pytest.approx(math.sqrt(15), rel=0.1)
    assert words(certificate).count(OF_THE_TRIALS) == 2  # under the table and in the annex
    assert OF_THE_TRIALS.encode() in certificate.xml


def test_trials_without_a_standard_deviation_are_not_said_to_have_one(issued):
    certificate = issued(student(2, "monte_carlo"), at("1"))
    assert (certificate.content.points[0].u, OF_THE_TRIALS in words(certificate)) == ("1.00", False)


@pytest.mark.parametrize(("method", "k", "dof"), [("gum", "2.78", "4"), ("pn", "2.66", "4.5")])
def test_the_degrees_of_freedom_are_those_that_k_was_found_at(issued, method, k, dof):
    text = words(issued(student(4.5, method), at("1")))
    assert says(text, f"k = {k},")
    assert says(text, f"ν_eff = {dof} effective")


def test_very_many_degrees_of_freedom_are_printed_as_a_bound_and_stored_as_they_are(issued):
    certificate = issued(student(826324, "gum"), at("1"))
    assert says(words(certificate), "ν_eff > 1000 effective")
    assert certificate.content.points[0].dof == "826324"


def test_the_annex_rounds_the_standard_uncertainty_once(issued):
    assert says(words(issued(one_input(width={"standard_uncertainty": "1.13496"}), at("1"))), "u(y) = 1.13 V")


def test_a_second_order_uncertainty_is_called_so(issued):
    certificate = issued(SQUARE | {"method": "gum", "second_order": True}, at("1", "1 m²"))
    assert certificate.content.points[0].u == f"{math.sqrt(4 + 2):.2f}"
    assert "includes second-order terms" in words(certificate)


def test_one_reading_is_not_called_a_mean(issued):
    certificate = issued(one_input(), at("1"))
    assert "Mean reading" not in words(certificate) + certificate.xml.decode()
    assert "Reading" in find(certificate.xml, "//dcc:content/text()")


def test_the_calibration_states_the_coverage_of_a_fixed_k_as_the_certificate_does(issued):
    certificate = issued(one_input(method="fixed_k", k=1), at("1"))
    (result,) = results_of(certificate.calibration)
    assert result.stated.coverage_probability == certificate.content.points[0].coverage_probability == "0.683"
    assert says(dict(ResultRow(result).facts())["Coverage probability"], "68.3 %")


def test_an_interval_raised_to_the_cmc_claims_no_smaller_standard_uncertainty_in_the_xml(issued):
    make_capability(ready_laboratory(), "44 m²", unit="m²")
    (u,) = find(issued(SQUARE, at("1", "1 m²")).xml, "//si:valueStandardMU/text()")
    # Noncentral χ²: u is √6, and the 95 % interval, from 0.003 to 8.77, has the half-length 4.38.
    assert float(u) == pytest.approx(math.sqrt(6) * 44 / 4.38, rel=0.05)


@pytest.fixture
def drawn(monkeypatch):
    def given_to(method, certificate):
        calls = []
        monkeypatch.setattr(Chart, method, lambda _chart, *series, **_style: calls.append(series))
        plot(tables_of(certificate.content)[0], adjusted=False)
        (series,) = calls
        return series

    return given_to


def test_a_nominal_on_another_temperature_scale_is_plotted_where_it_lies(issued, drawn):
    rows = at("-19", "-20"), at("2", "273.15 K"), at("103", "212 °F")
    x, y = drawn("points", issued(one_input(unit="°C"), *rows))
    assert x == pytest.approx([-20, 0, 100])
    assert y == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    ("unit", "nominals", "labels"),
    [
        ("Ω", ["10000000", "20000000", "30000000"], ["Nominal value / MΩ", "10", "30"]),
        ("F", ["0.000000001", "0.000000002"], ["Nominal value / nF", "1.0", "2.0"]),
        ("Ω", ["100", "1000", "10000000"], ["Nominal value", "100 Ω", "10 MΩ"]),
        ("mm", ["1", "2", "100"], ["Nominal value / mm", "2", "100"]),
    ],
)
def test_the_nominal_axis_takes_a_prefix_in_place_of_a_run_of_zeros(issued, unit, nominals, labels):
    (table,) = tables_of(issued(one_input(unit=unit), *map(at, nominals)).content)
    chart = plot(table, adjusted=False).chart.replace("\N{NO-BREAK SPACE}", " ")
    assert [label for label in labels if f'"middle">{label}</text>' not in chart] == []


def test_a_bar_is_the_printed_interval_even_where_the_estimate_lies_outside_it(issued, drawn):
    certificate = issued(SQUARE | {"coverage_probability": 0.5}, at("0", "100 m²"), at("0", "200 m²"))
    point = certificate.content.points[0]
    _x, lows, highs = drawn("error_bars", certificate)
    assert float(point.estimate) < float(point.low)
    assert [lows[0], highs[0]] == pytest.approx([float(point.low), float(point.high)])


def tiny(unit):
    return one_input(unit=unit, width={"standard_uncertainty": "2e-9"})


@pytest.mark.parametrize(("unit", "suffix"), [("V", "nV"), ("LSB", "× 10⁻⁹ LSB")])
def test_a_very_small_result_is_printed_with_a_prefix_or_a_power_of_ten(issued, unit, suffix):
    certificate = issued(tiny(unit), at("0.0000001234", tolerance="±0.0000002"))
    text = words(certificate)
    assert says(text, f"Result: (123.4 ± 3.9) {suffix}")
    assert says(text, f"u(y) = 2.00 {suffix}")
    assert "±200" in text
    assert not says(text, "0.000 000")
    assert find(certificate.xml, "//si:valueExpandedMU/text()") == ["0.0000000039"]


def test_a_very_large_result_is_printed_with_a_prefix(issued):
    resistance = one_input(unit="Ω", width={"standard_uncertainty": 50_000})
    assert says(words(issued(resistance, at("1002340000"))), "Result: (1.002 340 ± 0.000 098) GΩ")


@pytest.mark.parametrize(("k", "coverage"), [(3, "about 99.7 %"), (6, "at least 99.99 %")])
def test_a_fixed_k_never_claims_certainty(issued, k, coverage):
    assert says(words(issued(one_input(method="fixed_k", k=k), at("1"))), f"a coverage probability of {coverage}")


def test_the_U_that_a_decision_used_is_printed_where_it_is_not_the_stated_one(technician, reviewer, unprinted):
    ready_laboratory()
    tables = [(one_input(coverage_probability=0.6827), [at("1", tolerance="±10")])]
    certificate = issue(reviewer, submitted_with(technician, reviewer, tables, decision_rule="guard_band"))
    text = words(certificate)
    assert says(text, "Result: (1.0 ± 1.0) V")
    assert says(text, "1.0 1.0 2.0 ±10 ±8.0 5.0")  # result, U, U at 95 %, tolerance, acceptance limits, TUR
    assert says(text, "guard band w = U_95")
    assert says(text, "U_95 is the expanded uncertainty for a coverage probability of about 95 %")
    assert find(certificate.xml, "//dcc:metaData[dcc:name/dcc:content='U_95']//si:value/text()") == ["2.0"]
    assert faults_in(certificate.xml) == []


def test_a_method_chosen_by_name_is_issued_where_monte_carlo_cannot_check_it(issued):
    certificate = issued(one_input(model="y = sqrt(x)", unit="", method="gum"), at("1", tolerance="0 to 5"))
    assert says(words(certificate), "y = 1.00 ± 0.98")
    assert certificate.content.points[0].conformity.probability is None
