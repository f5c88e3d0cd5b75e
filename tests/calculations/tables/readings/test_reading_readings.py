import json
import statistics
from pathlib import Path

import pytest

from calculations.tables import TableError, TableQuestion, read_readings

LAB_FILES = Path(__file__).parents[1] / "lab-files"
SAMPLES = [case for case in json.loads((LAB_FILES / "expected.json").read_text(encoding="utf-8")) if "n" in case]
THREE = ("20.001", "20.004", "20.002")


@pytest.mark.parametrize("case", SAMPLES, ids=lambda case: case["file"])
def test_each_sample_gives_its_known_mean_and_spread(case):
    readings = read_readings((LAB_FILES / case["file"]).read_bytes(), column=case.get("column"))
    assert (readings.n, readings.mean, readings.s) == pytest.approx((case["n"], case["mean"], case["s"]), rel=1e-11)


@pytest.mark.parametrize("case", [case for case in SAMPLES if case["file"] != "overload.csv"], ids=lambda c: c["file"])
def test_a_sample_with_one_real_column_needs_no_question(case):
    assert read_readings((LAB_FILES / case["file"]).read_bytes()).mean == pytest.approx(case["mean"], rel=1e-11)


@pytest.mark.parametrize(
    "text",
    [
        "20.001\t20.004\t20.002",
        "20,001\t20,004\t20,002\r\n",
        "20,001; 20,004; 20,002",
        "20,001 20,004 20,002",
        "20.001,20.004,20.002",
        "20.001, 20.004, 20.002",
        "20,001, 20,004, 20,002",
        "20.001 mm 20.004 mm 20.002 mm",
        "20,001,\n20,004,\n20,002",
        '"20,001"\n"20,004"\n"20,002"',
        "20.001\n20,004\n20.002",
        "+20.001\n\n \n+20.004\n+20.002\n",
        "Length, mm\n20,001\n20,004\n20,002",
        "Bath 2, overnight\n20,001\n20,004\n20,002",
        "Gauge block 20 mm\n20.001\n20.004\n20.002",
        "20 mm\n20.001\n20.004\n20.002",
        "T1\n20.001\n20.004\n20.002",
        "Average\n20.001\n20.004\n20.002",
        "2026-03-04\n20.001\n20.004\n20.002\nPrinted on 4 March, page 1 of 1",
        "# logger 7\n# rate 10\n20.001\n20.004\n20.002",
        "Serial: 12345\nRange: 25\nSize: 3\nTemp: 20.1\n20.001\n20.004\n20.002",
        "Size,1000\nStored,3\n20.001\n20.004\n20.002",
        "Serial;12345\nNominal;20\n1;20,001\n2;20,004\n3;20,002",
        "Model,Serial,NPLC\n2000,12345,10\n\nIndex,Reading\n1,20.001\n2,20.004\n3,20.002",
        "1,20.001\n2,20.004\n3,20.002",
        "1 20.001\n2 20.004\n3 20.002",
        "1 20,001\n2 20,004\n3 20,002",
        "1. 20,001 mm\n2. 20,004 mm\n3. 20,002 mm",
        "1|20.001\n2|20.004\n3|20.002",
        "No  Length [mm]\n1   20.001\n2   20.004\n3   20.002",
        "2026-03-04 09:00:00 20.001\n2026-03-04 09:00:05 20.004\n2026-03-04 09:00:10 20.002",
        "2026-03-04T09:00:00Z,20.001\n2026-03-04T09:00:05Z,20.004\n2026-03-04T09:00:10Z,20.002",
        "Time [s],Length\n0.02,20.001\n0.53,20.004\n1.01,20.002",
        "Time [s]\n20.001\n20.004\n20.002",
        "timestamp,value\n1772614800,20.001\n1772614805,20.004\n1772614811,20.002",
        "Reading,No\n20.001,1\n20.004,2\n20.002,3",
        "No;Nominal;Reading\n1;20;20,001\n2;20;20,004\n4;20;20,002",
        "No,Reading,Mode\n1,20.001,AVG\n2,20.004,AVG\n3,20.002,AVG",
        "No,Reading,Notes\n1,20.001,min\n2,20.004,max\n3,20.002,",
        "No,Reading,Notes\n1,20.001,\n2,20.004,ok; 5 min later\n3,20.002,",
        "No;Reading\n;mm\n1;20,001\n2;20,004\n3;20,002",
        "No;20 mm\n1;20,001\n2;20,004\n3;20,002",
        "S S   20.001 g\nS S   20.004 g\nS S   20.002 g",
        "ST,+0020.001 g\nST,+0020.004 g\nST,+0020.002 g",
        "Reading 1;20,001\nReading 2;20,004\nReading 3;20,002",
        "Position;Reading\nleft;20,001\ncentre;20,004\nright;20,002",
        "Series A;20,001\n;20,004\n;20,002",
        "Readings;20,001;20,004;20,002",
        "Readings: 20.001, 20.004, 20.002",
        "Readings: 20,001; 20,004; 20,002",
        "[20.001, 20.004, 20.002]",
        "x1=20.001\nx2=20.004\nx3=20.002",
        "'20.001\n'20.004\n'20.002",
        "Operator,JK\nNominal,20\nTolerance,0.004\n\nTrial,Result\n1,20.001\n2,20.004\n3,20.002\nResult,PASS",
        "No;Reading;Deviation\n1;20,001;0,001\n2;20,004;0,004\n3;20,002;0,002",
        "Nominal;20\nReadings;20,001;20,004;20,002\nMean;20,002",
        "No;1;2;3\nLength;20,001;20,004;20,002",
        "1\t2\t3\n20,001\t20,004\t20,002",
        "Point;R1;R2;R3;Mean\n20;20,001;20,004;20,002;20,0023",
        "No;Reading;;Mean;20,0023\n1;20,001;;SD;0,0015\n2;20,004;;n;3\n3;20,002",
        "Mean;20,0023;;No;Reading\nSD;0,0015;;1;20,001\n;;;2;20,004\n;;;3;20,002",
        "No;Reading\n1;20,001\n2;20,004\nNo;Reading\n3;20,002",
        "sep=;\nNo;Reading\n1;20,001\n2;20,004\n3;20,002",
    ],
)
def test_ordinary_shapes_are_read_without_a_question(text):
    assert read_readings(text).values == THREE


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("No;x\n1;20,001\n2;20,004\n3;20,002\nMean;20,002\nStd. dev.;0,0015\nn;3\nMin;20,001", [5, 6, 7, 8]),
        ("x;Lp.\n20,001;1\n20,004;2\n20,002;3\n20,002;Średnia\n0,0015;Odchylenie standardowe", [5, 6]),
        ("20,001;\n20,004;\n20,002;\n20,002;average", [4]),
        ("Wartość średnia;20,002\n\nLp.;x\n1;20,001\n2;20,004\n3;20,002", [1]),
        ("No;x\nx̄;20,002\n1;20,001\n2;20,004\n3;20,002", [2]),
        ("No;x\n1;20,001\n2;20,004\n3;20,002\nTemperature;20,1", [5]),
        ("No;x\n1;20,001\n2;20,004\n3;20,002\n;20,002", [5]),
        ("20.001\n20.004\n20.002\nMean: 20.002\ns = 0.0015", [4, 5]),
        ("20,001\n20,004\n20,002\nŚrednia 20,002", [4]),
        ("20.001\n20.004\n20.002\nMean\n20.002", [5]),
        ("20.001\n20.004\n20.002\n20.002\n0.0015", [4, 5]),
        ("20.001\n20.004\n20.002\n20.0023333", [4]),
        ("20.0023\n0.0015\n\n20.001\n20.004\n20.002", [1, 2]),
        ("20.001\n9.9E+37\n20.004\n-1e38\n20.002\n+9.91E37", [2, 4, 6]),
        ("OL\n20.001\nOVLD\n20.004\n-9999\n20.002\nOverload", [1, 3, 5, 7]),
        ("NaN\n20.001\n20.004\n20.002", [1]),
        ("20.001\nn/a\n20.004\n#DIV/0!\n20.002\nNaN", [2, 4, 6]),
        ("20.001\ndoor opened\n20.004\n09:15 paused\n20.002", [2, 4]),
        ("t,x,Event\n9:00,20.001,\n9:01,,Button\n9:02,20.004,\n9:03,20.002,Lid", [3]),
    ],
)
def test_what_is_not_a_reading_is_left_out_and_listed(text, rows):
    readings = read_readings(text)
    assert (readings.values, [line.row for line in readings.skipped]) == (THREE, rows)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("10 000,005\n10\u00a0000,004\n9 999,998", ["10000.005", "10000.004", "9999.998"]),
        ("1,000.005\n1,000.004\n999.998", ["1000.005", "1000.004", "999.998"]),
        ("1.000,005\n1.000,004\n999,998", ["1000.005", "1000.004", "999.998"]),
        ("1'234.5\n1'234.6", ["1234.5", "1234.6"]),
        ("1,234\n1,235", ["1.234", "1.235"]),
        ("1,234\n1,234.5\n1,235", ["1234", "1234.5", "1235"]),
        ("No;x\n1;1,234,567\n2;1,234,568", ["1234567", "1234568"]),
        ("−0,5\n–0,4\n- 0,3", ["-0.5", "-0.4", "-0.3"]),
        ("N  -   0.0012 g\nN  +   0.0003 g", ["-0.0012", "0.0003"]),
        ("1,5E-3\n1.6×10^-3\n,0017", ["0.0015", "0.0016", "0.0017"]),
        ("1\n2\n3", ["1", "2", "3"]),
        ("No,Reading\n1,10\n2,11\n3,12", ["10", "11", "12"]),
        ("20.001\n\n20.002\n20.001\n20.000\n\n20.001", ["20.001", "20.002", "20.001", "20.000", "20.001"]),
        ("1 106\n2 101\n3 97", ["106", "101", "97"]),
        ("No Length\n1 999,1\n2 998,9", ["999.1", "998.9"]),
        ("1,100.04\n2,99.99\n3,100.01", ["100.04", "99.99", "100.01"]),
        ("1,-3\n2,-1\n3,1\n4,2", ["-3", "-1", "1", "2"]),
        ("２０．１\n20.2", ["20.1", "20.2"]),
        ("0.1\n0.1\n0.2", ["0.1", "0.1", "0.2"]),
        ("5\n5\n5\n5", ["5", "5", "5", "5"]),
        ("999\n1000\n1001\n999", ["999", "1000", "1001", "999"]),
        ("10000000.0000000012\n10000000.0000000014", ["10000000.0000000012", "10000000.0000000014"]),
    ],
)
def test_numbers_are_read_in_every_usual_spelling(text, values):
    readings = read_readings(text)
    assert list(readings.values) == values


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("1.001 V\n998.0 mV\n1.002 V", ("1.001", "0.9980", "1.002"), "V"),
        ("Reading,Unit\n1.001,V DC\n998.0,mV DC\n1.002,VDC", ("1.001", "0.9980", "1.002"), "V"),
        ("U [V]\n1.001\n998.0 mV\n1.002", ("1.001", "0.9980", "1.002"), "V"),
        ("1,5;mm\n1,6;mm", ("1.5", "1.6"), "mm"),
        ("Temp (°C)\n21.5\n21.6", ("21.5", "21.6"), "°C"),
        ("Channel A\n21.5\n21.6", ("21.5", "21.6"), ""),
        ("45.1 %RH\n45.2 %RH", ("45.1", "45.2"), "%RH"),
    ],
)
def test_units_are_found_and_mixed_ones_converted(text, values, unit):
    readings = read_readings(text)
    assert (readings.values, readings.unit) == (values, unit)


