"""How far each method's U is from the exact one, and whether Monte Carlo's standard errors are true.

python -m benchmarks.engine_accuracy. Everything is seeded, and no figure depends on the speed of the machine.
"""

import math
import random
import statistics
from collections import Counter, defaultdict
from typing import Any

from calculations.engine import evaluate
from calculations.engine.methods import METHODS
from calculations.engine.units.rounding import round_uncertainty

BUDGETS = 600
SEEDS = 200
PROBABILITIES = (0.9, 0.95, 0.9545, 0.99)


def random_budget(generator: random.Random) -> dict[str, Any]:
    """Two to six inputs whose uncertainties span a factor of 30, with Student terms of 2 to 30 degrees of freedom."""
    inputs = []
    for index in range(generator.randint(2, 6)):
        kind = generator.choice(["normal", "student", "rectangular", "rectangular", "triangular", "trapezoidal"])
        entry: dict[str, Any] = {"symbol": f"x{index}", "distribution": kind, "sensitivity": 1}
        entry["standard_uncertainty"] = 30 ** generator.random()
        if kind == "student":
            entry["dof"] = generator.choice([2, 3, 4, 5, 9, 19, 30])
        if kind == "trapezoidal":
            entry["beta"] = generator.random()
        inputs.append(entry)
    return {"inputs": inputs, "coverage_probability": generator.choice(PROBABILITIES)}


def method_errors() -> None:
    generator = random.Random(1)
    errors: dict[str, list[float]] = defaultdict(list)
    agreeing: dict[str, int] = defaultdict(int)
    for _ in range(BUDGETS):
        budget = random_budget(generator)
        for name, result in evaluate(budget | {"monte_carlo": {"seed": generator.getrandbits(32)}}).methods.items():
            # k = 2 is meant for about 95 % only.
            meant = name != "fixed_k" or budget["coverage_probability"] == 0.9545
            if result.deviation is not None and name != "convolution" and meant:
                errors[name].append(100 * result.deviation)
                agreeing[name] += bool(result.agrees)
    print(f"Error of U against the convolution, on {BUDGETS} random linear budgets.\n")
    print("| method | budgets served | median size | lowest | highest | agrees |\n" + "| --- " * 6 + "|")
    for name in filter(errors.__contains__, METHODS):
        found = errors[name]
        spread = f"{statistics.median(map(abs, found)):.2f} % | {min(found):+.1f} % | {max(found):+.1f} %"
        print(f"| `{name}` | {len(found)} | {spread} | {100 * agreeing[name] / len(found):.0f} % |")


def printed_digits() -> None:
    print(f"\nBudgets of the {BUDGETS} in which a method prints another U than the convolution.\n")
    print("| rounding | `pn` | `pn` where it agrees | `auto` | `auto` reports `pn` |\n" + "| --- " * 5 + "|")
    for rounding in ("nearest", "up"):
        generator = random.Random(1)
        counts = Counter[str]()
        for _ in range(BUDGETS):
            evaluation = evaluate(random_budget(generator) | {"rounding": rounding}, ["pn", "convolution"])
            generator.getrandbits(32)  # keeps to the budgets of method_errors
            pn, reported = evaluation.methods["pn"], evaluation.reported
            assert reported is not None
            exact = round_uncertainty(evaluation.methods["convolution"].U or 0, rounding)
            is_off = round_uncertainty(pn.U or 0, rounding) != exact
            counts["pn"] += is_off
            counts["agreeing"] += is_off and bool(pn.agrees)
            counts["auto"] += f"{exact:f}" != reported.U
            counts["reported"] += reported.method == "pn"
        print(f"| `{rounding}` | {' | '.join(map(str, counts.values()))} |")


def ps_formula_errors() -> None:
    """Random budgets hardly ever meet its conditions, so it gets a grid over them."""
    found = []
    for dof in (3, 4, 5, 9, 19, 30, 100):
        for r in (1, 1.25, 1.5, 2, 3, 5, 7, 10):
            inputs = [
                {"symbol": "a", "distribution": "rectangular", "standard_uncertainty": r},
                {"symbol": "b", "distribution": "student", "standard_uncertainty": 1, "dof": dof},
            ]
            result = evaluate({"model": "a + b", "inputs": inputs}, ["ps_formula", "convolution"]).methods["ps_formula"]
            found.append(100 * (result.deviation or 0))
    print(f"\n`ps_formula`, r from 1 to 10 and ν from 3 to 100: {min(found):+.1f} % to {max(found):+.1f} %.")


def standard_errors() -> None:
    normal = {"symbol": "x", "distribution": "normal", "standard_uncertainty": 1}
    nearly_x = "x + 1e-12*x^3"  # for a linear model the shortest interval is not searched for
    models = {
        "normal": (nearly_x, normal),
        "Student, ν = 3": (nearly_x, normal | {"dof": 3}),
        "rectangular": (nearly_x, normal | {"distribution": "rectangular"}),
        "cube of a normal": ("x + x^3/10", normal),
        "log-normal": ("exp(x/2)", normal),
    }
    print(f"\nScatter over {SEEDS} seeds, divided by the stated standard error (10⁵ trials, p = 0.95).\n")
    print("| result | interval | low end | high end | U | stated as asymmetric |\n" + "| --- " * 6 + "|")
    for name, (model, entry) in models.items():
        for interval in ("symmetric", "shortest"):
            settings = [{"trials": 100_000, "seed": seed, "interval": interval} for seed in range(SEEDS)]
            runs = [evaluate({"model": model, "inputs": [entry], "monte_carlo": s}, ["monte_carlo"]) for s in settings]
            results = [run.methods["monte_carlo"] for run in runs]
            ratios = [
                statistics.stdev(getattr(result, figure) for result in results)
                / math.sqrt(statistics.fmean(result.details[f"se_{figure}"] ** 2 for result in results))
                for figure in ("low", "high", "U")
            ]
            asymmetric = sum(not run.reported.symmetric for run in runs if run.reported)
            print(f"| {name} | {interval} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} | {asymmetric} |")


if __name__ == "__main__":
    method_errors()
    printed_digits()
    ps_formula_errors()
    standard_errors()
