"""The quantile of the exact distribution of the linearised sum."""

import math

from calculations.engine.errors import NotApplicable
from calculations.engine.methods.base import MethodContext, Outcome, exact_distribution, require_independent_terms

_LARGEST_ERROR = 1e-4


def convolution(context: MethodContext) -> Outcome:
    measurement = context.measurement
    require_independent_terms(measurement)
    U, error = measurement.convolution.half_width(context.p)
    if not (0 < U < math.inf and error <= _LARGEST_ERROR * U):
        raise NotApplicable("The distribution cannot be inverted accurately at this coverage probability.")
    # A round value within the error is the value: rounding up must not turn 0.95 into 0.96.
    if abs((short := float(f"{U:.3g}")) - U) <= min(error, 1e-7 * U):
        U = short
    return Outcome(U, U / measurement.u, exact_distribution(measurement) or "convolution", {"error": error})
