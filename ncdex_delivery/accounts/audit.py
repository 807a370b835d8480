"""The audit trail: hash chains of who changed what, when and why.

The caller holds the lock that guards the chain. Were it forgotten, the unique position would
still stop two entries from forking it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import AuditEntry, User
from ncdex_delivery.db import statements
from ncdex_delivery.db.bulk import batches, insert_rows
from ncdex_delivery.digests import digest, jsonable
from ncdex_delivery.errors import InputError

MAX_REASON = 6000


class Change(NamedTuple):
    action: str
    subject: str
    summary: str
    before: Mapping[str, Any]
    after: Mapping[str, Any]
    reason: str = ""


class Head(NamedTuple):
    position: int = 0
    hash: str = ""


# The ORM cannot ask for the last entry of each chain without reading all the others.
LAST_ENTRIES = """
    SELECT chain, position, hash FROM accounts_auditentry WHERE id IN (
        SELECT (
            SELECT id FROM accounts_auditentry WHERE chain = asked.column1
            ORDER BY position DESC LIMIT 1
        ) FROM (VALUES {}) AS asked
    )
"""


def heads(chains: Iterable[str]) -> dict[str, Head]:
    found = dict.fromkeys(chains, Head())
    for some in batches(list(found), 500):
        last_entries = statements.read(LAST_ENTRIES.format(", ".join(["(%s)"] * len(some))), some)
        found |= {chain: Head(*last) for chain, *last in last_entries}
    return found


def head(chain: str) -> Head:
    return heads([chain])[chain]


def change(
    action: str,
    subject: object,
    summary: str,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
) -> Change:
    """Values that did not change are left out."""
    old, new = jsonable([before or {}, after or {}])
    for key in old.keys() & new.keys():
        if old[key] == new[key]:
            del old[key], new[key]
    return Change(action, str(subject)[:200], summary, old, new, reason)


def record(
    user: User | None,
    chain: str,
    action: str,
    subject: object,
    summary: str,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
) -> None:
    """With no user, the system acted."""
    record_many(user, chain, [change(action, subject, summary, before, after, reason)])


def record_many(user: User | None, chain: str, changes: Iterable[Change]) -> None:
    record_each(user, [(chain, each) for each in changes])


def record_each(user: User | None, changes: Sequence[tuple[str, Change]]) -> None:
    """Each with its chain."""
    entries = Entries(user, {chain for chain, _ in changes})
    for chain, each in changes:
        entries.add(chain, each)
    entries.save()


class Entries:
    """New entries of these chains. Adding one makes no query, so another thread may do it."""

    def __init__(self, user: User | None, chains: Iterable[str]) -> None:
        self._ends = heads(chains)
        self._actor = user.username if user else "(system)"
        self._at = clock.now()
        self._stamp = jsonable(self._at)
        self._rows: list[tuple[Any, ...]] = []

    def add(self, chain: str, change: Change) -> None:
        """Its `before` and `after` must already be plain JSON."""
        last, previous = self._ends[chain]
        sealed = digest([previous, chain, last + 1, self._stamp, self._actor, *change])
        self._ends[chain] = Head(last + 1, sealed)
        self._rows.append((chain, last + 1, sealed, *change))

    def save(self) -> None:
        names = ("chain", "position", "hash", *Change._fields)
        insert_rows(AuditEntry, names, self._rows, {"at": self._at, "actor": self._actor})


def state_of(row: models.Model | None) -> dict[str, Any]:
    if row is None:
        return {}
    fields = (f for f in row._meta.fields if f.name not in ("id", "password", "last_login"))
    return {field.name: field.value_from_object(row) for field in fields}


def given(reason: str, field: str = "reason") -> str:
    """A reason that an act cannot go without."""
    if not reason.strip():
        raise InputError("Give a reason.", field)
    if len(reason) > MAX_REASON:
        raise InputError(f"A reason is limited to {MAX_REASON:,} characters.", field)
    return reason.strip()
