"""How long 100,000 readings take to load, and an oversized workbook to be refused."""

import io
import random
import statistics
import time
import zipfile
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial

from calculations.tables import TableError, read_readings, write_xlsx

COUNT = 100_000
REPEATS = 5


def files() -> dict[str, bytes]:
    generator = random.Random(1)
    values = [round(generator.gauss(20, 0.01), 7) for _ in range(COUNT)]
    start = datetime(2026, 3, 4, tzinfo=UTC)
    logged = (f"{n},{start + timedelta(seconds=n):%Y-%m-%d %H:%M:%S},{v},V DC" for n, v in enumerate(values, 1))
    return {
        "text, one column": "\n".join(map(str, values)).encode(),
        "text, decimal commas and units, UTF-16": "\r\n".join(f"{v} mm" for v in values)
        .replace(".", ",")
        .encode("utf-16"),
        "CSV with a counter, time stamps and a unit column": "\n".join(["No,Time,Reading,Unit", *logged]).encode(),
        "xlsx with a counter": write_xlsx(["No", "Reading"], enumerate(values, 1)),
    }


def oversized_workbook() -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/workbook.xml", "w") as part:
        for _ in range(1024):
            part.write(b" " * 2**20)
    return stream.getvalue()


def load(data: bytes) -> None:
    readings = read_readings(data)
    if readings.n != COUNT or abs(readings.mean - 20) > 0.001:
        raise SystemExit(f"Misread: n = {readings.n}, mean = {readings.mean}")


def refuse(data: bytes) -> None:
    try:
        read_readings(data)
    except TableError:
        return
    raise SystemExit("The oversized workbook was not refused")


def median_seconds(work: Callable[[], None]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    print(f"| {COUNT:,} readings, with their mean and s | size | median of {REPEATS} |\n| --- | ---: | ---: |")
    for name, data in files().items():
        print(f"| {name} | {len(data) / 1e6:.1f} MB | {median_seconds(partial(load, data)):.2f} s |")
    data = oversized_workbook()
    seconds = median_seconds(partial(refuse, data))
    print(f"| refusing a workbook that unpacks to 1 GB | {len(data) / 1e6:.1f} MB | {1000 * seconds:.1f} ms |")


if __name__ == "__main__":
    main()
