"""Whether a model's trials may be worked in single precision, which takes half the time."""

from collections.abc import Mapping

import numpy as np

from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.sampling.draws import Source, Trials
from calculations.engine.propagation.sampling.model import DeviationModel

_PILOT = 256
_AGREEMENT = 1e-5  # of a typical trial: a tenth of the standard error of even 10⁸ trials
_TYPICAL = (1e-12, 1e9)  # in SI units; beyond these, the squares of the trials could leave the range
_FAR_TAIL = 1e5  # times a draw


def single_precision_suffices(model: DeviationModel, shapes: Mapping[str, Shape], spreads: Mapping[str, float]) -> bool:
    """Sums and products have no pole and no edge, so a few trials in both precisions speak for all of them."""
    if not model.only_adds_and_multiplies or any(shape.dof < 2 for shape in shapes.values()):
        return False
    source = Source((0,), _PILOT)
    inputs = {key: source.draw(shape).astype(np.float64) * spreads[key] for key, shape in shapes.items()}
    with np.errstate(all="ignore"):
        double = _trials(model, inputs, np.float64)
        single = _trials(model, inputs, np.float32)
        far = _trials(model, {key: row * _FAR_TAIL for key, row in inputs.items()}, np.float32)
        typical = np.abs(double).mean()
        agrees = np.abs(single - double).max() <= _AGREEMENT * typical
    return bool(agrees and _TYPICAL[0] < typical < _TYPICAL[1] and np.isfinite(far).all())


def _trials(model: DeviationModel, inputs: Mapping[str, Trials], dtype: type[np.float32 | np.float64]) -> Trials:
    out = np.empty((1, _PILOT), dtype)
    model.run({key: row.astype(dtype) for key, row in inputs.items()}, out)
    return out
