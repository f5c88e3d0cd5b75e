"""One Celery worker against two, each limited to one thread: python -m benchmarks.workers

They clear a batch of million-trial runs over Redis, on PostgreSQL. Each time is from the first run's start to the last
one's end, and is the median of three batches. It exits with 1 when two workers are not 1.7 times as fast as one.
"""

import os
import statistics
import sys
import time
from typing import Any

from django.db import transaction

from benchmarks import large_laboratory
from tests.support.services import RedisServer

RUNS = 300
LEAST_GAIN = 1.7
ONE_THREAD = {"PLATEAU_THREADS_PER_RUN": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def clear_batch(user: Any, size: int) -> float:
    from calculations.models import Run
    from calculations.runs import start_run
    from tests.support.budgets import micrometer

    with transaction.atomic():
        ids = [start_run(micrometer(monte_carlo={"trials": 10**6, "seed": seed}), user).pk for seed in range(size)]
    batch = Run.objects.filter(pk__in=ids)
    while batch.filter(state__in=Run.ACTIVE).exists():
        time.sleep(0.5)
    times = [moment for run in batch.filter(state="finished") for moment in (run.started_at, run.finished_at) if moment]
    if len(times) != 2 * size:
        raise SystemExit("A run failed.")
    return (max(times) - min(times)).total_seconds()


def main() -> int:
    redis = RedisServer()
    redis.start()
    try:
        with large_laboratory.opened(postgresql=True) as installation:
            from tests.support.users import make_user

            user, seconds = make_user("technician"), []
            for _ in range(2):
                installation.start_workers(REDIS_URL=redis.url, **ONE_THREAD)
                clear_batch(user, 10)  # a worker's first run loads the libraries
                seconds.append(statistics.median(clear_batch(user, RUNS) for _ in range(3)))
    finally:
        redis.stop()
    print(f"{RUNS} runs of the micrometer's budget, on {os.cpu_count()} cores\n")
    print("| Workers | Seconds | Runs a second | Speed-up |\n| ---: | ---: | ---: | ---: |")
    for workers, took in enumerate(seconds, 1):
        print(f"| {workers} | {took:.1f} | {RUNS / took:.1f} | {seconds[0] / took:.2f} |")
    return seconds[0] / seconds[1] < LEAST_GAIN


if __name__ == "__main__":
    sys.exit(main())
