"""The result of evaluating a budget: plain values that go to JSON and come back unchanged."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from itertools import takewhile
from typing import Any

from calculations.engine.budget.fits.result import FitResult
from calculations.engine.errors import BudgetWarning
from calculations.engine.methods.base import SourceOfU, source_of_u

RESULT_FORMAT = 1
ENGINE_VERSION = "1.1.0"
_CHARTS = ("histogram", "distribution_function")


@dataclass(frozen=True)
class Contribution:
    """One row of the budget table. `estimate` and `u` are in the input's `unit`; `dof` None is infinite."""

    symbol: str
    description: str
    unit: str
    distribution: str
    estimate: float
    estimate_text: str
    u: float
    dof: float | None
    sensitivity: float  # the result's unit per the input's unit
    contribution: float  # sensitivity × u, with its sign
    share: float  # of the combined variance, as a fraction; a correlated input's includes half of each covariance


@dataclass(frozen=True)
class MethodResult:
    """What one method gives. Its own figures (`r`, `trials`, ...) are in `details`, and read as attributes too."""

    applies: bool
    reason: str = ""
    U: float | None = None
    k: float | None = None
    low: float | None = None
    high: float | None = None
    # The ends as distances from the estimate: they keep their digits beside a large estimate.
    low_offset: float | None = None
    high_offset: float | None = None
    agrees: bool | None = None  # None until the reference has run
    deviation: float | None = None  # U over the reference's U, less 1
    # The stricter test of JCGM 101 §8.
    d_low: float | None = None
    d_high: float | None = None
    delta: float | None = None
    validated: bool | None = None
    details: dict[str, Any] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["details"][name]
        except KeyError:
            raise AttributeError(name) from None

    def to_dict(self) -> dict[str, Any]:
        if not self.applies:
            return {"applies": False, "reason": self.reason}
        return {name: getattr(self, name) for name in _COMMON} | dict(_copied(self.details))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "MethodResult":
        details = {name: _copied(value) for name, value in data.items() if name not in _COMMON}
        return cls(**{name: data[name] for name in _COMMON if name in data}, details=details)


def _copied(value: Any) -> Any:
    """A deep copy of JSON's values. The charts hold thousands of floats, over which copy.deepcopy is slow."""
    if isinstance(value, dict):
        return {name: _copied(item) for name, item in value.items()}
    if isinstance(value, list):
        return [item if isinstance(item, float) else _copied(item) for item in value]
    return value


_COMMON = [item.name for item in fields(MethodResult) if item.name != "details"]


@dataclass(frozen=True)
class Reported:
    """The result as a certificate prints it. `k` is empty when there is no standard uncertainty to divide by."""

    method: str
    estimate: str
    U: str
    k: str
    low: str
    high: str
    symmetric: bool
    text: str  # the only field that may have a prefix or a power of ten
    distribution: str
    u_from: SourceOfU | None = None  # which u its k multiplies; engine 1.0.0 did not record it

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class Note:
    """An explanation of a sound result. Unlike a warning, it asks for no change."""

    code: str
    message: str
    field: str = ""


@dataclass(frozen=True)
class Intermediate:
    """The value of an equation that is not stated. `u` is of the first order; `dof` None is infinite."""

    symbol: str
    description: str
    unit: str
    estimate: float
    estimate_text: str
    u: float
    dof: float | None


