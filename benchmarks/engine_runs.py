"""The background runs of a hundred nonlinear points, on the embedded server's threads: python -m benchmarks.engine_runs

Each is a run of every method, with a million trials, on SQLite. It exits with 1 when they take over 5 s.
"""

import sys
import time
from typing import Any

from benchmarks.micrometer import laboratory

POINTS = 100
LIMIT_SECONDS = 5


def current_over_a_shunt(point: int) -> dict[str, Any]:
    return {
        "model": "e = I - V/R*(1 + a*t)",
        "unit": "A",
        "inputs": [
            {"symbol": "I", "unit": "A", "readings": [f"{point}.00{digit}" for digit in (1, 2, point % 9, 2, 3)]},
            {"symbol": "V", "unit": "V", "distribution": "normal", "value": point, "standard_uncertainty": 1e-3},
            {"symbol": "R", "unit": "Ω", "distribution": "rectangular", "value": 1, "half_width": 1e-3},
            {"symbol": "a", "distribution": "normal", "value": 1e-4, "standard_uncertainty": 1e-5},
            {"symbol": "t", "distribution": "rectangular", "half_width": 2},
        ],
    }


def main() -> int:
    with laboratory() as user:
        from calculations.models import Run
        from calculations.runs import dispatch, start_run

        wall, processor = time.perf_counter(), time.process_time()
        runs = Run.objects.filter(pk__in=[start_run(current_over_a_shunt(i + 1), user).pk for i in range(POINTS)])
        dispatch.start()
        try:
            while runs.filter(state__in=Run.ACTIVE).exists():
                time.sleep(0.1)
        finally:
            dispatch.stop()
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        if runs.exclude(state=Run.State.FINISHED).exists():
            raise SystemExit("A run failed.")
    print(f"{POINTS} runs took {wall:.1f} s, and {processor:.1f} s of processor time.")
    return int(wall > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
