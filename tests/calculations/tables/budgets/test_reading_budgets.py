import json
from math import hypot, sqrt
from pathlib import Path

import pytest

from calculations.engine import evaluate
from calculations.tables import TableError, TableQuestion, read_budget

LAB_FILES = Path(__file__).parents[1] / "lab-files"
SAMPLES = [case for case in json.loads((LAB_FILES / "expected.json").read_text(encoding="utf-8")) if "u" in case]
USUAL = "Source;Value;Unit;Distribution;Divisor;ci;vi\nReference;6;mg;Normal;2;1;∞\n"


def read(text, **answers):
    table = read_budget(text, **answers)
    return table, evaluate(table.budget, methods=["gum"])


def codes(table):
    return [warning.code for warning in table.warnings]


@pytest.mark.parametrize("case", SAMPLES, ids=lambda case: case["file"])
def test_each_sample_gives_its_known_uncertainty_without_a_warning(case):
    table, result = read((LAB_FILES / case["file"]).read_bytes())
    assert result.u == pytest.approx(case["u"], rel=1e-10)
    assert result.unit == case.get("unit", "mg")
    assert table.warnings == []


def test_the_polish_sample_keeps_its_symbols_shapes_and_estimate():
    _, result = read((LAB_FILES / "budget-polish.csv").read_bytes())
    assert [(row.symbol, row.distribution, row.dof) for row in result.contributions] == [
        ("l", "student", 4),
        ("dl", "triangular", None),
        ("lw", "normal", None),
        ("dlt", "rectangular", None),
    ]
    assert result.estimate == pytest.approx(0.8)


# Each has a normal contribution of 3 mg and a rectangular one of 6/√3 mg: u = √21 mg = 4.583 mg.
@pytest.mark.parametrize(
    "text",
    [
        USUAL + "Drift;6;mg;uniform;sqrt(3);1;",
        USUAL + "Drift;12;mg;rect.;2√3;-1;inf",
        USUAL + "Drift;+/- 0,006;g;R;1,73;1;-",
        USUAL
        + "Drift;6;mg;Rectangular;;1;\nCombined uncertainty;4,6;mg\nExpanded uncertainty (k=2);9,2;mg\nChecked;2026",
        USUAL + "Type B\nTotal runout;6;mg;Rectangular;√3;1;\n;;;;uc;4,58",
        USUAL + "Drift;3;°C;Rectangular;√3;2 mg/°C;",
        USUAL + "Drift;6000;µg;Rectangular;√3;1;",
        USUAL + "Subtotal;3;mg\nDrift;12;mg;R;√3;1/2;\nStandard uncertainty;4,58;mg\nCMC;12;mg",
        "Source;u [mg];Distribution\nReference;3;normal\nDrift;3,4641016;rectangular\ny;4,58;normal",
        "Source;Estimated value [mg];Distribution;k;Divisor\nReference;6;normal;2;\nDrift;6;rectangular;1;√3",
        "Source;Value;Distribution;Contribution\nReference;6 mg;normal;3 mg\nDrift;6 mg;rectangular;3,46 mg",
        "Source;Value;Distribution;Contribution\nReference;9 g;normal;3 mg\nDrift;0 g;rectangular;3,4641016 mg",
        "Weights\nCombined standard uncertainty:;4,58;mg\nU = 9,2 mg\n\n" + USUAL + "Drift;6;mg;R;√3;1;",
        "vi,ci,Divisor,Distribution,Unit,Value,Source\n,1,2,N,mg,6,Reference\n,1,1.732,R,mg,6,Drift",
        "Source\tValue ± (mg)\tDivisor\nReference\t6\t2\nDrift\t6\t√3",
        "Source;Value;Distribution\n;mg;\nReference;6;Normal (k=2)\nDrift;6;Rectangular",
        "Source;Value [mg];Distribution;Factor\nReference;6;Gaussian;0,5\nDrift;6;Rectangular;0,58",
        "Source;Half-width, mg;Expanded uncertainty, mg;k;Distribution\nReference;;6;2;normal\nDrift;6;;;rectangular",
        "Quantity;Value;Uncertainty;Unit;Distribution;Divisor\nm;1000;6;mg;normal;2\ndm;0;6;mg;rectangular;√3",
        "Quantity;Value;Standard uncertainty;Unit;Distribution\nm;1000;3;mg;normal\ndm;0;3,4641016;mg;rectangular",
        "Source;Value;Unit;Type;Distribution;Divisor;Std. unc.;%\nRef;6;mg;B;N;2;3;43\nDrift;6;mg;B;R;√3;3,46;57",
        "Source;Contribution / mg;Distribution\nReference;3;normal\nDrift;-3,4641016;rectangular\nTotal;4,58",
        "Source;Estimate;Limit;Distribution;k\nReference;100 mg;6 %;normal;2\nDrift;0 mg;6 mg;rectangular",
        "Symbol;Source of uncertainty;Value ±;Unit;Probability distribution;Divisor;ci;ui (mg);vi or veff\n"
        "W;Reference;6;mg;Normal;2;1;3;∞\nT;Temperature;0,5;°C;Rectangular;√3;12;3,46;∞\n"
        "u(W);Combined standard uncertainty;;;Normal;;;4,58;>500\nU;Expanded uncertainty;;;Normal (k=2);;;9,2;>500",
        "Quantity;Estimate;Standard;Probability;Sensitivity;Uncertainty\n;;uncertainty;distribution;coefficient;contribution\n"
        "Xi;xi;u(xi);;ci;ui(y)\nU;1 g;3 mg;normal;1,0;3 mg\nk;0 g;3,4641016 mg;rectangular;1,0;3,5 mg\nm;1 g;;;;4,6 mg",
        "Lp.;Źródło niepewności;Wartość;Jednostka;Rozkład;Dzielnik;Wsp. wrażliwości\n1;Wzorzec;6;mg;normalny;2;1\n"
        "2;Dryf;6;mg;jednostajny;√3;1\n;Złożona niepewność standardowa;4,58;mg\n;Niepewność rozszerzona;9,2;mg",
        "Uncertainty component;Value;Unit;Distribution;Divisor;ci;Unit;Contribution;Unit\n"
        "Reference;6;mg;normal;2;1;;3;mg\nTemperature;3;K;rectangular;√3;2;mg/K;3,46;mg",
    ],
)
def test_the_usual_layouts_are_read_without_a_question_or_a_warning(text):
    table, result = read(text)
    assert (result.u, result.unit) == (pytest.approx(sqrt(21)), "mg")
    assert [row.distribution for row in result.contributions] == ["normal", "rectangular"]
    assert table.warnings == []


