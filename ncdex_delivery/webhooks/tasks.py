"""Each webhook is sent from a thread of its own, so a slow one holds no worker and no other."""

import logging
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from ncdex_delivery.celery import app
from ncdex_delivery.webhooks import outbox, posting

log = logging.getLogger(__name__)
_connections = threading.Semaphore(4)


@app.task(title="Send webhooks", never_in_request=True)
def sweep() -> None:
    outbox.queue_new_events()
    for pk in list(outbox.due().values_list("pk", flat=True)):
        if outbox.claim(pk, sender := secrets.token_hex(16)):
            threading.Thread(
                target=_send_all, args=(pk, sender), name="webhook", daemon=True
            ).start()
    outbox.forget_old()


@contextmanager
def _database() -> Iterator[None]:
    """However many receivers are being waited for, they hold no connection."""
    with _connections:
        try:
            yield
        finally:
            connection.close()


def _send_all(pk: int, sender: str) -> None:
    try:
        with _database():
            taken = outbox.take_next(pk, sender)
        while taken:
            message_id, post = taken
            reply = posting.send(post)
            with _database():
                outbox.record(pk, message_id, reply)
                taken = outbox.take_next(pk, sender)
    except Exception:
        log.exception("Sending to webhook %s stopped, and goes on once its claim runs out", pk)
