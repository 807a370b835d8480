"""The event feed.

Ids are handed out when a row is written, and transactions commit in any order, so a reader who
followed ids could pass one that appears later. A row therefore gets its place in the feed only
once it is committed, from one reader at a time.
"""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import F, Max

from ncdex_delivery.accounts.models import OFFICER, Event, User
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable


def announce(kind: str, organisations: Iterable[int | None], **data: Any) -> None:
    """Tell these organisations, and the exchange."""
    data = jsonable(data)
    Event.objects.bulk_create(
        Event(organisation_id=told, kind=kind, data=data)
        for told in dict.fromkeys([None, *organisations])
    )


def feed(user: User, after: int, limit: int) -> list[Event]:
    _place_new_events()
    reader = None if user.role == OFFICER else user.organisation_id or 0
    events = Event.objects.filter(organisation=reader, position__gt=after)
    return list(events.order_by("position")[:limit])


def _place_new_events() -> None:
    new = Event.objects.filter(position=None).order_by("id").values_list("id", flat=True)
    if not new.exists():
        return
    with transaction.atomic():
        lock("once", "events")
        for ids in batches(list(new)):
            last = Event.objects.aggregate(last=Max("position", default=0))["last"]
            Event.objects.filter(id__in=ids).update(position=F("id") + (last + 1 - ids[0]))