@pytest.mark.parametrize(
    ("cells", "distribution", "u"),
    [
        ("U-shaped;√2;1;", "arcsine", 6 / sqrt(2)),
        ("U;1,41;1;", "arcsine", 6 / sqrt(2)),
        ("T;2,45;1;", "triangular", sqrt(6)),
        ("t;2,78;1;4", "student", 6 / 2.78),
        ("Normal;√3;1;2", "student", 6 / sqrt(3)),
        ("t-Studenta (ν = 4);1;1;", "student", 6),
        ("Normal, 95 %;;1;", "normal", 6 / 1.959964),
        ("trapezoidal, β = 0,5;;1;", "trapezoidal", 6 * sqrt(1.25 / 6)),
        ("trapezowy;2,2;1;", "trapezoidal", 6 / 2.2),
    ],
)
def test_each_distribution_is_known_by_its_usual_names(cells, distribution, u):
    table, result = read(USUAL + "Other;6;mg;" + cells)
    assert (result.contributions[1].distribution, result.contributions[1].u) == (distribution, pytest.approx(u))
    assert table.warnings == []


def test_a_divisor_that_contradicts_its_distribution_is_used_and_both_values_are_shown():
    table, result = read(USUAL + "Drift;6;mg;Rectangular;2;1;")
    assert result.u == pytest.approx(hypot(3, 3))
    assert codes(table) == ["sheet_divisor"]
    assert all(part in table.warnings[0].message for part in ("Row 3", "3 mg", "3.464 mg"))


def test_a_total_that_the_rows_do_not_give_is_shown_with_the_difference():
    table, _ = read(USUAL + "Drift;4;mg;Normal;1;1;\nCombined standard uncertainty;7;mg")
    assert codes(table) == ["sheet_total"]
    assert all(part in table.warnings[0].message for part in ("Row 4", "7 mg", "5 mg", "28.6 % less"))


def test_a_contribution_that_its_row_does_not_give_is_shown():
    table, _ = read("Source;u(xi);Distribution;ci;ui(y)\nA;3;normal;2;3\nB;4;normal;1;4")
    assert codes(table) == ["sheet_contribution"]


