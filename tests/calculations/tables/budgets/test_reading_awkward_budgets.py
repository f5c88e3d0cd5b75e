"""Made-up budgets that are easy to misread, in lab-files/faults, and others of the same kinds."""

from math import hypot, sqrt

import pytest

from calculations.engine import evaluate
from calculations.tables import TableError, TableQuestion, read_budget
from tests.calculations.tables.builders import CASES, FAULTS

SHORT = "Source;Standard uncertainty (mK)\n"
BATH = "Stability;3\nUniformity;4\n"
FULL = "Source;Value;Unit;Distribution;Divisor;ci\nStability;6;mK;Normal;2;1\nUniformity;2;mK;Normal;1;2\n"
PROBE = "Probe;24;mK;Normal;2;1\n"


def read(data, **answers):
    """The result, and the warnings other than that about a table without distributions."""
    table = read_budget(data, **answers)
    warnings = [found for found in table.warnings if "names no distributions" not in found.message]
    return evaluate(table.budget, methods=["gum"]), warnings


def answers_to(data, option):
    with pytest.raises(TableQuestion) as asked:
        read_budget(data)
    assert asked.value.option == option
    return [read(data, **{option: answer})[0].u for answer in asked.value.choices]


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "u" in case])
def test_each_sample_budget_gives_its_known_uncertainty(name):
    result, warnings = read((FAULTS / name).read_bytes())
    assert (result.u, result.unit) == (pytest.approx(CASES[name]["u"], rel=1e-9), CASES[name].get("unit", result.unit))
    expected = {
        "total-with-filled-cells.csv": ("sheet_total", "0.088"),
        "other-distribution.csv": ("sheet_assumption", "“exponential” is taken as normal"),
        "working-in-value.csv": ("sheet_assumption", "“n=6; s=0.735”"),
    }
    if name in expected:
        code, words = expected[name]
        assert any(found.code == code and words in found.message for found in warnings)
    else:
        assert warnings == []


def test_the_sample_with_two_budgets_is_asked_about():
    data = (FAULTS / "two-budgets-one-heading.csv").read_bytes()
    assert answers_to(data, "rows") == pytest.approx([5, 13, hypot(5, 13)])


@pytest.mark.parametrize(
    "text",
    [
        *(
            SHORT + BATH + f"{label};5\nProbe;12\n{end}"
            for label in ("Sub-total", "Bath, total", "Razem termostat", "Suma częściowa", "Combined", "RSS bath", "")
            for end in ("Total;13",)
        ),
        SHORT + BATH + "Bath subtotal;5\nProbe;12",
        SHORT + BATH + "Total type A;5\nProbe;12\nTotal type B;12",
        SHORT + BATH + "Łącznie typu A;5\nProbe;12\nNiepewność złożona typu B;12\nOgółem;13",
        SHORT + "Probe;12\n" + BATH + "Subtotal bath;5",
        SHORT + "Subtotal bath;5\n" + BATH + "Subtotal probe;12\nProbe;12",
        SHORT + "Thermometer, overall;13\n" + BATH + "Probe;12",
        SHORT + BATH + "Total bath;5\nProbe;7.2\nBridge;9.6\nTotal probe;12\nGrand total;13",
        FULL + "Subtotal bath;5;mK;Normal;1;1\n" + PROBE,
        FULL + "Combined bath effects;5;mK;Normal;1;1\n" + PROBE + "Combined;13;mK",
        FULL + PROBE + "Total uncertainty of the thermometer;13;mK;Normal;1;1",
        FULL + PROBE + "Niepewność rozszerzona termometru (k=2);26;mK;Normal;2;1",
        FULL + PROBE + "Final expanded uncertainty;26;mK;Normal;2;1",
        FULL + PROBE + "Expanded uncertainty of the mass (k = 2.05);13;mK;Normal;1;2.05",
        "Group;Source;u (mK)\nBath;Stability;3\n;Uniformity;4\nSubtotal;Bath;5\nProbe;Certificate;12",
        FULL + PROBE + "Overall expanded uncertainty, approx. 95 % confidence;26;mK;Normal;1;1",
    ],
)
def test_a_total_that_is_named_and_adds_up_is_left_out(text, saved):
    result, warnings = read(saved(text))
    assert (result.u, warnings) == (pytest.approx(13), [])


