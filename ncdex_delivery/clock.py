"""The time that services act at. Dates are Indian Standard Time."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

IST = ZoneInfo("Asia/Kolkata")
_fixed: ContextVar[datetime | None] = ContextVar("fixed", default=None)


def now() -> datetime:
    return _fixed.get() or datetime.now(UTC)


def today() -> date:
    return date_of(now())


def date_of(moment: datetime) -> date:
    return moment.astimezone(IST).date()


@contextmanager
def at(moment: datetime | date) -> Iterator[None]:
    """Act as at another time, for the demo's past and for tests. A date means 11:00."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time(11), IST)
    reset = _fixed.set(moment.astimezone(UTC))
    try:
        yield
    finally:
        _fixed.reset(reset)
