import pytest

from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.ambient import AmbientCondition, conditions_of, read_condition
from uncertainty_app.common.errors import Refused


@pytest.mark.parametrize(
    ("quantity", "text", "expected"),
    [
        ("temperature", "20,10", ("20.10", "20.10", "°C")),
        ("temperature", "19.8 to 20.4 °C", ("19.8", "20.4", "°C")),
        ("temperature", "19.8°C - 20.4°C", ("19.8", "20.4", "°C")),
        ("temperature", "-5 to -2", ("-5", "-2", "°C")),
        ("temperature", "(20.0 ± 0.5) °C", ("19.5", "20.5", "°C")),
        ("temperature", "20 °C ± 0.5 K", ("19.5", "20.5", "°C")),
        ("temperature", "68 °F", ("68", "68", "°F")),
        ("humidity", "42-48 %RH", ("42", "48", "%")),
        ("pressure", "100.3 kPa", ("100.3", "100.3", "kPa")),
    ],
)
def test_a_value_or_a_range(quantity, text, expected):
    assert read_condition(quantity, text) == AmbientCondition(quantity, *expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("warm", "not a number"), ("201", "not between"), ("21 to 20", "lower end first"), ("20 kg", "convert")],
)
def test_a_slip_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_condition("temperature", text)


def test_numbers_count_as_recorded_conditions(technician, draft):
    with pytest.raises(Refused, match="Air pressure: This is not between 300 and 1200 hPa"):
        workflow.update_details(technician, draft, pressure="100.3")
    workflow.update_details(technician, draft, humidity="45")
    assert conditions_of(draft) == [AmbientCondition("humidity", "45", "45", "%")]
    assert "no_conditions" not in [warning.code for warning in workflow.warnings_of(draft)]
