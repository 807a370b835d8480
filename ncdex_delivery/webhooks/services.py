"""What owners and officers do to a webhook."""

import base64
import secrets
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from difflib import get_close_matches
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Min
from django.http import Http404

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import audit, event_kinds, events
from ncdex_delivery.accounts.models import EVERYONE, OFFICER, User
from ncdex_delivery.accounts.services import CHAIN, note
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.webhooks import addresses, outbox
from ncdex_delivery.webhooks.models import Message, Webhook

Status = Webhook.Status
MOST_WEBHOOKS = 10
OVERLAP_HOURS = 24
MOST_OVERLAP_HOURS = 168
SECONDS_TO_RESOLVE = 2
TASK = "ncdex_delivery.webhooks.tasks.sweep"


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def _check_address(url: str) -> None:
    """A name that is slow or not yet set up passes, since it is checked before each message."""
    address = addresses.parse(url)
    pool = ThreadPoolExecutor(1)
    with suppress(OSError):
        try:
            pool.submit(addresses.resolve, address).result(SECONDS_TO_RESOLVE)
        finally:
            pool.shutdown(wait=False)


def _checked_kinds(kinds: Sequence[str]) -> list[str]:
    known = [*event_kinds.kinds(), *{f"{kind.partition('.')[0]}.*" for kind in event_kinds.kinds()}]
    for kind in kinds:
        if kind not in known:
            close = get_close_matches(kind, known, 1)
            hint = f"Did you mean {close[0]}?" if close else "Write lot.graded, or lot.* for all."
            raise InputError(f"There is no kind of event '{kind[:60]}'. {hint}", "kinds")
    return sorted(set(kinds))


def _note(user: User, webhook: Webhook, what: str, reason: str = "") -> None:
    after = {name: getattr(webhook, name) for name in ("organisation_id", "url", "kinds", "status")}
    summary = f"Webhook {what.replace('_', ' ')}"
    note(user, f"webhook.{what}", webhook, summary, after=after, reason=reason)


def _announce(kind: str, webhook: Webhook) -> None:
    events.announce(kind, [events.reader_of(webhook.organisation)], webhook=webhook.pk)


def _locked(webhook: Webhook) -> Webhook:
    if (fresh := outbox.locked(webhook.pk)) is None:
        raise Http404("No such webhook.")
    return fresh


def _own(user: User, webhook: Webhook) -> Webhook:
    user.require(*EVERYONE)
    if webhook.organisation_id != user.organisation_id:
        raise PermissionDenied(f"Only {webhook.organisation} may do this to its webhook.")
    return _locked(webhook)


def _require(webhook: Webhook, *statuses: str) -> None:
    if webhook.status not in statuses:
        raise Refused(f"{webhook} is {webhook.get_status_display().lower()}.", "wrong_state")


def _wake(webhook: Webhook) -> None:
    webhook.rests_until = clock.now()
    webhook.save()
    jobs.enqueue(TASK)


def add(user: User, url: str, description: str = "", kinds: Sequence[str] = ()) -> Webhook:
    """It is owed every event from now on, and gets them once it is approved."""
    user.require(*EVERYONE)
    webhook = Webhook(
        organisation_id=user.organisation_id or 0,
        url=url.strip(),
        description=description,
        kinds=_checked_kinds(kinds),
        added_by=user,
        secret=_new_secret(),
    )
    _check_address(webhook.url)
    with transaction.atomic():
        lock(CHAIN)
        others = Webhook.objects.filter(organisation=user.organisation)
        if same := others.filter(url=webhook.url).first():
            raise InputError(f"You already have this address, as {same}.", "url")
        if others.count() >= MOST_WEBHOOKS:
            raise Refused(f"You have {MOST_WEBHOOKS} webhooks. Remove one first.", "too_many")
        events.place_new_events()
        webhook.position = events.last_position()
        save_valid(webhook)
        _note(user, webhook, "requested")
        _announce("webhook.requested", webhook)
    return webhook


@transaction.atomic
def decide(user: User, webhook: Webhook, approved: bool, reason: str = "") -> Webhook:
    """An approval can be taken back, and a refusal thought better of."""
    user.require(OFFICER)
    webhook = _locked(webhook)
    if approved:
        _require(webhook, Status.ASKED, Status.DECLINED)
        if webhook.added_by_id == user.pk:
            raise Refused("You added this, so another officer must approve it.", "own_request")
        webhook.status = Status.ACTIVE
        webhook.remark = ""
    else:
        _require(webhook, Status.ASKED, Status.ACTIVE, Status.PAUSED)
        webhook.status = Status.DECLINED
        webhook.remark = audit.given(reason)
    _wake(webhook)
    _note(user, webhook, "approved" if approved else "declined", reason)
    _announce("webhook.approved" if approved else "webhook.declined", webhook)
    return webhook