@pytest.mark.parametrize(
    "text",
    [
        SHORT + BATH + "Bath;5\nProbe;12\nTotal;13",
        SHORT + "Bath;5\n" + BATH + "Probe;12\nU (k=2);26",
        SHORT + BATH + "Termostat;5\nSonda;7.2\nMostek;9.6\nWzorzec;12\nRazem;13",
        SHORT + BATH + "Subtotal;6.1\nProbe;12",
        FULL + "Bath;5;mK;Normal;1;1\n" + PROBE + "Combined;13;mK",
    ],
)
def test_a_total_known_only_by_its_figure_or_only_by_its_name_is_left_out_with_a_warning(text, saved):
    result, warnings = read(saved(text))
    assert result.u == pytest.approx(13)
    assert "left out" in warnings[0].message


@pytest.mark.parametrize(
    ("text", "extra"),
    [
        (SHORT + BATH + "Bath;5\nProbe;12", 5),
        (SHORT + BATH + "Probe;12\nThermometer;13", 13),
        (SHORT + BATH + "Probe;12\nTo be quoted;26", 26),
        (SHORT + BATH + "Probe;12\nThermometer, all combined;11", 11),
        (FULL + PROBE + "Całkowita niepewność termometru;15;mK;Normal;1;1", 15),
        (FULL + PROBE + "Final expanded uncertainty;11;mK;Normal;1;2", 22),
        ("Group;Source;u (mK)\nBath;Stability;3\n;Uniformity;4\nProbe;Drift;12\nTotal;Whole system;11", 11),
    ],
)
def test_a_row_that_may_be_a_total_is_asked_about(text, extra, saved):
    assert answers_to(saved(text), "totals") == pytest.approx([13, hypot(13, extra)])


@pytest.mark.parametrize(
    ("text", "u"),
    [
        (SHORT + BATH + "Drift;5\nTotal;7.1", sqrt(50)),
        (SHORT + "Drift;0.01\nNoise;0.01\nHeating;0.01\nProbe;0.02", sqrt(7) / 100),
        (SHORT + "Subtotal bath;5\nSubtotal probe;12", 13),
        (FULL + "Drift;10;mK;Normal;2;1", sqrt(50)),
        (FULL + "Expanded uncertainty of the reference;10;mK;Normal;2;1", sqrt(50)),
        (FULL + "Total runout;12;mK;Rectangular;√3;1", sqrt(73)),
    ],
)
def test_an_input_that_only_resembles_a_total_is_kept(text, u):
    result, warnings = read(text)
    assert (result.u, warnings) == (pytest.approx(u), [])


def test_a_filled_row_that_adds_up_is_kept_with_a_warning_and_can_be_left_out():
    text = FULL + "Bath;5;mK;Normal;1;1\n" + PROBE
    assert [found.code for found in read(text)[1]] == ["sheet_total"]
    assert read(text, totals="4")[0].u == pytest.approx(13)


def test_a_total_is_not_taken_as_rounded_far_down():
    assert [found.code for found in read(SHORT + "Drift;7\nProbe;12\nTotal;13")[1]] == ["sheet_total"]


