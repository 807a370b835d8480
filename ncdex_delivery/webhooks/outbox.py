"""What is to be sent, and when. The database holds all of it, so a sender may die at any point."""

import json
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef

from ncdex_delivery import clock
from ncdex_delivery.accounts import events
from ncdex_delivery.accounts.models import Event
from ncdex_delivery.db.locks import lock
from ncdex_delivery.webhooks.models import Attempt, Message, Webhook
from ncdex_delivery.webhooks.posting import Post, Reply

MINUTE = 60
HOUR = 3600
# Seconds before each new try of a message: about three days in all.
RETRIES = (5, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 24 * HOUR, 30 * HOUR)
# Seconds that the whole webhook rests after so many failures in a row, however much is waiting.
RESTS = (0, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE)
CLAIM = timedelta(seconds=90)  # longer than any one attempt
TELL_AFTER = timedelta(hours=1)
PAUSE_AFTER = timedelta(days=5)
KEPT = timedelta(days=30)
AT_ONCE = 1000
GONE = 410


def _active() -> Any:
    return Webhook.objects.filter(status=Webhook.Status.ACTIVE, organisation__active=True)


def _sendable() -> Any:
    return Message.objects.filter(status=Message.Status.WAITING, send_at__lte=clock.now())


def locked(pk: int) -> Webhook | None:
    lock("webhook", pk)
    found: Webhook | None = Webhook.objects.select_related("organisation").filter(pk=pk).first()
    return found


def events_of(webhook: Webhook) -> Any:
    return Event.objects.filter(organisation=events.reader_of(webhook.organisation))


def queue_new_events() -> None:
    if not _active().exists():
        return
    events.place_new_events()
    last = events.last_position()
    for pk in list(_active().filter(position__lt=last).values_list("pk", flat=True)):
        _queue(pk, last)


@transaction.atomic
def _queue(pk: int, last: int) -> None:
    if (webhook := locked(pk)) is None or webhook.position >= last:
        return
    unread = events_of(webhook).filter(position__gt=webhook.position, position__lte=last)
    found = list(unread.order_by("position").only("kind", "position")[:AT_ONCE])
    Message.objects.bulk_create(
        (Message(webhook=webhook, event=event) for event in found if webhook.wants(event.kind)),
        ignore_conflicts=True,  # a replay goes over them again
    )
    webhook.position = found[-1].position if len(found) == AT_ONCE else last
    webhook.save(update_fields=["position"])


def due() -> Any:
    now = clock.now()
    waiting = Exists(_sendable().filter(webhook=OuterRef("pk")))
    return _active().filter(waiting, rests_until__lte=now, busy_until__lte=now)


def claim(pk: int, sender: str) -> bool:
    now = clock.now()
    free = Webhook.objects.filter(pk=pk, busy_until__lte=now)
    return bool(free.update(sender=sender, busy_until=now + CLAIM))


def body_of(message: Message) -> str:
    event = message.event
    sent = {
        "type": message.kind,
        "timestamp": (event.at if event else message.queued_at).astimezone(clock.IST).isoformat(),
        "id": event.pk if event else None,
        "data": event.data if event else {"webhook": message.webhook_id},
    }
    return json.dumps(sent)


@transaction.atomic
def take_next(pk: int, sender: str) -> tuple[int, Post] | None:
    """The next message's id and what to send, with the claim renewed; or else it is given up."""
    webhook = locked(pk)
    now = clock.now()
    if webhook is None or webhook.sender != sender:
        return None
    message = None
    if _active().filter(pk=pk, rests_until__lte=now).exists():
        waiting = _sendable().filter(webhook=webhook).select_related("event")
        message = waiting.order_by("send_at", "pk").first()
    webhook.busy_until = now + CLAIM if message else now
    webhook.save(update_fields=["busy_until"])
    if message is None:
        return None
    post = Post(webhook.url, message.webhook_id_header, body_of(message), webhook.secrets())
    return message.pk, post


@transaction.atomic
def record(pk: int, message_id: int, reply: Reply) -> None:
    webhook = locked(pk)
    message = Message.objects.filter(pk=message_id).first()
    if webhook is None or message is None:
        return  # it was removed meanwhile
    Attempt.objects.create(
        message=message,
        http_status=reply.status,
        outcome=reply.outcome[:300],
        milliseconds=reply.milliseconds,
    )
    if reply.delivered:
        message.status = Message.Status.DELIVERED
        message.send_at = clock.now()
        webhook.failures = 0
        webhook.failing_since = None
        webhook.told_of_failing = False
    elif message.event_id is None:
        message.status = Message.Status.FAILED  # a test is tried once, and holds nothing up
    else:
        _back_off(webhook, message, reply)
    message.save()
    webhook.save()


def _back_off(webhook: Webhook, message: Message, reply: Reply) -> None:
    now = clock.now()
    given_up = message.failures >= len(RETRIES)
    if given_up:
        message.status = Message.Status.FAILED
    else:
        message.send_at = now + timedelta(seconds=RETRIES[message.failures])
    message.failures += 1
    rest = max(RESTS[min(webhook.failures, len(RESTS) - 1)], min(reply.wait_seconds, HOUR))
    webhook.failures += 1
    webhook.rests_until = now + timedelta(seconds=rest)
    webhook.failing_since = webhook.failing_since or now
    lasted = now - webhook.failing_since
    told = [events.reader_of(webhook.organisation)]
    if webhook.status != Webhook.Status.ACTIVE:
        return
    if reply.status == GONE or lasted >= PAUSE_AFTER:
        webhook.status = Webhook.Status.PAUSED
        webhook.remark = "It answered 410 Gone." if reply.status == GONE else "It failed for days."
        events.announce("webhook.paused", told, webhook=webhook.pk)
    elif (given_up or lasted >= TELL_AFTER) and not webhook.told_of_failing:
        webhook.told_of_failing = True
        # A receiver that refuses this very kind must not be sent it for ever.
        if message.kind != "webhook.failing":
            events.announce("webhook.failing", told, webhook=webhook.pk)


def forget_old() -> None:
    old = Message.objects.filter(status=Message.Status.DELIVERED, send_at__lt=clock.now() - KEPT)
    if ids := list(old.values_list("pk", flat=True)[:AT_ONCE]):
        old.filter(pk__in=ids).delete()
