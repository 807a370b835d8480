"""What a user does with their notices."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Max

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import EVERYONE, User
from ncdex_delivery.accounts.services import CHAIN, note
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError
from ncdex_delivery.notices.models import Recipient
from ncdex_delivery.notices.selectors import notices_of
from ncdex_delivery.notices.wording import topics_of


def last_line(user: User) -> int:
    return int(notices_of(user).aggregate(last=Max("last_line", default=0))["last"])


def mark_seen(user: User, line: int) -> None:
    Recipient.objects.get_or_create(user=user)
    Recipient.objects.filter(user=user, seen_line__lt=line).update(seen_line=line)


@transaction.atomic
def choose_mail(
    user: User,
    pace: str | None = None,
    topics: Collection[str] | None = None,
    email: str | None = None,
) -> Recipient:
    """What is not given stays as it is."""
    user.require(*EVERYONE)
    lock(CHAIN)
    recipient: Recipient = Recipient.objects.get_or_create(user=user)[0]
    if recipient.pace == Recipient.Pace.NEVER:
        recipient.mailed_line = last_line(user)
    recipient.pace = pace or recipient.pace
    if topics is not None:
        known = topics_of(user.role)
        if unknown := set(topics) - set(known):
            raise InputError(f"{min(unknown)} is not one of yours ({', '.join(known)}).", "topics")
        recipient.unmailed = [topic for topic in known if topic not in topics]
    if email is not None and email != user.email:
        change = {"before": {"email": user.email}, "after": {"email": email}}
        user.email = email
        user.save(update_fields=["email"])
        note(user, "user.saved", user, "E-mail address changed", **change)
        recipient.refusal = ""
        recipient.rests_until = clock.now()
    save_valid(recipient)
    return recipient
