"""Turning new events into notices."""

import logging
from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from typing import Any

from django.conf import settings
from django.db import DatabaseError, transaction
from django.utils.module_loading import import_string

from ncdex_delivery import clock
from ncdex_delivery.accounts import events
from ncdex_delivery.accounts.models import OFFICER, Event
from ncdex_delivery.db.locks import lock
from ncdex_delivery.notices.models import Line, Notice, Progress
from ncdex_delivery.notices.wording import TOLD, Said, Wording

log = logging.getLogger(__name__)
AT_ONCE = 500
TOGETHER = timedelta(minutes=2)  # a longer gap starts another notice
NEWS = timedelta(days=7)  # so that an upgrade does not tell all of history
KEPT = timedelta(days=180)


@cache
def wordings() -> dict[str, Wording]:
    tables = map(import_string, settings.NOTICE_WORDINGS)
    return {kind: wording for table in tables for kind, wording in table.items()}


def _position() -> int:
    return Progress.objects.values_list("position", flat=True).first() or 0


def gather() -> None:
    events.place_new_events()
    last = events.last_position()
    while (start := _position()) < last:
        unread = Event.objects.filter(
            position__gt=start, position__lte=last, kind__in=wordings(), at__gte=clock.now() - NEWS
        )
        found: list[Any] = list(
            unread.select_related("organisation").order_by("position")[:AT_ONCE]
        )
        # Worded first, so that the transaction is short.
        worded = [(event, said) for event in found if (said := _word(event))]
        _save(worded, start, found[-1].position if len(found) == AT_ONCE else last)


def _word(event: Event) -> Said | None:
    role = event.organisation.role if event.organisation else OFFICER
    try:
        said = wordings()[event.kind](event, role)
    except DatabaseError:
        raise
    except Exception:  # one event must not hold up everybody's notices for ever
        log.exception("Event %s could not be put into words", event.pk)
        return None
    return said if said and role in TOLD[said.topic] else None


@transaction.atomic
def _save(worded: Sequence[tuple[Event, Said]], start: int, end: int) -> None:
    lock("once", "notices")
    if _position() != start:
        return  # another worker got there first
    Progress.objects.update_or_create(pk=1, defaults={"position": end})
    latest: dict[tuple[int | None, str], Notice] = {}
    lines = []
    for event, said in worded:
        key = event.organisation_id, said.topic
        notice = _notice_for(event, said.topic, latest.get(key))
        latest[key] = notice
        notice.count += 1
        notice.last_at = max(notice.last_at, event.at)
        lines.append(Line(notice=notice, at=event.at, text=said.text, url=said.url))
    for line in Line.objects.bulk_create(lines):
        line.notice.last_line = line.pk
    Notice.objects.bulk_update({line.notice for line in lines}, ["count", "last_at", "last_line"])


def _notice_for(event: Event, topic: str, known: Notice | None) -> Notice:
    about = {"organisation_id": event.organisation_id, "topic": topic}
    recent = Notice.objects.filter(**about, last_at__gte=event.at - TOGETHER)
    notice = known or recent.order_by("last_line").last()
    if notice is None or not notice.first_at - TOGETHER <= event.at <= notice.last_at + TOGETHER:
        notice = Notice.objects.create(**about, first_at=event.at, last_at=event.at)
    return notice


def forget_old() -> None:
    old = Notice.objects.filter(last_at__lt=clock.now() - KEPT)
    if ids := list(old.values_list("pk", flat=True)[:AT_ONCE]):
        Notice.objects.filter(pk__in=ids).delete()
