"""Working through the rows that someone has yet to be reminded of."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from ncdex_delivery.accounts.events import REMINDED_AT_ONCE
from ncdex_delivery.db.locks import lock


def tell_of_each(untold: QuerySet[Any], tell: Callable[[Any], None]) -> None:
    """`tell` must take its row out of `untold`, or this never ends.

    The rows are read again under the lock, so two workers never tell of the same one.
    """
    while untold.exists():
        with transaction.atomic():
            lock("once", "reminders")
            for row in untold[:REMINDED_AT_ONCE]:
                tell(row)