@pytest.mark.parametrize(
    "text",
    [
        SHORT + BATH + "Total;5\n\nSteam point\nGradient;5\nProbe;12\nTotal;13",
        SHORT + BATH + "uc;5\nU;10\nGradient;5\nProbe;12\nuc;13\nU;26",
        SHORT + BATH + "Niepewność złożona w 0 °C;5\nGradient;5\nProbe;12\nNiepewność złożona w 100 °C;13",
        SHORT + BATH + "Expanded uncertainty (k=2);10\nGradient;5\nProbe;12\nExpanded uncertainty (k=2);26",
        SHORT + BATH + "Combined;5\nGradient;5\nProbe;12",
        SHORT + "Combined;5\n" + BATH + "Combined;13\nGradient;5\nProbe;12",
        SHORT + "Ice point\n" + BATH + "Steam point\nStability;5\nUniformity;12",
        "Punkt;Źródło;u [mK]\nlód;Stabilność;3\nlód;Jednorodność;4\npara;Sonda;12\npara;Gradient;5",
        "Source;Standard uncertainty;Unit\nA1;3;mK\nA2;4;mK\nCombined;5;mK\nB1;5;Pa\nB2;12;Pa\nCombined;13;Pa",
    ],
)
def test_budgets_that_share_their_headings_are_asked_about(text, saved):
    with pytest.raises(TableQuestion) as asked:
        read_budget(saved(text))
    first, second, _ = asked.value.choices
    for rows, u in ((first, 5), (second, 13)):
        result, warnings = read(saved(text), rows=rows)
        assert (result.u, warnings) == (pytest.approx(u), [])


def test_an_answer_about_one_budgets_total_does_not_hinder_reading_the_other():
    text = SHORT + BATH + "Bath;5\nProbe;12\nTotal;13\nDrift;6\nBridge;8\nTotal;10"
    assert [read(text, totals="4", rows=rows)[0].u for rows in ("2-6", "7-9")] == pytest.approx([13, 10])


def test_a_column_is_shown_with_its_power_of_ten():
    assert read_budget("Source;u [10⁻³ mm]\nProbe;3").columns[1].heading == "u [10⁻³ mm]"


def test_a_small_budget_is_not_merged_into_a_large_one():
    text = SHORT + "Stability;0.03\nUniformity;0.04\nCombined;0.05\nGradient;5\nProbe;12\nCombined;13"
    assert answers_to(text, "rows")[:2] == pytest.approx([0.05, 13])


@pytest.mark.parametrize("answer", [{"rows": "second"}, {"rows": "40-50"}, {"totals": "1"}, {"totals": "2,3"}])
def test_an_answer_that_leaves_no_budget_is_refused(answer):
    with pytest.raises(TableError):
        read_budget(SHORT + BATH, **answer)


@pytest.mark.parametrize(
    ("cell", "divisor"),
    [
        *((cell, 2) for cell in ("2 (k=2)", "k = 2 (95 %)", "2, from the certificate", "2 (ze świadectwa)", "2*")),
        *((cell, sqrt(3)) for cell in ("√3 = 1.732", "1,73 (√3)", "sqrt(3) rect.", "√3 ≈ 1,73", "prostokątny: √3")),
        ("2√3 [full width]", sqrt(12)),
        ("√6 (n=6)", sqrt(6)),
    ],
)
def test_a_divisor_is_found_among_remarks(cell, divisor):
    assert read(f"Source;Value;Divisor\nDrift;6;{cell}")[0].u == pytest.approx(6 / divisor)


@pytest.mark.parametrize("cell", ["2 or √3", "√3 (=2)", "2/√3", "√n (n=6)", "2 x root n", "1O", "-2 (k)", "2 σ/√n"])
def test_a_divisor_with_two_values_or_with_working_is_refused(cell):
    with pytest.raises(TableError, match="Row 2: the divisor"):
        read_budget(f"Source;Value;Divisor\nDrift;6;{cell}")


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("8;log-normal;2;", "log-normal"),
        ("8;wykładniczy;;4", "wykładniczy"),
        (";Poisson;;4", "Poisson"),
        ("9.8/√6;normal;1;4", "9.8/√6"),
        ("patrz arkusz 2;normal;2;4", "patrz arkusz 2"),
        ("9.8;normal;√n;4", "√n"),
    ],
)
def test_a_row_that_fixes_its_uncertainty_is_read_whatever_else_it_says(row, named, saved):
    result, warnings = read(saved(f"Source;Value;Distribution;Divisor;u(xi)\nProbe;6;normal;2;3\nDrift;{row}"))
    assert result.u == pytest.approx(5)
    assert [named in found.message for found in warnings] == [True]


