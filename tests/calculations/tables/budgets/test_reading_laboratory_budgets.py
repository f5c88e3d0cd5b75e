"""Made-up budgets in the styles of the guides and of laboratories' own sheets."""

from math import hypot, sqrt

import pytest

from calculations.engine import evaluate
from calculations.tables import read_budget, write_xlsx

HEADINGS = "Source;Value;Unit;Distribution;Divisor;ci;vi\n"
ROWS = "Standard;0.1;µm;Normal;2;2;∞\nResolution;0.5;µm;Rectangular;√3;1;∞\nScatter;0.32;µm;Normal;1;1;4\n"
STANDARDS = "Source;u (µm)\nStandard;0.1\nResolution;0.288675\nScatter;0.32\n"
U = hypot(0.1, 0.5 / sqrt(3), 0.32)


def result_of(data):
    return evaluate(read_budget(data).budget, methods=["gum"])


@pytest.mark.parametrize(
    "text",
    [
        HEADINGS + ROWS.replace("Standard", "Expanded uncertainty of the standard"),
        HEADINGS + ROWS.replace("Resolution", "Expanded uncertainty"),
        HEADINGS + ROWS + ";;;;uc =;0.44\n;;;;U (k=2) =;0.88\nPrepared by;2026-03-04",
        HEADINGS + ROWS.replace("Resolution", "Sum 1"),
        HEADINGS + ROWS + ";0.44\n;0.88",
        HEADINGS + ROWS + "Niepewność wypadkowa;0.44;µm;Normal;;;14",
        HEADINGS + ROWS + "Uncertainty of the result;0.44;µm;Normal;;;14",
        HEADINGS + ROWS.replace("∞", "1.0E+200"),
        HEADINGS + ROWS.replace("0.5;µm;Rectangular;√3", "1;µm;Resolution;3.464"),
        *(HEADINGS.replace("ci", name) + ROWS for name in ("Multiplier", "Conversion factor", "∂f/∂x", "Wsp. wrażl.")),
        HEADINGS.replace("Value;Unit", "Spec;Dimension") + ROWS,
        "All values in µm\n" + HEADINGS.replace("Unit;", "") + ROWS.replace("µm;", ""),
        STANDARDS + "uc;0.442\nk;2\nU;0.88",
        STANDARDS + "Measurement uncertainty;0.44",
        "Wielkość;Niepewność standardowa [µm];Rozkład;ci;Składowa niepewności [µm]\n"
        "Wzorzec;0,05;N;2;0,1\nRozdzielczość;0,288675;P;1;0,29\nRozrzut;0,32;N;1;0,32",
        "Größe;Standardmessunsicherheit;Verteilung\nA;0,1 µm;Normal\nB;0,288675 µm;Rechteck\nC;0,32 µm;Normal",
    ],
)
def test_inputs_and_totals_are_told_apart_in_each_style(text):
    result = result_of(text)
    assert (result.u, result.unit) == (pytest.approx(U, rel=1e-6), "µm")


def test_ratios_and_temperatures_take_their_unit_from_the_sensitivity():
    result = result_of(
        "Quantity;Standard uncertainty;Distribution;Sensitivity;ui(lX)\nlS;15 nm;normal;1;15 nm\n"
        "δt;0,02 °C;rectangular;-575 nm°C-1;-11,5 nm\nδα;0,2×10-6;special;50 mm;10 nm"
    )
    assert (result.u, result.unit) == (pytest.approx(hypot(15, 11.5, 10)), "nm")


def test_a_huge_number_in_a_workbook_is_infinite_degrees_of_freedom():
    assert result_of(write_xlsx(["Source", "Standard uncertainty", "dof"], [["Drift", 0.5, 1e200]])).dof is None