@transaction.atomic
def change(
    user: User, webhook: Webhook, description: str | None = None, kinds: Sequence[str] | None = None
) -> Webhook:
    """The address is what was approved, so another address is another webhook."""
    webhook = _own(user, webhook)
    if description is not None:
        webhook.description = description
    if kinds is not None:
        webhook.kinds = _checked_kinds(kinds)
    save_valid(webhook)
    _note(user, webhook, "changed")
    return webhook


@transaction.atomic
def remove(user: User, webhook: Webhook) -> None:
    webhook = _own(user, webhook)
    _note(user, webhook, "removed")
    webhook.delete()


@transaction.atomic
def pause(user: User, webhook: Webhook) -> Webhook:
    webhook = _own(user, webhook)
    _require(webhook, Status.ACTIVE)
    webhook.status = Status.PAUSED
    webhook.remark = f"Paused by {user.username}."
    webhook.save()
    _note(user, webhook, "paused")
    return webhook


@transaction.atomic
def resume(user: User, webhook: Webhook) -> Webhook:
    webhook = _own(user, webhook)
    _require(webhook, Status.PAUSED)
    webhook.status = Status.ACTIVE
    webhook.remark = ""
    webhook.failures = 0
    webhook.failing_since = None
    webhook.told_of_failing = False
    _queue_again(webhook, webhook.messages.filter(status=Message.Status.WAITING))
    _note(user, webhook, "resumed")
    return webhook


@transaction.atomic
def rotate_secret(user: User, webhook: Webhook, overlap_hours: int = OVERLAP_HOURS) -> Webhook:
    """Messages carry both signatures meanwhile, so the receiver can change over at leisure."""
    webhook = _own(user, webhook)
    if not 0 <= overlap_hours <= MOST_OVERLAP_HOURS:
        raise InputError(f"Give from 0 to {MOST_OVERLAP_HOURS} hours.", "overlap_hours")
    webhook.former_secret = webhook.secret if overlap_hours else ""
    webhook.former_until = clock.now() + timedelta(hours=overlap_hours) if overlap_hours else None
    webhook.secret = _new_secret()
    webhook.save()
    _note(user, webhook, "secret_rotated")
    return webhook


@transaction.atomic
def send_test(user: User, webhook: Webhook) -> Message:
    webhook = _own(user, webhook)
    _require(webhook, Status.ACTIVE)
    # Dated back, to go before whatever else is waiting.
    message: Message = webhook.messages.get_or_create(
        event=None, status=Message.Status.WAITING, defaults={"send_at": webhook.added_at}
    )[0]
    _wake(webhook)
    return message


def _queue_again(webhook: Webhook, messages: Any) -> None:
    messages.update(status=Message.Status.WAITING, failures=0, send_at=clock.now())
    _wake(webhook)


@transaction.atomic
def replay(user: User, webhook: Webhook, since: datetime | None = None) -> Webhook:
    """All that is not delivered, now. With `since`, every event from then on too."""
    webhook = _own(user, webhook)
    _require(webhook, Status.ACTIVE)
    messages = webhook.messages.exclude(event=None)
    again = messages.exclude(status=Message.Status.DELIVERED)
    if since:
        if not 2000 < since.year < 2100 or since > clock.now():
            raise InputError("Give a time that has passed, in this century.", "since")
        again |= messages.filter(event__at__gte=since)
        earliest = outbox.events_of(webhook).filter(at__gte=since).aggregate(at=Min("position"))
        if earliest["at"] is not None:
            webhook.position = min(webhook.position, earliest["at"] - 1)
    _queue_again(webhook, again)
    _note(user, webhook, "replayed")
    return webhook


@transaction.atomic
def replay_message(user: User, message: Message) -> Message:
    webhook = _own(user, message.webhook)
    _require(webhook, Status.ACTIVE)
    if message.event_id is None:
        return send_test(user, webhook)
    _queue_again(webhook, webhook.messages.filter(pk=message.pk))
    message.refresh_from_db()
    return message
