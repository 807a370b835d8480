"""A user's notices."""

from functools import cache
from typing import Any

from django.db.models import Prefetch
from django.http import HttpRequest

from ncdex_delivery.accounts.events import reader_of
from ncdex_delivery.accounts.models import User
from ncdex_delivery.notices.models import Line, Notice, Recipient

MOST_COUNTED = 99


def notices_of(user: User) -> Any:
    """An officer reads the exchange's own, and not everybody's."""
    return Notice.objects.filter(organisation=reader_of(user.organisation))


def with_first_lines(notices: Any, most: int) -> Any:
    return notices.prefetch_related(Prefetch("lines", Line.objects.all()[:most], "first_lines"))


def recipient_of(user: User) -> Recipient:
    """Unsaved, for one who has not yet read or chosen anything."""
    found: Recipient | None = Recipient.objects.filter(user=user).first()
    return found or Recipient(user=user)


def unread(request: HttpRequest) -> dict[str, Any]:
    """For the menu, which calls it only when it is drawn."""

    @cache
    def count() -> int:
        user: Any = request.user
        new = notices_of(user).filter(last_line__gt=recipient_of(user).seen_line)
        return int(new[:MOST_COUNTED].count())

    return {"unread_notices": count}
