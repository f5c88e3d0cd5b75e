"""Made-up readings in the layouts that meters, loggers, balances and laboratories' own sheets have."""

import gc

import pytest

from calculations.tables import TableError, TableQuestion, read_readings
from calculations.tables.io.cells import kind_of, kinds_of_text

FIVE = ("20.001", "20.002", "20.001", "20.000", "20.003")
BUFFER = "Style,Standard\nAppend Mode,1\nCapacity,100000\nCount,5\nBase Time Fractional,.123456\n"
WAVEFORM = (
    "Writer_Version\t2\nSeparator\tTab\n***End_of_Header***\nChannels\t1\nSamples\t5\nX0\t0.0E+0\nDelta_X\t0.1\n"
    "***End_of_Header***\nX_Value\tVoltage\tComment\n"
)
LOGGER = '"Plot Title: 7"\n"#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 7, SEN S/N: 7)",'


def rows(form):
    return "".join(form.format(i=i, v=value, odd=7 * i % 5) + "\n" for i, value in enumerate(FIVE, 1))


@pytest.mark.parametrize(
    "text",
    [
        BUFFER + "Reading,Unit,Range Digits,Time,Fractional Seconds\n" + rows("{v},Volt DC,100,09:00:0{i},.{odd}1"),
        WAVEFORM + rows("0.{i}\t{v}"),
        '"TOA5","Lab","CR1000","1234","Std","5678"\n"TIMESTAMP","RECORD","T"\n' + rows('"2026-03-04 09:0{i}",{i},{v}'),
        LOGGER + '"Stopped (LGR S/N: 7)"\n' + rows("{i},11/03/23 02:3{i}:00 AM,{v},"),
        "Reading,Sample,Start Time\n" + rows("{i},{v} V DC,3/4/2026 9:00:0{i} AM"),
        "Year,Month,Day,Hour,Minute,Second,Temp\n" + rows("2026,3,4,9,0,{i}3,{v}"),
        rows("1,{v},C,09:00:0{i}"),
        rows("177261480{i}.{odd}3,{v}"),
        rows("    {v} g   N"),
        rows("NDCV+{v}E+0"),
        "20.00[1] g\n20.00[2] g\n20.00[1] g\n20.00[0] g\n20.00[3] g",
        "No,Reading\n" + rows('{i},="{v}"'),
        "No,Reading\n" + rows("{i},{v}").replace("4,", "Page 2\nNo,Reading\n4,"),
        "No,Reading,,,\n1,20.001,,Mean,20.0014\n2,20.002,,SD,0.0011\n3,20.001,,n,5\n4,20.000\n5,20.003",
        "No,1,2,3,4,5,Mean,SD\nLength," + ",".join(FIVE) + ",20.0014,0.0011",
        "Nominal,R1,R2,R3,R4,R5,Average,Error\n20," + ",".join(FIVE) + ",20.0014,0.0014",
    ],
)
def test_an_instruments_file_needs_no_question(text):
    assert read_readings(text).values == FIVE


@pytest.mark.parametrize(
    ("text", "row"),
    [
        *((";Wynik\n" + rows(";{v}") + f"{label};20.002", 7) for label in ("Error", "Bias", "Ø", "2σ", "Media")),
        (rows("{v};") + "20.002;U95", 6),
        (rows("x{i};{v}") + "x;20.001", 6),
        ("9.9E+37\n" + rows("{v}").replace(".", ","), 1),
        ("5\n" + rows("{v}"), 1),
        (rows("{v}").replace("20.000", "Door 2 opened\n20.000"), 4),
        (rows("{v}").replace("20.000", "Err 54\n20.000"), 4),
        ("Place,Mass\nCentre,20.001\nFront,20.002\nBack,20.001\nLeft,20.000\nRight,20.003\nMax difference,0.002", 7),
    ],
)
def test_what_is_no_reading_is_left_out_and_listed(text, row):
    readings = read_readings(text)
    assert (readings.values, [line.row for line in readings.skipped]) == (FIVE, [row])


def test_a_preamble_is_not_listed_as_left_out():
    assert read_readings(BUFFER + "Index,Reading\n" + rows("{i},{v}")).skipped == ()


def test_a_message_with_a_likely_reading_in_it_is_refused():
    with pytest.raises(TableError, match="Row 2"):
        read_readings("20.001\nread again as 20.004\n20.002")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1;+;0.002;g\n2;-;0.001;g\n3;+;0.003;g", ("0.002", "-0.001", "0.003")),
        ("No;Sign;Mass\n1;;0.002\n2;-;0.001", ("0.002", "-0.001")),
        ("No;Notes;Mass\n1;;0.002\n2;-;0.001", ("0.002", "0.001")),
        ("1,2×10⁻³\n1,3×10-3\n1,1·10^-3", ("0.0012", "0.0013", "0.0011")),
    ],
)
def test_signs_and_powers_of_ten_are_kept(text, values):
    assert read_readings(text).values == values


def test_a_serial_number_in_a_heading_does_not_hide_its_column():
    text = LOGGER + '"Batt, V"\n' + rows("{i},11/03/23 02:3{i}:00 AM,{v},3.4{odd}")
    with pytest.raises(TableQuestion):
        read_readings(text)
    assert (read_readings(text, column="Temp, °C").values, read_readings(text, column="Temp").unit) == (FIVE, "°C")


def test_headings_that_differ_only_in_case_can_be_chosen():
    assert read_readings("No;t;T\n" + rows("{i};1.{odd};{v}"), column="T").values == FIVE


@pytest.mark.parametrize(("written", "unit"), [("Volt DC", "V"), ("Amp AC", "A"), ("Deg C", "°C"), ("C", "°C")])
def test_units_are_known_as_instruments_spell_them(written, unit):
    assert read_readings("No,Reading,Unit\n" + rows("{i},{v}," + written), unit=unit).values == FIVE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sensor,Value\nBath,20.01\nRoom,25.02\nBath,20.02\nRoom,25.01", "Row 3: .*“Bath” and with “Room”"),
        ("G 25.001 g\nT 5.000 g\nN 20.001 g\nG 25.002 g\nT 5.000 g\nN 20.002 g", "Row 2: .*“G” and with “T”"),
    ],
)
def test_two_quantities_in_one_column_are_refused(text, cause):
    with pytest.raises(TableError, match=cause):
        read_readings(text)


def test_two_labels_a_little_apart_are_read_and_pointed_out():
    readings = read_readings("Side,Value\nLeft,6.001\nRight,6.012\nLeft,6.002\nRight,6.013")
    assert [(found.code, found.values) for found in readings.warnings] == [
        ("mixed_series", {"labels": ["Left", "Right"]})
    ]


def test_judging_a_row_by_its_shape_agrees_with_judging_each_cell():
    for cell in (
        "0L",
        "5L",
        "0.L",
        "2×10^3",
        "2×11^3",
        "1.#INF",
        "2.#INF",
        "2 1/s",
        "2 3/s",
        "1e999",
        "20,1 µm",
        "9:05",
    ):
        assert kinds_of_text(["1", cell]) == "N" + kind_of(cell), cell


def test_the_garbage_collector_runs_again_after_a_refusal():
    with pytest.raises(TableError):
        read_readings("no numbers")
    assert gc.isenabled()
