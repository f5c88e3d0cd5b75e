import pytest

from calculations.calibration import Column
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.offers import offer_for
from uncertainty_app.registry.models import Instrument


@pytest.mark.parametrize(
    ("offer", "entry", "unit", "offered"),
    [
        ("range_end", "0–220 g", "g", "220 g"),
        ("range_end", "-1 to 300 psi", "bar", "300 psi"),
        ("range_end", "82 g / 220 g", "g", None),
        ("resolution", "0,1 mg", "g", "0.1 mg"),
        ("resolution", "0.1", "g", None),
        ("resolution", "0.1 mm", "g", None),
        ("resolution", "0.01 mg to 0.1 mg", "g", None),
        ("resolution", "", "g", None),
        ("temperature", "20,4", "°C", "20.4 °C"),
        ("temperature", "(20.0 ± 0.5) °C", "°C", None),
    ],
)
def test_only_one_amount_of_the_right_kind_is_offered(offer, entry, unit, offered):
    instrument = Instrument(measuring_range=entry, resolution=entry)
    calibration = Calibration(instrument=instrument, temperature=entry if offer == "temperature" else "")
    found = offer_for(calibration, Column(name="x", kind="set", unit=unit, offer=offer))
    assert (found and found["text"]) == offered
