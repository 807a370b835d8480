"""Starting background work.

The database says what is still to do, and the sweeps queue it again. So a task takes an id, and
may be lost or run twice without harm.
"""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial

from django.conf import settings
from django.db import close_old_connections, transaction
from django.utils.module_loading import import_string

from ncdex_delivery import clock
from ncdex_delivery.celery import app

log = logging.getLogger(__name__)
BROKER_PAUSE_SECONDS = 5
# One thread for each kind of task, so that a long import never holds up the reports.
_lanes: dict[str, ThreadPoolExecutor] | None = None
_waiting: set[tuple[str, tuple[int, ...]]] = set()
_broker_down_until = 0.0


def enqueue(task: str, *ids: int) -> None:
    """Run a task, named by its dotted path, once the present transaction commits."""
    transaction.on_commit(partial(_start, task, ids))


def overdue_before() -> datetime:
    return clock.now() - timedelta(seconds=settings.JOB_PATIENCE_SECONDS)


def work_in_threads() -> None:
    """Stand in for the workers and for beat, in a server that has no Redis."""
    global _lanes
    _lanes = {}

    def beat() -> None:
        while True:
            for task in settings.SWEEPS:
                _start(task, ())
            time.sleep(settings.SWEEP_SECONDS)

    threading.Thread(target=beat, daemon=True).start()


def _start(task: str, ids: tuple[int, ...]) -> None:
    if settings.REDIS_URL:
        _send(task, ids)
    elif _lanes is None:
        _run(task, ids)
    elif (task, ids) not in _waiting:
        _waiting.add((task, ids))
        _lanes.setdefault(task, ThreadPoolExecutor(1)).submit(_run_in_lane, task, ids)


def _send(task: str, ids: tuple[int, ...]) -> None:
    global _broker_down_until
    if time.monotonic() < _broker_down_until:
        return
    # Workers wait for Redis for ever; a user's request must not.
    impatient = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}
    try:
        with app.connection_for_write(transport_options=impatient) as connection:
            app.send_task(task, ids, connection=connection, retry=False)
    except Exception as error:
        _broker_down_until = time.monotonic() + BROKER_PAUSE_SECONDS
        log.warning("%s%s was not queued, and waits for the sweep: %s", task, ids, error)


def _run(task: str, ids: tuple[int, ...]) -> None:
    # The user's change is committed, so a failure here must not look like its failure.
    try:
        import_string(task)(*ids)
    except Exception:
        if getattr(settings, "JOBS_RAISE", False):
            raise
        log.exception("%s%s failed, and waits for the sweep", task, ids)


def _run_in_lane(task: str, ids: tuple[int, ...]) -> None:
    _waiting.discard((task, ids))
    close_old_connections()
    _run(task, ids)
