import numpy as np
import pytest

from calculations.engine.expressions.functions.elementary import _sine


@pytest.mark.parametrize("reach", [1e-200, 1e-8, 0.0999, 3])
def test_the_sine_of_a_deviation_keeps_every_digit(reach):
    deviations = np.linspace(-reach, reach, 1000)
    np.testing.assert_allclose(_sine(deviations), np.sin(deviations), rtol=4e-16)
