import pytest

from calculations.tables import TableError, read_points, table_as_text

PLAIN = {"x": ["10", "20", "35"], "y": ["0.4", "0.8", "1.4"]}


def cells(text):
    return {role: [cell.replace(",", ".") for cell in column.cells] for role, column in read_points(text).items()}


@pytest.mark.parametrize(
    "text",
    [
        "10\t0,4\n20\t0,8\n35\t1,4\n",
        "10;0,4\r\n\r\n20;0,8\r\n35;1,4",
        "10 0,4\n20  0,8\n35 1,4",
        "10,0.4\n20,0.8\n35,1.4",
        "10, 0.4\n20, 0.8\n35, 1.4",
        "Load cell\nSerial\t1234\nNo.\tF\tS\n1\t10\t0.4\n2\t20\t0.8\n3\t35\t1.4",
        "F;S;Remarks\n10;0.4;\n20;0.8;again\n35;1.4;",
        "\ty\tx\n\t0.4\t10\n\t0.8\t20\n\t1.4\t35",
    ],
)
def test_two_columns_as_people_paste_them(text):
    assert cells(text) == PLAIN
    assert cells(table_as_text(text.encode("utf-16"))) == PLAIN


@pytest.mark.parametrize("headings", ["F [kN]\tS (mV/V)", "F / kN\tS, mV/V", "F\tS\nkN\tmV/V", "kN\tmV/V"])
def test_headings_give_the_units(headings):
    assert [column.unit for column in read_points(f"{headings}\n10\t0.4\n20\t0.8").values()] == ["kN", "mV/V"]


@pytest.mark.parametrize(
    ("headings", "roles"),
    [
        ("", ["x", "y", "u_y", "u_x"]),
        ("t [°C]\tR [Ω]\tu(t) [mK]\tu(R) [mΩ]", ["x", "y", "u_x", "u_y"]),
        ("t\tR\tu(t)\tu(R)", ["x", "y", "u_x", "u_y"]),
        ("t\tu\tR\tu", ["x", "u_x", "y", "u_y"]),
        ("x\ty\tu_x\tuy", ["x", "y", "u_x", "u_y"]),
    ],
)
def test_headings_place_the_uncertainties(headings, roles):
    assert list(read_points(f"{headings}\n1\t2\t3\t4\n5\t6\t7\t8")) == roles


def test_a_mistyped_or_empty_cell_is_kept_for_the_fit_to_refuse():
    assert cells("F\tS\nten\t0.4\n20\t\n35\t1.4") == {"x": ["ten", "20", "35"], "y": ["0.4", "", "1.4"]}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("10,5\n20,7\n35,1", "missing_column"),
        ("1,000\t0.4\n2,000\t0.8", "ambiguous_number"),
        ("F\trising\tfalling\n10\t0.4\t0.41", "unknown_column"),
        ("F\tS\tU\n10\t0.4\t0.01", "unknown_column"),
        ("F\tS × 10⁻³\n10\t0.4", "ambiguous_number"),
        ("1\t2\n" * 2001, "limit_exceeded"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_in_doubt_is_refused(text, code):
    with pytest.raises(TableError) as caught:
        read_points(text)
    assert caught.value.code == code
