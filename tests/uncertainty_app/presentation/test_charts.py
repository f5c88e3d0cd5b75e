import math
import re

import pytest
from django.utils import translation

from uncertainty_app.presentation.charts import Axis, Chart

pytestmark = pytest.mark.one_database


@pytest.mark.parametrize(
    ("values", "marks"),
    [
        ([-0.13, 0.31], ["−0.2", "−0.1", "0", "0.1", "0.2", "0.3", "0.4"]),
        ([2, 20], ["0", "5", "10", "15", "20"]),
        ([0], ["−1.0", "−0.5", "0", "0.5", "1.0"]),
    ],
)
def test_an_axis_covers_its_values_with_round_marks(values, marks):
    assert [text for _, text in Axis.covering("", values).ticks()] == marks


def test_a_logarithmic_axis_gives_each_decade_the_same_room():
    assert Axis("", 0.1, 1000, log=True).share([0.1, 1, 10, 1000]) == pytest.approx([0, 0.25, 0.5, 1])


def test_a_decimal_comma_reaches_the_labels_but_not_the_coordinates():
    chart = Chart("<b>", Axis("x", 0, 3), Axis("y", 0, 7), width=1200)
    chart.points([1], [2], label="<i>")
    with translation.override("pl"):
        polish = chart.render()
    assert polish == chart.render().replace(".5<", ",5<").replace(".0<", ",0<")
    assert "<b>" not in polish
    assert "<i>" not in polish


def test_a_line_is_broken_where_a_value_is_missing():
    chart = Chart("", Axis("x", 0, 4), Axis("y", 0, 1))
    chart.line(range(5), [0, 1, math.nan, 1, 0], colour="red")
    (path,) = re.findall('d="([^"]*)" fill="none" stroke="red"', chart.render())
    assert re.findall("[A-Z]", path) == ["M", "L", "M", "L"]
