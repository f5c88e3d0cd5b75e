"""Made-up readings that are easy to misread, in lab-files/faults, and others of the same kinds."""

import pytest

from calculations.tables import TableError, TableQuestion, read_readings
from tests.calculations.tables.builders import CASES, FAULTS, as_workbook

WEIGHTS = ("50.00021", "50.00024", "50.00019", "50.00022", "50.00026")


def lines(form):
    times = ("0.97", "2.04", "3.12", "4.23", "5.29")
    return "".join(form.format(t=t, v=v) + "\n" for t, v in zip(times, WEIGHTS, strict=True))


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "n" in case])
def test_each_sample_of_readings_gives_its_known_mean_and_spread(name):
    case = CASES[name]
    readings = read_readings((FAULTS / name).read_bytes(), column=case.get("column"))
    assert (readings.n, readings.mean, readings.s) == pytest.approx((case["n"], case["mean"], case["s"]), rel=1e-9)


def test_the_sample_with_gross_and_net_weights_is_refused():
    with pytest.raises(TableError, match=r"Row 24: .* different quantities"):
        read_readings((FAULTS / "gross-and-net-suffix.txt").read_bytes())


@pytest.mark.parametrize(
    "form",
    [
        "{t};S S   {v} g",
        "{t};ST,+{v}  g",
        "{t};ST,GS,+{v}g",
        "{t};N + {v} g",
        "{t};{v} g N",
        "12{t};{v} g",
        "SI  {v} g;09:00:00",
    ],
)
def test_a_balances_reply_is_read_and_the_clock_beside_it_is_not(form, saved):
    readings = read_readings(saved(lines(form)))
    assert (readings.values, readings.unit, readings.warnings) == (WEIGHTS, "g", ())


@pytest.mark.parametrize("form", ["{t};weight={v}g ok", "masa {v} (stab.);{t}", "{t};{v}"])
def test_a_column_that_only_rises_is_never_taken_without_asking(form, saved):
    with pytest.raises(TableQuestion):
        read_readings(saved(lines(form)))


def test_a_direction_override_is_not_dropped_from_a_reading():
    assert read_readings("\u202d20.1\u202c\n20.2").values == ("20.1", "20.2")  # as Windows copies a number
    with pytest.raises(TableError, match="Row 2"):
        read_readings("20.1\n\u202e20.2\n20.3")


def test_a_lone_column_that_only_rises_is_pointed_out():
    assert "only rise" in read_readings(lines("{t}")).warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "A;B\n2026-05-04 09:30;5\n" + lines("{t};{v}"),
        "A;B\n;5\n\n" + lines("{t};{v}"),
        "A;B\nCykle;5\nOkres;60\n\n" + lines("{t};{v}"),
        "A;B\n" + lines("{t};{v}") + "\n2026-05-04 09:30;5",
    ],
)
def test_a_number_in_a_row_unlike_the_tables_is_left_out(text, saved):
    assert read_readings(saved(text), column="B").values == WEIGHTS


@pytest.mark.parametrize("start", ["3\n\n", "3\n", "2.5\n\n"])
def test_a_number_that_stands_out_above_the_readings_is_pointed_out(start):
    assert read_readings(start + "0.82\n0.91\n0.88\n0.97\n1.02\n1.17").warnings


@pytest.mark.parametrize("form", ["{v} kg {f}", "{f} {v} kg", "{v};kg;{f}", "09:00;{v} kg {f}", "ST,{f},+{v} kg"])
@pytest.mark.parametrize("flags", ["N N G G", "NT NT NT GS", "netto brutto netto brutto", "N N B B"])
def test_gross_and_net_weights_are_refused_however_close(form, flags):
    text = "\n".join(form.format(v=v, f=f) for v, f in zip(WEIGHTS, flags.split(), strict=False))
    with pytest.raises(TableError, match="different quantities"):
        read_readings(text)


@pytest.mark.parametrize(
    "text", ["0.73 kg N\n0.73 kg N\n0.75 kg\n0.75 kg", "ST,0.73 kg\nUS,0.74 kg\nUS,0.74 kg\nST,0.73 kg"]
)
def test_flags_that_change_are_pointed_out(text):
    assert "read as one series" in read_readings(text).warnings[0].message


def test_two_quantities_that_do_not_vary_are_refused():
    with pytest.raises(TableError, match="different quantities"):
        read_readings("Sensor,Value\nBath,20.01\nRoom,25.02\nBath,20.01\nRoom,25.02")


def test_yes_and_no_in_polish_are_no_weights():
    assert read_readings("Masa;Zgodny\n5,01;T\n5,02;N\n5,01;T\n5,01;N").warnings == ()


@pytest.mark.parametrize("number_format", ["0.0_%", "0.0*%", '0.0"%"', r"0.0\%", "_(0.0_%_);(0.0)_%", "[$%-409]0.0"])
def test_a_per_cent_sign_that_scales_nothing_is_no_percentage(number_format):
    assert read_readings(as_workbook("20.1\n20.2", number_format)).values == ("20.1", "20.2")


def test_a_padded_percentage_is_still_one():
    assert read_readings(as_workbook("0.201\n0.202", "0.0%_)")).values == ("20.1", "20.2")
