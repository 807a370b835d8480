"""Notices by e-mail: one message for all that a user has not yet been sent."""

import smtplib
from datetime import datetime, time, timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Count, Exists, Max, Min, OuterRef, Q
from django.db.models.functions import Coalesce
from django.template.loader import render_to_string

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.notices.models import Line, Notice, Recipient
from ncdex_delivery.notices.selectors import notices_of, recipient_of
from ncdex_delivery.notices.wording import Topic

# A batch saves row by row, so "at once" waits for a lull, and makes one message of it.
LULL = timedelta(seconds=40)
LONGEST_WAIT = timedelta(minutes=15)
DIGEST_AT = time(7)
STALE = timedelta(days=7)
REST = timedelta(hours=1)
MOST_LINES = 50  # of each topic


def _with_news() -> list[User]:
    now = clock.now()
    news = Notice.objects.filter(
        last_line__gt=Coalesce(OuterRef("recipient__mailed_line"), 0), last_at__gte=now - STALE
    )
    own = Exists(news.filter(organisation=OuterRef("organisation")))
    exchanges = Exists(news.filter(organisation=None)) & Q(organisation__role=OFFICER)
    digested = Q(recipient__pace=Recipient.Pace.DAILY, recipient__mailed_at__gte=_last_digest())
    return list(
        User.objects.filter(own | exchanges, is_active=True, organisation__active=True)
        .exclude(email="")
        .exclude(recipient__pace=Recipient.Pace.NEVER)
        .exclude(recipient__rests_until__gt=now)
        .exclude(digested)
        .select_related("organisation")
        .order_by("pk")
    )


def _last_digest() -> datetime:
    todays = datetime.combine(clock.today(), DIGEST_AT, clock.IST)
    return todays if todays <= clock.now() else todays - timedelta(1)


def _unsent(recipient: Recipient) -> Any:
    notices = notices_of(recipient.user).filter(last_line__gt=recipient.mailed_line)
    return Line.objects.filter(notice__in=notices, pk__gt=recipient.mailed_line)


def _ready(recipient: Recipient) -> int | None:
    """The last line of the message, if it is time to send one."""
    now = clock.now()
    span = _unsent(recipient).aggregate(first=Min("noted_at"), last=Max("noted_at"), line=Max("pk"))
    if span["line"] is None:
        return None
    if recipient.pace == Recipient.Pace.DAILY:
        ready = span["first"] < _last_digest()
    else:
        ready = now - span["last"] >= LULL or now - span["first"] >= LONGEST_WAIT
    return span["line"] if ready else None


def any_ready() -> bool:
    return settings.HAS_EMAIL and any(_ready(recipient_of(user)) for user in _with_news())


def send_ready() -> None:
    for user in _with_news():
        if line := _ready(recipient_of(user)):
            _send(Recipient.objects.get_or_create(user=user)[0], line)


def _send(recipient: Recipient, line: int) -> None:
    now = clock.now()
    done: dict[str, Any] = {"mailed_line": line, "mailed_at": now}
    try:
        if message := _message(recipient, line):
            message.send()
            done["refusal"] = ""
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError) as refusal:
        # It is this one's address or message, so it holds up nobody else's.
        answer = str(refusal).encode("ascii", "backslashreplace").decode()
        done = {"refusal": answer.replace("\0", " ")[:300], "rests_until": now + REST}
    Recipient.objects.filter(pk=recipient.pk).update(**done)


def _message(recipient: Recipient, line: int) -> EmailMessage | None:
    user = recipient.user
    lines = _unsent(recipient).filter(pk__lte=line, at__gte=clock.now() - STALE)
    lines = lines.exclude(notice__topic__in=recipient.unmailed)
    counts = dict(lines.order_by().values_list("notice__topic").annotate(Count("pk")))
    sections = [
        {
            "title": f"{topic.label}: {counts[topic]}",
            "lines": lines.filter(notice__topic=topic)[:MOST_LINES],
            "more": max(0, counts[topic] - MOST_LINES),
        }
        for topic in Topic
        if topic in counts
    ]
    if not sections:
        return None
    subject = "; ".join(section["title"] for section in sections[:3])
    if len(sections) > 3:
        subject += "; and more"
    context = {"user": user, "sections": sections, "site": settings.PUBLIC_URL}
    body = render_to_string("notices/mail.txt", context)
    return EmailMessage(
        subject, body, to=[user.email], headers={"Auto-Submitted": "auto-generated"}
    )