@pytest.mark.parametrize(
    ("headings", "u", "unit"),
    [
        ("Value;Divisor;u [kPa]", 5, "kPa"),
        ("Wartość;Dzielnik;Niepewność standardowa, µm", 5, "µm"),
        ("Value;Divisor;Standard uncertainty (kPa, k=1)", 5, "kPa"),
        ("Value;Divisor;Contribution in mV", 5, "mV"),
        ("Value;Divisor;Standard uncertainty (%)", 5, "%"),
        ("Value (×10⁻⁶);Divisor;u (×10⁻⁶)", 5e-6, ""),
        ("Value x10^-4;Divisor;Notes", 5e-4, ""),
        ("Value [10⁻³ mm];Divisor;Notes", 5e-3, "mm"),
        ("Value / 10³ Pa;Divisor;Notes", 5e3, "Pa"),
        ("Value (1E-6 V);Divisor;Notes", 5e-6, "V"),
        ("Value (10^(-6));Divisor;Notes", 5e-6, ""),
        ("Value;Divisor;Standard uncertainty / 10⁻¹²", 5e-12, ""),
        ("Value;Divisor;Notes\n;×10⁻⁶;;", 5e-6, ""),
        ("Value at 1e-3 Pa (%);Divisor;Notes", 5, "%"),
        ("Value（kPa）;Divisor;Notes", 5, "kPa"),
        ("Value (10-20 V range);Divisor;Notes", 5, ""),
    ],
)
def test_a_unit_or_a_power_of_ten_in_a_heading_is_applied(headings, u, unit, saved):
    result, _ = read(saved(f"Source;{headings}\nProbe;6;2;3\nDrift;4;1;4"))
    assert (result.u, result.unit) == (pytest.approx(u), unit)


def test_a_power_of_ten_beside_estimates_is_a_share_of_them_only_if_it_says_so():
    table = "Source;Estimate [V];{} (10⁻⁶)\nSource;10;3\nMeter;20;2"
    assert read(table.format("Relative standard uncertainty"))[0].u == pytest.approx(5e-5)
    assert "not as relative" in read(table.format("Standard uncertainty"))[1][0].message


def test_a_cell_with_its_own_unit_below_a_power_of_ten_is_refused():
    with pytest.raises(TableError, match=r"Row 2: .*power of ten"):
        read_budget("Source;u (10⁻³ mm)\nProbe;3 µm\nDrift;4")


def test_a_unit_in_a_heading_that_is_not_known_is_pointed_out():
    assert "“Skt”" in read("Source;Standard uncertainty (Skt)\nProbe;3")[1][0].message


def test_a_bold_total_in_markdown_is_checked():
    _, warnings = read("| Source | u (kPa) |\n|---|---|\n| Probe | 3 |\n| Drift | 4 |\n| **Combined** | **7** |")
    assert [found.code for found in warnings] == ["sheet_total"]


def test_a_power_of_ten_that_may_multiply_or_divide_is_pointed_out():
    _, warnings = read("Source;Value × 10⁶;Divisor\nStandard;2;2")
    assert "without its power of ten" in warnings[0].message


@pytest.mark.parametrize("encoding", ["cp949", "gbk", "cp932", "cp950"])
@pytest.mark.parametrize(
    "row",
    ["±8;°C;2;∞", "±8;°C;2;", "±8;K;2;", "8;K;2;∞", "8;K;√4;", "8;°C;2;", "8;℃;2;", "8000000;μK;2;"],
)
def test_a_few_signs_are_enough_to_tell_an_east_asian_code_page(row, encoding):
    text = f"Source;Value;Unit;Divisor;vi\r\nProbe;3;K;1;9\r\nDrift;{row}\r\n"
    assert read_budget(text.encode(encoding)).budget == read_budget(text).budget


@pytest.mark.parametrize(("name", "encoding"), [("분해능", "cp949"), ("表示ガタのずれ", "cp932"), ("分辨力", "gbk")])
def test_east_asian_names_keep_their_spelling(name, encoding):
    table = read_budget(f"Source;Value;Divisor\n{name};3;√3".encode(encoding))
    assert name in table.budget["inputs"][0].values()
