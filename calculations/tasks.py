"""Runs over Celery. A message says only "a run waits": the table says which, so a doubled or lost one is harmless."""

import logging
import multiprocessing
import time
from ctypes import c_bool

from celery import Celery, Task
from django.conf import settings
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError
from redis import RedisError

from calculations.runs import queue
from calculations.runs.attempt import execute_next

logger = logging.getLogger(__name__)

QUEUE = "plateau"
BROKER_ERRORS = (OperationalError, RedisError, OSError)

app = Celery("plateau")
app.conf.update(
    broker_url=settings.REDIS_URL,
    # Without these a frozen Redis holds a connection for ever.
    broker_transport_options={"socket_timeout": 2, "socket_connect_timeout": 2},
    broker_connection_max_retries=None,
    task_default_queue=QUEUE,
    task_ignore_result=True,
    # Together: a busy worker sets no message aside, so an idle one gets it.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    # A run stops itself at its limit. This ends the process if it does not.
    task_time_limit=settings.RUN_TIME_LIMIT_SECONDS + 60,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)

# Set by a worker that is asked to stop. Its pool processes inherit it, and hand their runs back.
stopping = multiprocessing.RawValue(c_bool, False)  # not an Event, whose lock a killed process could keep


@app.task(name="plateau.take_runs")  # type: ignore[untyped-decorator]
def take_runs() -> None:
    # A usual run takes little longer than a message and a new database connection do, so one message serves several.
    enough = time.monotonic() + 5
    while not stopping.value and time.monotonic() < enough and execute_next(lambda: stopping.value):
        pass


def send_wake_ups(task: Task, waiting: int) -> None:
    """Bring the messages in Redis up to the number of rows that wait. Raises one of BROKER_ERRORS."""
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        backlog = broker.default_channel.queue_declare(QUEUE).message_count
        for _message in range(waiting - backlog):
            task.apply_async(connection=broker, retry=False)


def sweep() -> None:
    """See that Redis holds a message for each queued run, or else note on the runs why they wait."""
    queue.requeue_abandoned()
    waiting = queue.queued().count()
    if not waiting:
        return
    no_redis = _("The message queue (Redis) does not answer. The run will start by itself when it is back.")
    no_worker = _("No worker is taking runs. The run will start when one does; ask your administrator.")
    try:
        send_wake_ups(take_runs, waiting)
    except BROKER_ERRORS as error:
        if queue.explain(queue.queued(), no_redis):
            logger.error("Runs are waiting, as Redis does not answer: %s", error)
        return
    if queue.is_stalled():
        if queue.explain(queue.queued(), no_worker):
            logger.error("Runs are waiting, and no worker takes them")
    else:
        queue.explain(queue.queued().filter(waiting_reason__in=[no_redis, no_worker]), "")
