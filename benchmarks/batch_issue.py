"""Twenty callipers, issued in one action on a real server: python -m benchmarks.batch_issue

The server is new and has made no PDF yet. The time runs from the press of "Issue" until the page that polls says that
all are issued. It exits with 1 when that takes 20 s or more. The processor time is the server's and its renderers'.
"""

import sys
import time
from pathlib import Path

from django.conf import settings
from django.urls import reverse

from benchmarks.micrometer import laboratory

COUNT = 20
LIMIT_SECONDS = 20
TICKS_A_SECOND = 100


def processor_seconds(processes: list[int]) -> float:
    fields = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in processes]
    return sum(int(one[11]) + int(one[12]) for one in fields) / TICKS_A_SECOND


def measure() -> float:
    from tests.support.batches import calliper_laboratory, callipers, see, submitted
    from tests.support.certificates import text_of
    from tests.support.jobs import make_job
    from tests.support.processes import Installation, Visitor
    from tests.support.users import make_user
    from uncertainty_app.certificates.models import Certificate

    technician, reviewer = make_user("technician"), make_user("reviewer")
    calliper_laboratory(technician, reviewer)
    instruments = callipers(technician, COUNT)
    job = make_job(technician, instruments)
    for calibration in submitted(technician, instruments):
        see(reviewer, calibration)

    with Installation(settings.DATA_DIR) as installation:
        server = installation.serve()
        visitor = Visitor(server.port, reviewer)
        before, start = processor_seconds([server.popen.pid]), time.perf_counter()
        progress = visitor.post(reverse("batches:issue", query={"job": job.pk})).headers["Location"]
        while "HX-Refresh" not in visitor.get(progress, {"HX-Request": "true"}).headers:
            time.sleep(1)  # as the page does
        seconds = time.perf_counter() - start
        of_server, of_renderers = processor_seconds([server.popen.pid]) - before, processor_seconds(server.renderers())
        installation.kill_processes()
        installation.processes.clear()  # so that the server's output is not printed

    issued = list(Certificate.objects.order_by("pk"))
    assert [one.number for one in issued] == [f"C-{number}" for number in range(1, COUNT + 1)]
    assert all(item.serial_number in text_of(one.pdf) for item, one in zip(instruments, issued, strict=True))
    print("| certificates | wall time, s | processor time of the server, s | of its renderers, s |")
    print("| ---: | ---: | ---: | ---: |")
    print(f"| {COUNT} | {seconds:.1f} | {of_server:.1f} | {of_renderers:.1f} |")
    return seconds


if __name__ == "__main__":
    with laboratory():
        taken = measure()
    sys.exit(0 if taken < LIMIT_SECONDS else 1)
