import re
from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from uncertainty_app.presentation import numbers
from uncertainty_app.presentation.typesetting import typeset

pytestmark = pytest.mark.one_database


def flattened(model):
    page = re.sub('<span class="fraction"><span>(.*?)</span><span>(.*?)</span>', r"{\1}/{\2}", typeset(model))
    return re.sub(r"\s", "", strip_tags(page.replace("<sup>", "^{").replace("</sup>", "}")))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("y = a - (b - c)", "y=a−(b−c)"),
        ("y = -a + -b", "y=−a+(−b)"),
        ("y = -(a + b) * c", "y=(−(a+b))·c"),
        ("R = V/I*cos(phi)", "R={V}/{I}·cos(phi)"),
        ("y = a*b/c/(d + e)", "y={a·b}/{c·(d+e)}"),
        ("y = (a*b)^2 - (-a)**-1", "y=(a·b)^{2}−(−a)^{−1}"),
        ("y = (a^b)^c", "y=(a^{b})^{c}"),
        ("y = (2 [m])^2 * (1e-6)^a", "y=(2m)^{2}·(1×10⁻⁶)^{a}"),
        ("y = water_density(t) + cal_inverse(x)", "y=water_density(t)+cal_inverse(x)"),
        ("sqrt(abs(a) + pi)", "y=√(|a|+π)"),
    ],
)
def test_the_typeset_equation_means_what_was_typed(model, expected):
    assert flattened(model) == expected


def test_each_equation_has_a_line_and_a_long_one_may_be_continued():
    lines = typeset("V = m*Z\n\nZ = a\n  + b\nY = 1 +").split("<br>")
    assert [re.sub(r"\s", "", strip_tags(line)) for line in lines] == ["V=m·Z", "Z=a+b", "Y=1+"]


def test_an_unfinished_equation_is_shown_as_typed():
    assert "y = a &lt; (" in typeset("y = a < (")


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.09996, "0.100"), (-1234.5, "−1230"), (1.15e-5, "1.15 × 10⁻⁵"), (3e12, "3.00 × 10¹²"), (-0.0, "0")],
)
def test_figures_keep_three_digits(value, text):
    assert numbers.significant(value).replace("\u00a0", " ") == text


def test_an_estimate_is_cut_at_its_uncertainty_however_large_it_is():
    assert numbers.beside(Decimal("10000000.0000000233333333"), 5.77e-9) == "10000000.00000002333"
    assert numbers.beside(Decimal("-0.00001"), 0.5) == "0.000"
