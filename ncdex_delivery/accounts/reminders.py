"""Working through the rows that someone has yet to be reminded of."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from ncdex_delivery.accounts.models import Reminder
from ncdex_delivery.db.locks import lock

REMINDED_AT_ONCE = 200  # in one transaction, so that no writer waits long


def not_reminded(kind: str, **fields: str) -> Any:
    """For a filter. `fields` name the row's own for a reminder's `day` and `amount`."""
    about = {name: OuterRef(field) for name, field in fields.items()}
    told = Reminder.objects.filter(kind=kind, row_id=OuterRef("pk"), member=OuterRef("member"))
    return ~Exists(told.filter(**about))


def note_reminder(kind: str, row: Any, **about: Any) -> None:
    said = {"member_id": row.member_id, **about}
    Reminder.objects.update_or_create(kind=kind, row_id=row.pk, defaults=said)


def tell_of_each(untold: QuerySet[Any], tell: Callable[[Any], None]) -> None:
    """`tell` must take its row out of `untold`, or this never ends.

    The rows are read again under the lock, so two workers never tell of the same one.
    """
    while untold.exists():
        with transaction.atomic():
            lock("once", "reminders")
            for row in untold[:REMINDED_AT_ONCE]:
                tell(row)
