"""The one way to take a lock. It lasts until the transaction ends."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from ncdex_delivery.db import statements

# A transaction takes its locks in this order, so two can never wait for each other.
ORDER = (
    "request",
    "import",
    "rules",
    "defaults",
    "contract",
    "warehouse",
    "lab",
    "webhook",
    "accounts",
    "once",
)


def lock(kind: str, *keys: int | str) -> None:
    """With no key, lock the kind as a whole."""
    if not connection.in_atomic_block:
        raise RuntimeError("a lock outside a transaction would guard nothing")
    if connection.vendor != "postgresql":
        return  # SQLite's writers already take turns, from BEGIN IMMEDIATE
    numbers = {key if isinstance(key, int) else zlib.crc32(key.encode()) for key in keys or [0]}
    for number in sorted({number % 2**31 for number in numbers}):
        statements.read("SELECT pg_advisory_xact_lock(%s, %s)", [ORDER.index(kind), number])


@contextmanager
def working_on(job: str) -> Iterator[bool]:
    """Whether nobody else is at this job. The claim outlasts transactions, and dies with a worker.

    It only saves doing long work twice; `lock` is what keeps the result right.
    """
    if connection.vendor != "postgresql":
        yield True
        return
    key = [zlib.crc32(job.encode())]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s::bigint)", key)
        alone = cursor.fetchone()[0]
        try:
            yield alone
        finally:
            if alone:
                cursor.execute("SELECT pg_advisory_unlock(%s::bigint)", key)
