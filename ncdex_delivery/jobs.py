"""Starting background work.

The database says what is still to do, and the sweeps queue it again. So a task takes an id, and
may be lost or run twice without harm. One that fails is recorded, and rests longer each time.
"""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from celery import Task
from django.conf import settings
from django.db import close_old_connections, transaction
from django.utils.module_loading import import_string

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import FailedJob
from ncdex_delivery.celery import app
from ncdex_delivery.errors import InputError, Refused

log = logging.getLogger(__name__)
BROKER_PAUSE_SECONDS = 5
LONGEST_REST = timedelta(hours=1)
MOST_CAUSE = 1000
# One thread for each kind of task, so that a long import never holds up the reports.
_lanes: dict[str, ThreadPoolExecutor] = {}
_all_in_lanes = False
_waiting: set[tuple[str, tuple[int, ...]]] = set()
_broker_down_until = 0.0
_this_thread = threading.local()


class Job(Task):
    """The base of every task, in a worker or not. `@app.task` may set these three."""

    title = ""  # what officers read, with {} for the row of `model` that the first id names
    model: Any = None
    never_in_request = False  # it waits on another server

    def __call__(self, *ids: int, **named: int) -> Any:
        arguments = (*ids, *named.values())
        try:
            result = self.run(*ids, **named)
        except Exception as error:
            self._record(arguments, error)
            raise
        forget_failures(self.name, *arguments)
        return result

    def _title(self, ids: tuple[int, ...]) -> str:
        row = self.model.objects.filter(pk=ids[0]).first() if self.model else None
        return self.title.format(row) or f"{self.name} {_key(ids)}".strip()

    @transaction.atomic
    def _record(self, ids: tuple[int, ...], error: Exception) -> None:
        failed, _ = FailedJob.objects.select_for_update().get_or_create(
            task=self.name, ids=_key(ids), defaults={"title": self._title(ids)}
        )
        cause = f"{type(error).__name__}: {error}"[:MOST_CAUSE]
        # It may quote the very text that the job, or a database, could not take.
        failed.cause = cause.replace("\0", " ").encode(errors="backslashreplace").decode()
        failed.failures += 1
        rest = _patience() * 2 ** min(failed.failures - 1, 12)
        failed.retry_at = clock.now() + min(rest, LONGEST_REST)
        failed.save()


def _key(ids: tuple[int, ...]) -> str:
    return ",".join(map(str, ids))


def _patience() -> timedelta:
    return timedelta(seconds=settings.JOB_PATIENCE_SECONDS)


def enqueue(task: str, *ids: int) -> None:
    """Run a task, named by its dotted path, once the present transaction commits."""
    transaction.on_commit(partial(_start, task, ids))


def enqueue_unless_resting(task: str, *ids: int) -> None:
    """For sweeps. A job that failed is queued once its rest is over, by whichever comes first."""
    failed = FailedJob.objects.filter(task=task, ids=_key(ids))
    now = clock.now()
    if not failed.exists() or failed.filter(retry_at__lte=now).update(retry_at=now + _patience()):
        enqueue(task, *ids)


def retry_rested() -> None:
    for failed in FailedJob.objects.filter(retry_at__lte=clock.now()):
        enqueue_unless_resting(failed.task, *failed.arguments)


def forget_failures(task: str, *ids: int) -> None:
    failed = FailedJob.objects.filter(task=task, ids=_key(ids))
    if failed.exists():  # on SQLite, even deleting nothing would wait for other writers
        failed.delete()


def overdue_before() -> datetime:
    return clock.now() - _patience()


def work_in_threads() -> None:
    """Stand in for the workers and for beat, in a server that has no Redis."""
    global _all_in_lanes
    _all_in_lanes = True

    def beat(task: str, seconds: int) -> None:
        while True:
            _start(task, ())
            time.sleep(seconds)

    for sweep in settings.SWEEPS.items():
        threading.Thread(target=beat, args=sweep, daemon=True).start()


def _start(task: str, ids: tuple[int, ...]) -> None:
    if settings.REDIS_URL:
        _send(task, ids)
    elif not (_all_in_lanes or getattr(import_string(task), "never_in_request", False)):
        _run(task, ids)
    elif (task, ids) not in _waiting:
        _waiting.add((task, ids))
        _lanes.setdefault(task, ThreadPoolExecutor(1)).submit(_run_in_lane, task, ids)


def _broker() -> Any:
    """Kept, as connecting takes longer than queuing, and a batch queues a job for each lot."""
    if not hasattr(_this_thread, "broker"):
        # Workers wait for Redis for ever; a user's request must not.
        impatient = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}
        _this_thread.broker = app.connection_for_write(transport_options=impatient)
    return _this_thread.broker


def _send(task: str, ids: tuple[int, ...]) -> None:
    global _broker_down_until
    if time.monotonic() < _broker_down_until:
        return
    try:
        app.send_task(task, ids, connection=_broker(), retry=False)
    except Exception as error:
        vars(_this_thread).clear()
        _broker_down_until = time.monotonic() + BROKER_PAUSE_SECONDS
        log.warning("%s%s was not queued, and waits for the sweep: %s", task, ids, error)


def _run(task: str, ids: tuple[int, ...]) -> None:
    # The user's change is committed, so a failure here must not look like its failure.
    try:
        import_string(task)(*ids)
    except Exception as error:
        if getattr(settings, "JOBS_RAISE", False):
            raise
        foreseen = isinstance(error, InputError | Refused)
        log.error(
            "%s%s failed, and waits for the sweep: %s", task, ids, error, exc_info=not foreseen
        )


def _run_in_lane(task: str, ids: tuple[int, ...]) -> None:
    _waiting.discard((task, ids))
    close_old_connections()
    try:
        _run(task, ids)
    finally:
        close_old_connections()
