"""Each method's interval beside the reference's (JCGM 101 §8), and the choice of the one to report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from calculations.engine.errors import BudgetError, NotApplicable
from calculations.engine.methods import METHODS
from calculations.engine.methods.base import Outcome
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.results.chart_data import sampled_probability
from calculations.engine.results.checked_budget import Budget
from calculations.engine.results.evaluation import MethodResult
from calculations.engine.units.rounding import half_unit, round_uncertainty


@dataclass(frozen=True)
class Comparison:
    budget: Budget
    outcomes: Mapping[str, Outcome]
    inapplicable: Mapping[str, NotApplicable]

    @property
    def measurement(self) -> Measurement:
        return self.budget.measurement

    @property
    def reference(self) -> str:
        measurement = self.measurement
        exact = measurement.linear and not measurement.copula_groups and "convolution" not in self.inapplicable
        return "convolution" if exact else "monte_carlo"

    def result(self, name: str) -> MethodResult:
        if name in self.inapplicable:
            return MethodResult(applies=False, reason=str(self.inapplicable[name]))
        outcome = self.outcomes[name]
        estimate = float(self.measurement.estimate)
        low, high = outcome.middle - outcome.U, outcome.middle + outcome.U
        details = outcome.details | ({"coverage": self._coverage(outcome.U)} if name == "fixed_k" else {})
        result = MethodResult(
            True, "", outcome.U, outcome.k, estimate + low, estimate + high, low, high, details=details
        )
        if not (reference := self.outcomes.get(self.reference)):
            return result
        d_low, d_high = abs(low - (reference.middle - reference.U)), abs(high - (reference.middle + reference.U))
        u = self.measurement.u or reference.details.get("u") or reference.U
        delta = half_unit(round_uncertainty(u))
        if self.reference == "monte_carlo":
            result = replace(result, details=details | {"confirmed": self.is_confirmed(name)})
        return replace(
            result,
            agrees=max(d_low, d_high) <= half_unit(reference.U),
            deviation=outcome.U / reference.U - 1,
            d_low=d_low,
            d_high=d_high,
            delta=delta,
            validated=max(d_low, d_high) <= delta,
        )

    def is_confirmed(self, name: str) -> bool:
        """Whether the trials show nothing wrong with a method's ±U. Unlike agreement, this allows for their noise."""
        sampled = self.outcomes.get("monte_carlo")
        if sampled is None or self.reference != "monte_carlo":
            return False
        if name == "monte_carlo":
            return True
        allowed = max(half_unit(sampled.U), 3 * sampled.details["se_U"])
        return sampled.is_centred and bool(abs(self.outcomes[name].U - sampled.U) <= allowed)

    def chosen(self) -> str | None:
        """None while a method that the choice needs has not been run."""
        wanted = self.budget.method
        needed = self.reference if wanted == "auto" else wanted
        if error := self.inapplicable.get(needed):
            # The law of propagation needs only the coefficients, not a joint distribution that has them.
            if wanted == "auto" and error.field == "correlations" and "gum" in self.outcomes:
                return "gum"
            label = METHODS[needed].label
            if wanted == "auto":
                advice = ""
                if "gum" in self.outcomes and error.field == "model":
                    advice = " A method chosen by name, such as gum, gives a result that is not checked."
                message = f"This budget needs {label}, which cannot serve it. {error}{advice}"
                raise BudgetError(error.field, message, code="not_applicable", method=needed)
            advice = " Choose another method, or auto." if error.field == "method" else ""
            message = f"The method {wanted} ({label}) does not apply. {error}{advice}"
            raise BudgetError(error.field, message, code="not_applicable", method=needed)
        if wanted != "auto":
            return wanted if wanted in self.outcomes else None
        linearised = self._linearised()
        if self.reference == "convolution":
            if linearised:
                return linearised[0]
            if "pn" in self.outcomes:  # it waits for the convolution
                return None
        elif confirmed := [name for name in linearised if self.is_confirmed(name)]:
            return confirmed[0]
        return "monte_carlo" if "monte_carlo" in self.outcomes else None

    def _linearised(self) -> list[str]:
        """The methods that print the exact U of the linearised model, in the order of preference."""
        exact, pn = self.outcomes.get("convolution"), self.outcomes.get("pn")
        if exact is None:
            return []
        if pn is None or abs(pn.U - exact.U) > half_unit(exact.U):
            return ["convolution"]
        # Agreeing is not enough: 10.52 and 10.44 agree, and print as 11 and 10.
        rounding = self.budget.rounding
        prints_alike = round_uncertainty(pn.U, rounding) == round_uncertainty(exact.U, rounding)
        return ["pn", "convolution"] if prints_alike else ["convolution"]

    def _coverage(self, U: float) -> float | None:
        """The probability that ±U really holds."""
        if self.reference == "convolution":
            return 2 * float(self.measurement.convolution.cdf(U)) - 1
        if sampled := self.outcomes.get("monte_carlo"):
            return sampled_probability(sampled.details["distribution_function"], -U, U)
        return None
