"""What a result says of a fit: plain values that go to JSON and come back unchanged."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class FitResult:
    name: str
    description: str
    coefficients: list[str]
    units: list[str]  # of the coefficients
    estimates: list[float]
    u: list[float]
    correlations: list[list[float]]
    dof: int  # points less fitted coefficients
    x_unit: str
    y_unit: str
    origin: float
    basis: list[str]  # empty for a polynomial
    x: list[float]
    y: list[float]
    residuals: list[float]  # y less the curve
    u_residuals: list[float]  # of each point alone, with u_x carried into y; s where none was given
    curve: dict[str, list[float]]  # x, y and u at even steps over the fitted range
    s: float | None = None
    chi_squared: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "FitResult":
        return cls(**deepcopy(dict(data)))
