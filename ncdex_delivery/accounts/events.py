"""The event feed.

Ids are handed out when a row is written, and transactions commit in any order, so a reader who
followed ids could pass one that appears later. A row therefore gets its place in the feed only
once it is committed, from one reader at a time.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F, Max

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER, Event, Organisation, User
from ncdex_delivery.db.bulk import batches, insert_rows
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable


class News(NamedTuple):
    kind: str
    organisations: Iterable[int | None]
    data: Mapping[str, Any]


def announce(kind: str, organisations: Iterable[int | None], **data: Any) -> None:
    """Tell these organisations, and the exchange."""
    announce_each([News(kind, organisations, data)])


def announce_each(news: Iterable[News]) -> None:
    rows = []
    for kind, organisations, data in news:
        plain = jsonable(data)
        rows += [(kind, plain, told) for told in dict.fromkeys([None, *organisations])]
    insert_rows(Event, ("kind", "data", "organisation"), rows, {"at": clock.now()})


def announce_to_all(kind: str, roles: Iterable[str], **data: Any) -> None:
    told = Organisation.objects.filter(role__in=set(roles) - {OFFICER})
    announce(kind, told.values_list("pk", flat=True), **data)


def reader_of(organisation: Organisation | None) -> int | None:
    """Whose rows it reads: the exchange's have no organisation."""
    if organisation is None:
        return 0
    return None if organisation.role == OFFICER else organisation.pk


def feed(user: User, after: int, limit: int) -> list[Event]:
    place_new_events()
    events = Event.objects.filter(organisation=reader_of(user.organisation), position__gt=after)
    return list(events.order_by("position")[:limit])


def last_position() -> int:
    return int(Event.objects.aggregate(last=Max("position", default=0))["last"])


def place_new_events() -> None:
    new = Event.objects.filter(position=None).order_by("id").values_list("id", flat=True)
    if not new.exists():
        return
    with transaction.atomic():
        lock("once", "events")
        for ids in batches(list(new)):
            shift = last_position() + 1 - ids[0]
            Event.objects.filter(id__in=ids).update(position=F("id") + shift)
