"""The convolution's error in U against closed forms and quadrature: python -m benchmarks.convolution_accuracy"""

import math
import sys

from benchmarks.convolution_references import families, true_error
from calculations.engine.propagation.convolution import Convolution

COLUMNS = {
    "p = 0.5 to 0.99": (0.5, 0.6827, 0.9, 0.95, 0.99),
    "p = 0.9973 to 0.9999": (0.9973, 0.999, 0.9999),
    "p = 0.999999": (0.999999,),
}


def main() -> int:
    print("Worst relative error of U, and in brackets the largest that the convolution itself estimated.\n")
    print(f"| sums | number | {' | '.join(COLUMNS)} |\n| --- | --- |{' --- |' * len(COLUMNS)}")
    understated = total = 0
    for family, sums in families().items():
        cells = []
        for probabilities in COLUMNS.values():
            errors, estimates = [], []
            for known in sums.values():
                convolution = Convolution(known.shapes)
                for p in probabilities:
                    U, estimate = convolution.half_width(p)
                    errors.append(true_error(known, p, U, estimate) / U)
                    estimates.append(estimate / U)
            understated += errors.count(math.inf)
            total += len(errors)
            cells.append(f"{max(errors):.0e} ({max(estimates):.0e})")
        print(f"| {family} | {len(sums)} | {' | '.join(cells)} |")
    print(f"\nThe true error was larger than the estimate in {understated} of {total} results.")
    return int(understated > 0)


if __name__ == "__main__":
    sys.exit(main())
