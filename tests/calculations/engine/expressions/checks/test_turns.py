import pytest

from tests.calculations.engine.builders import analyse, codes
from tests.calculations.engine.listed_inputs import listed


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("a/t", "a 3600 °; t 10 s", "rpm"),
        ("a/t", "a 3 rad; t 10 s", "Hz"),
        ("a/(360*t)", "a 3600 °; t 10 s", "rpm"),
        ("f*t", "f 1 kHz; t 1 µs", "°"),
        ("a/f", "a 1 °; f 1 MHz", "ns"),
        ("w - n", "w 3 rad/s; n 10 rpm", "rad/s"),
        ("sin(f*t)", "f 1 Hz; t 1 s", ""),
        ("N", "N 1 rev", "°"),
        ("M*n", "M 1 N m; n 100 rpm", "W"),
        ("M*n", "M 100 N m; n 1500 min⁻¹", "kW"),
        ("n", "n 1500 1/min", "rad/s"),
        ("w*r", "w 600 rpm; r 0.1 m", "m/s"),
        ("n^2*r/g", "n 3000 rpm; r 100 mm; !g 9.81 m/s²", ""),
        ("m*n^2*r", "n 3000 min^-1; r 100 mm; m 1 g", "N"),
        ("t/T", "t 125 µs; T 1 ms", "°"),
        ("a + (t - s)/T", "a 1 °; t 125 µs; s 1 µs; T 1 ms", "°"),
    ],
)
def test_turns_taken_for_radians_are_warned_of(model, given, unit):
    assert "turns_and_radians" in codes(analyse(model, *listed(given), unit=unit))


@pytest.mark.parametrize(
    ("model", "given", "unit", "estimate"),
    [
        ("a/(360 [°]*t)", "a 3600 °; t 10 s", "rpm", 60),
        ("a/(2*pi*t)", "a 3600 °; t 10 s", "rpm", 60),
        ("360 [°]*f*t", "f 1 kHz; t 125 µs", "°", 45),
        ("2*pi*t/T", "t 125 µs; T 1 ms", "°", 45),
        ("N*360 [°/rev]", "N 2 rev", "°", 720),
        ("N/t", "N 10 rev; t 1 s", "rpm", 600),
        ("k*f", "k 2 °/Hz; f 3 Hz", "°", 6),
        ("f*cos(a)", "f 2 Hz; a 60 °", "Hz", 1),
        ("n*p", "n 60 rpm; p 2 mm/rev", "mm/s", 2),
        ("(2*pi*n)^2*r", "n 60 rpm; r 1 m", "m/s²", 39.478418),
        ("f*l", "f 2 Hz; l 3 m", "m/s", 6),
        ("p*(n/m)^2", "p 1 Pa; n 20 rpm; m 10 rpm", "Pa", 4),
        ("n*V", "n 10 min⁻¹; V 2 mL", "mL/min", 20),
        ("360 [°]*t/T", "t 125 µs; T 1 ms", "°", 45),
        ("a*(1 + t/T)", "a 10 °; t 1 s; T 10 s", "°", 11),
    ],
)
def test_a_model_that_holds_the_size_of_a_turn_or_needs_none_is_left_alone(model, given, unit, estimate):
    result = analyse(model, *listed(given), unit=unit)
    assert (result.estimate, codes(result)) == (pytest.approx(estimate), [])
