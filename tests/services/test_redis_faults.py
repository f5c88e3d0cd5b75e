"""Redis frozen, down, forgetful and repetitive, behind a real server with a real worker."""

import signal
import time

import redis
from django.urls import reverse

from calculations.models import Run
from calculations.runs import start_run
from tests.support.budgets import approved_budget, micrometer
from tests.support.calibrations import draft_calibration
from tests.support.certificates import at, one_input
from tests.support.processes import IMPATIENT, Visitor
from tests.support.runs import wait_for_run
from tests.support.services import wait_until


def test_pages_answer_and_runs_wait_while_redis_is_away(laboratory, redis_server, technician, reviewer):
    sampled = one_input(method="monte_carlo", monte_carlo={"trials": 10_000})
    revision = approved_budget(technician, reviewer, sampled)
    calibration = draft_calibration(technician, reviewer, [at(str(n)) for n in range(100)], revision=revision)
    Run.objects.filter(state="queued").update(state="cancelled")
    waiting = Run.objects.filter(state="queued")
    laboratory.environment |= IMPATIENT | {"REDIS_URL": redis_server.url}
    worker = laboratory.start("plateau", "worker")
    server = laboratory.serve()
    worker.wait_for("ready for runs")
    visitor = Visitor(server.port, technician)
    page = reverse("calibrations:detail", args=[calibration.pk])
    assert visitor.get(page).status == 200

    def promptly(ask, path):
        started = time.monotonic()
        answer = ask(path)
        assert time.monotonic() - started < 3
        return answer

    redis_server.process.send_signal(signal.SIGSTOP)
    assert promptly(visitor.post, reverse("calibrations:run", args=[calibration.pk])).status == 302
    wait_until(lambda: waiting.filter(waiting_reason__contains="Redis").count() == 100, "the runs to say why they wait")
    assert "(Redis) does not answer" in promptly(visitor.get, page).text
    redis_server.process.send_signal(signal.SIGCONT)
    wait_until(lambda: Run.objects.filter(state="finished").count() == 101, "the runs to finish")
    assert not Run.objects.exclude(waiting_reason="").exists()

    with redis.Redis.from_url(redis_server.url) as broker:  # a message still in hand would take the next run
        wait_until(lambda: not broker.exists("plateau", "unacked"), "the worker to fall idle")
    redis_server.stop()
    run = start_run(micrometer(), technician)
    wait_for_run(run, lambda run: "Redis" in run.waiting_reason)
    assert promptly(visitor.get, page).status == 200
    redis_server.start()
    wait_for_run(run, "finished")
    assert "Redis does not answer" in (laboratory.folder / "plateau.log").read_text(encoding="utf-8")


def test_a_lost_message_is_sent_again_and_a_doubled_one_changes_nothing(laboratory, redis_server, technician):
    laboratory.environment |= IMPATIENT | {"REDIS_URL": redis_server.url}
    run = start_run(micrometer(), technician)
    laboratory.serve()
    with redis.Redis.from_url(redis_server.url) as broker:
        wait_for_run(run, lambda run: "No worker" in run.waiting_reason)
        assert broker.llen("plateau") == 1  # however many sweeps there have been

        broker.flushall()
        message = wait_until(lambda: broker.lindex("plateau", 0), "the message to be sent again")
        broker.lpush("plateau", message)
        laboratory.start_workers(processes=2)
        wait_for_run(run, "finished")
        finished = Run.objects.values().get()

        broker.lpush("plateau", message)
        wait_until(lambda: not broker.exists("plateau", "unacked"), "the copies to be dealt with")

    assert Run.objects.values().get() == finished
    assert run.attempts == 1