def test_readings_are_converted_to_the_unit_asked_for():
    assert read_readings("1,5 mm\n1,6 mm", unit="µm").values == ("1500", "1600")
    assert read_readings("1,5\n1,6", unit="µm").values == ("1.5", "1.6")
    with pytest.raises(TableError, match=r"Row 1.*“°C”.*“K”"):
        read_readings("20 °C\n21 °C", unit="K")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("20.001\n2O.001\n20.002", "Row 2: “2O.001” is not a number"),
        ("2O.001\n20.001\n20.002", "Row 1: “2O.001” is not a number"),
        ("20.001\n20.002\n20.0O1", "Row 3: “20.0O1” is not a number"),
        ("20.001\n20.002\n20.00l", "Row 3: “20.00l” is not a number"),
        ("20, 001 mm\n20,002 mm\n20,001 mm", "Row 1: “20, 001 mm”"),
        ("about 20.001\n20.002\n20.001", "Row 1: “about 20.001”"),
        ("No;x\n1;20..001\n2;20,002\n3;20,001", "Row 2: “20..001”"),
        ("No;x\n1;20,001\n2;20,002\n3;<20,001", "Row 4: “<20,001”"),
        ("No;x\n1;20,05\n2;20.sty\n3;20,04", "Row 3: “20.sty” is a date"),
        ("No;x\n1;01-Feb\n2;01-Mar", "Row 2: “01-Feb” is a date"),
        ("No;Length\n1;01.02.2026\n2;01.03.2026", "Row 2: .*“01.02.2026”"),
        ("No,x\n1,20.001\n2,20,002\n3,20.001", "Row 3: there are more cells"),
        ("No,x\n1,20,5\n2,20,6", "several series"),
        ("20,001,20,002,20,001", "Row 1: .*decimal mark"),
        ("20,5,20,6,20,4", "Row 1: .*decimal mark"),
        ("2O.001;20.002;20.001", "Row 1: “2O.001”"),
        ("20.001;20.0O2", "Row 1: “20.0O2”"),
        ('No,x,Note\n1,20.001,"oops\n2,20.002,\n3,20.001,', "Row 2: a quotation mark"),
        ('No,x,Note\n1,20.001,"\n2,20.002,"\n3,20.001,', "Row 2: a quotation mark"),
        ("20.1 °C\n68.2 °F\n20.2 °C", "Row 2: .*°F"),
        ("1.0 V\n1.0 A\n1.1 V", "Row 2: .*“A”"),
        ("1.0 V\n998\n999 mV", "Row 2: the reading has no unit"),
        ("x\n9.9e37\n9.9e37", "No reading is left.*overload"),
        ("No;Reading", "no readings"),
        ("No;Reading\n1;\n2;\n3;", "no readings.*counter"),
        ("Buffer,main\nSize,1000\nStored,3\nIndex,Reading,Unit", "look like an instrument's settings"),
        ("1e999\n2", "Row 1: .*out of range"),
        (" \n", "empty"),
    ],
)
def test_a_file_that_cannot_be_read_rightly_is_refused_with_the_row_and_the_cause(text, message):
    with pytest.raises(TableError, match=message):
        read_readings(text)


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("a;b\n1,5;7\n1,6;9", "column", {"a": ["1.5", "1.6"], "b": ["7", "9"]}),
        ("x;x\n1,5;7\n1,6;9", "column", {"A": ["1.5", "1.6"], "B": ["7", "9"], "all": ["1.5", "7", "1.6", "9"]}),
        ("5.1\t5.3\t5.2\n5.4\t5.6\t5.5", "column", {"C": ["5.2", "5.5"], "row 2": ["5.4", "5.6", "5.5"]}),
        ("No;1;2;3\n1;5,1;6,1;7,1\n2;5,2;6,2;7,2\n3;5,1;6,1;7,3", "column", {"2": ["6.1", "6.2", "6.1"]}),
        ("As found\n5.1\n5.3\nAs left\n5.0\n4.9", "column", {"As found": ["5.1", "5.3"], "As left": ["5.0", "4.9"]}),
        ("No;x\n1;5,1\n2;5,3\n\nNo;x\n1;6,1\n2;6,3", "column", {"B2": ["5.1", "5.3"], "B6": ["6.1", "6.3"]}),
        ("No;Mean temp;RH\n1;20,1;45\n2;20,2;46", "column", {"Mean temp": ["20.1", "20.2"]}),
        ("Unit under test;Reference\n20,1;20,0\n20,1;20,2", "column", {"Unit under test": ["20.1", "20.1"]}),
        ("Time [s];Temp\n10,1;21\n10,2;23\n10,4;22", "column", {"Time [s]": ["10.1", "10.2", "10.4"]}),
        ("Length;Temp\n20,1*;21\n20,2*;23\n20,4*;22", "column", {"Temp": ["21", "23", "22"]}),
        ("1;5,1;5,3;5,2\n2;5,4;5,6;5,5\n3;5,1;5,2;5,2", "column", {"row 2": ["5.4", "5.6", "5.5"]}),
        ("998\n1,002\n999", "decimal", {"point": ["998", "1002", "999"], "comma": ["998", "1.002", "999"]}),
        ("1,20\n2,21\n3,19", "separator", {"comma": ["20", "21", "19"], "none": ["1.20", "2.21", "3.19"]}),
        ("100 101 103", "separator", {"space": ["100", "101", "103"], "none": ["100101103"]}),
    ],
)
def test_a_file_with_several_meanings_is_asked_about_and_each_answer_works(text, option, answers):
    with pytest.raises(TableQuestion) as asked:
        read_readings(text)
    assert asked.value.option == option
    assert set(answers) <= set(asked.value.choices)
    for answer, values in answers.items():
        assert list(read_readings(text, **{option: answer}).values) == values


