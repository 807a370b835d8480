"""The audit trail: hash chains of who changed what, when and why.

The caller holds the lock that guards the chain. Were it forgotten, the unique position would
still stop two entries from forking it.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import AuditEntry, User
from ncdex_delivery.db.bulk import insert_rows
from ncdex_delivery.db.prepared import first, prepared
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


@prepared
def _last(chain: str) -> Any:
    newest = AuditEntry.objects.filter(chain=chain).order_by("-position")
    return newest.values_list("position", "hash")[:1]


def head(chain: str) -> Head:
    return Head(*first(_last(chain)) or ())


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
    """With no user, the system acted. Values that did not change are left out."""
    old, new = jsonable(before or {}), jsonable(after or {})
    same = {key for key in old.keys() & new.keys() if old[key] == new[key]}
    old, new = ({k: v for k, v in side.items() if k not in same} for side in (old, new))
    record_many(user, chain, [Change(action, str(subject)[:200], summary, old, new, reason)])


def record_many(user: User | None, chain: str, changes: Iterable[Change]) -> None:
    """`before` and `after` must already be plain JSON."""
    position, previous = head(chain)
    actor, at = user.username if user else "(system)", clock.now()
    stamp, rows = jsonable(at), []
    for change in changes:
        position += 1
        previous = digest([previous, chain, position, stamp, actor, *change])
        rows.append((position, *change, previous))
    insert_rows(
        AuditEntry,
        ("position", *Change._fields, "hash"),
        rows,
        {"chain": chain, "at": at, "actor": actor},
    )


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