@pytest.mark.parametrize(("row", "contribution"), [("50;nm;N;1;0,001;0,05", 0.05), ("2;K;N;1;0,0002;0,4", 0.4)])
def test_a_change_of_prefix_is_neither_lost_nor_made_twice(row, contribution):
    _, result = read(f"Source;Value;Unit;Distribution;Divisor;ci;Contribution [µm]\nA;1;µm;N;1;1;1\nB;{row}")
    assert result.contributions[1].contribution == pytest.approx(contribution)


def test_the_result_of_a_model_that_is_no_sum_is_taken_from_the_sheet():
    table, result = read(
        "Quantity;Estimate;u(xi);Distribution;ci;Contribution\n"
        "V;10 V;0,03 V;normal;2 A;0,06 W\nI;2 A;0,008 A;normal;10 V;0,08 W\nP;20 W;;;;0,1 W"
    )
    assert (result.estimate, result.u, result.unit) == (20, pytest.approx(0.1), "W")
    assert codes(table) == ["sheet_assumption"]


def test_a_column_of_numbers_that_is_not_understood_is_pointed_out_and_can_be_given_its_role():
    text = "Source;Standard uncertainty;Distribution;Gain\nReference;3;normal;2\nDrift;4;normal;2"
    assert "“Gain”" in read(text)[0].warnings[0].message
    assert read(text, role=["Gain=sensitivity"])[1].u == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        (
            "Source;Uncertainty;Distribution\nReference;6;normal\nDrift;6;rectangular",
            "values",
            {"standard": sqrt(72), "limits": sqrt(48), "expanded": sqrt(21)},
        ),
        ("Source;Value at 1 V;Value at 9 V;Divisor\nReference;2;8;2", "role", {"B=value": 1, "C=value": 4}),
        ("Was;Wieviel;Distribution;Divisor;Wann\nReference;2;normal;2;4", "role", {"B=value": 1, "E=value": 2}),
        (USUAL + "\nSecond\nSource;Value;Divisor\nReference;8;2", "table", {"1": 3, "5": 4}),
        ("Source;Value;Divisor\nReference;1,200;1\nDrift;0.5;1", "decimal", {"point": hypot(1200, 0.5), "comma": 1.3}),
    ],
)
def test_a_table_with_several_meanings_is_asked_about_and_each_answer_works(text, option, answers):
    with pytest.raises(TableQuestion) as asked:
        read_budget(text)
    assert (asked.value.option, set(asked.value.choices)) == (option, set(answers))
    for answer, u in answers.items():
        assert read(text, **{option: answer})[1].u == pytest.approx(u)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (USUAL + "Drift;1O;mg;R;√3;1;", "Row 3: .*“1O”"),
        (USUAL + "Drift;about 6;mg;R;√3;1;", "Row 3: .*“about 6”"),
        (USUAL + "Drift;#REF!;mg;R;√3;1;", "Row 3: .*“#REF!”"),
        (USUAL + "Drift;;mg;R;√3;1;", "Row 3: .*no uncertainty"),
        (USUAL + "Air;4;mg;N;1;1;\nDrift;7;mg", "Row 4: .*neither a distribution nor a divisor"),
        (USUAL + "Drift;6;KG;R;√3;1;", "Row 3: “KG” is not a unit. Did you mean kg"),
        (USUAL + "Drift;-6;mg;R;√3;1;", "Row 3: .*negative"),
        (USUAL + "Drift;6;mg;Lognormal;;1;", "Row 3: “Lognormal” is not a distribution"),
        (USUAL + "Drift;6;mg;R;0;1;", "Row 3: the divisor “0”"),
        (USUAL + "Drift;6;mg;R;√3;x;", "Row 3: the sensitivity “x”"),
        (USUAL + "Drift;6;mg;N;1;1;many", "Row 3: the degrees of freedom"),
        (USUAL + "Drift;6;mg;N;1;1;0", "Row 3: .*Degrees of freedom"),
        (USUAL + "Drift;6;%;R;√3;1;", "Row 3: it is in %"),
        (USUAL + "Drift;6;K;R;√3;2 mg/V;", "Row 3: a sensitivity in mg/V"),
        ("Source;Value;Divisor\nReference;6 mg;2\nDrift;1 K;√3\nAir;2 mg;1", "Row 3: .*needs a sensitivity"),
        ("Source,Value,Divisor\nReference,6,5,2", "Row 2: there are more cells"),
        ("Source;Value;Divisor", "Row 1: there are no rows"),
        ("20.001\n20.002", "not a budget table"),
    ],
)
def test_a_table_that_cannot_be_read_rightly_is_refused_with_the_row_and_the_cause(text, message):
    with pytest.raises(TableError, match=message):
        read_budget(text)