@pytest.mark.parametrize("column", ["Długość [mm]", "dlugosc", "DŁUGOŚĆ", "B", "b", "2"])
def test_a_column_is_named_by_heading_letter_or_number(column):
    assert read_readings("Temp;Długość [mm]\n21;5,1\n23;5,2", column=column).values == ("5.1", "5.2")


def test_an_unknown_column_lists_those_that_exist():
    with pytest.raises(TableQuestion, match=r"“Mass”.*Length"):
        read_readings("No;Length\n1;5,1\n2;5,2", column="Mass")


def test_a_slipped_decimal_mark_is_kept_and_pointed_out():
    readings = read_readings("20.01\n20.02\n200.1\n20.01")
    assert readings.n == 4
    assert readings.warnings[0].message.startswith("Row 3: 200.1 is far")


def test_readings_at_several_nominal_values_are_pointed_out():
    readings = read_readings("Nominal;x\n10;10,1\n10;10,2\n20;20,1\n20;20,3", column="x")
    assert "“10” and with “20”" in readings.warnings[0].message


@pytest.mark.parametrize("text", ["1;20,01\n2;20,02\n3;20,01\n1;20,03\n2;20,02", "20.01\n20.02\n\n21.01\n21.02"])
def test_two_series_without_a_heading_between_them_are_pointed_out(text):
    assert "read as one series" in read_readings(text, column="B" if ";" in text else None).warnings[0].message


def test_a_large_common_value_does_not_damage_the_spread():
    readings = read_readings("\n".join(f"10000000.00000000{digit}" for digit in (1, 4, 2)))
    assert readings.s == pytest.approx(statistics.stdev([1, 4, 2]) * 1e-9, rel=1e-12)
