"""The thread of each web process that sends mail. Workers send none, as they have no data folder."""

import logging
import threading
import time

from django.db import Error, connection

from uncertainty_app.mail import delivery, journal, outbox, reminders

logger = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 10
REMIND_EVERY_SECONDS = 300


def start() -> None:
    threading.Thread(target=_watch, name="mail", daemon=True).start()


def look(*, with_reminders: bool = True) -> None:
    server = delivery.sending_server()
    if server is None:
        return
    if with_reminders:
        reminders.queue_due(server)
    delivery.send_waiting()
    if with_reminders:
        journal.copy_to_backups()


def _watch() -> None:
    remind_at, is_woken = 0.0, False
    while True:
        outbox.has_news.clear()
        with_reminders = is_woken or time.monotonic() >= remind_at
        if with_reminders:
            remind_at = time.monotonic() + REMIND_EVERY_SECONDS
        try:
            look(with_reminders=with_reminders)
        except Error as error:
            logger.warning("Mail is held up, as the database cannot be used: %s", error)
        except Exception:
            logger.exception("Mail is held up; trying again shortly")
        finally:
            connection.close()
        is_woken = outbox.has_news.wait(LOOK_EVERY_SECONDS)