@dataclass(frozen=True)
class Evaluation:
    """Of one result. That of a budget's first result also holds the others, and what they have in common."""

    symbol: str
    estimate: float
    estimate_text: str
    unit: str
    u: float
    u_second_order: float | None
    dof: float | None
    coverage_probability: float
    rounding: str
    linear: bool
    contributions: tuple[Contribution, ...]
    reference: str
    methods: dict[str, MethodResult]
    reported: Reported | None
    warnings: tuple[BudgetWarning, ...]
    engine_version: str = ENGINE_VERSION
    format: int = RESULT_FORMAT
    notes: tuple[Note, ...] | None = None  # engine 1.0.0 had none, nor any of the following
    description: str = ""
    correlations: dict[str, float | None] = field(default_factory=dict)  # with each other stated result
    depends_on: tuple[str, ...] | None = None  # the inputs in its equations
    intermediates: tuple[Intermediate, ...] = ()
    fits: tuple[FitResult, ...] = ()
    others: tuple["Evaluation", ...] = ()

    @property
    def results(self) -> dict[str, "Evaluation"]:
        """Every stated result by its symbol, in the budget's order."""
        return {each.symbol: each for each in (replace(self, others=()), *self.others)}

    @property
    def all_warnings(self) -> tuple[BudgetWarning, ...]:
        """Of all the results, each once."""
        return tuple(dict.fromkeys(warning for each in (self, *self.others) for warning in each.warnings))

    @property
    def stated_u(self) -> tuple[float, SourceOfU]:
        """The standard uncertainty that the reported k multiplies, and where it comes from."""
        if self.reported is None:
            return self.u, "first_order"
        own = self.methods[self.reported.method].details.get("u")
        if not own or self.reported.u_from == "first_order":
            return self.u, "first_order"
        if self.reported.method == "monte_carlo":
            return own, "trials"
        return own, source_of_u(own, self.u)

    def to_dict(self) -> dict[str, Any]:
        data = self.to_stored()
        if self.depends_on is None:
            return data
        first = self._own_keys(has_charts=bool(self.others))
        return data | {"results": {self.symbol: first} | data["results"]}

    def to_stored(self) -> dict[str, Any]:
        """Without the first result's copy under `results`, which `from_dict` does not need."""
        data = self._own_keys()
        if self.depends_on is not None:
            data["intermediates"] = [dict(vars(row)) for row in self.intermediates]
            data["fits"] = [fit.to_dict() for fit in self.fits]
            data["result_symbols"] = [each.symbol for each in (self, *self.others)]  # JSON objects have no order
            data["results"] = {each.symbol: each._own_keys() for each in self.others}
        return data

    def _own_keys(self, *, has_charts: bool = True) -> dict[str, Any]:
        methods = self.methods if has_charts else {name: _without_charts(each) for name, each in self.methods.items()}
        data = {name: getattr(self, name) for name in _ALWAYS} | {
            "contributions": [dict(vars(row)) for row in self.contributions],
            "methods": {name: result.to_dict() for name, result in methods.items()},
            "reported": self.reported.to_dict() if self.reported else None,
            "warnings": [warning.to_dict() for warning in self.warnings],
        }
        if self.notes is not None:
            data["notes"] = [asdict(note) for note in self.notes]
        if self.depends_on is not None:
            data["description"] = self.description
            data["correlations"] = dict(self.correlations)
            data["depends_on"] = list(self.depends_on)
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Evaluation":
        if data["format"] > RESULT_FORMAT:
            raise ValueError(f"This result has format {data['format']}: it needs a newer version of Plateau.")
        values: dict[str, Any] = {name: data[name] for name in _ALWAYS}
        values |= {
            "contributions": tuple(Contribution(**row) for row in data["contributions"]),
            "methods": {name: MethodResult.from_dict(result) for name, result in data["methods"].items()},
            "reported": Reported(**data["reported"]) if data["reported"] else None,
            "warnings": tuple(BudgetWarning(**warning) for warning in data["warnings"]),
        }
        if "notes" in data:
            values["notes"] = tuple(Note(**note) for note in data["notes"])
        if "depends_on" in data:
            values |= {
                "description": data["description"],
                "correlations": dict(data["correlations"]),
                "depends_on": tuple(data["depends_on"]),
                "intermediates": tuple(Intermediate(**row) for row in data.get("intermediates", ())),
                "fits": tuple(map(FitResult.from_dict, data.get("fits", ()))),
                "others": tuple(cls.from_dict(data["results"][name]) for name in data.get("result_symbols", ())[1:]),
            }
        return cls(**values)


# The keys that the results of every engine have.
_ALWAYS = list(takewhile(lambda name: name != "notes", (item.name for item in fields(Evaluation))))


def _without_charts(result: MethodResult) -> MethodResult:
    details = {name: value for name, value in result.details.items() if name not in _CHARTS}
    return replace(result, details=details)
