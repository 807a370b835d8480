"""Prices that are far from those around them, and may be a slip of the finger."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from statistics import median_low

from ncdex_delivery.contracts.models import ClosingPrice, SpotPrice
from ncdex_delivery.figures import rupees

FAR_PCT = 10  # well past any day's price limit
NEAREST = 3
WITHIN = timedelta(days=30)
NOT_STORED = object()  # the key of a price that is not among its neighbours; None is a poll's
Price = SpotPrice | ClosingPrice
Known = dict[date, dict[object, Decimal]]


def _commodity(row: Price) -> str:
    return row.commodity if isinstance(row, SpotPrice) else row.contract.commodity


def _key(row: Price) -> object:
    return row.time if isinstance(row, SpotPrice) else row.contract_id


def _known(commodity: str, first: date, last: date) -> Known:
    span = {"date__range": (first - WITHIN, last + WITHIN)}
    known: Known = defaultdict(dict)
    stored: list[Price] = [
        *SpotPrice.objects.filter(commodity=commodity, **span),
        *ClosingPrice.objects.filter(contract__commodity=commodity, **span),
    ]
    for row in stored:
        known[row.date][_key(row)] = row.price
    return known


def _far(what: str, price: Decimal, day: date, known: Known, itself: object) -> Iterator[str]:
    near: list[Decimal] = []
    for gap in range(WITHIN.days + 1):
        for other in sorted({day - timedelta(gap), day + timedelta(gap)}):
            near += [p for key, p in known.get(other, {}).items() if (other, key) != (day, itself)]
        if len(near) >= NEAREST:
            break
    if near and abs(price - (usual := median_low(near))) * 100 > usual * FAR_PCT:
        yield f"{what}, {rupees(price)}, is far from the prices around it, such as {rupees(usual)}."


def unusual_prices(rows: Sequence[Price]) -> list[str]:
    """Each that is new or changed is held against the stored prices, and the others given."""
    warnings: list[str] = []
    for commodity in sorted(set(map(_commodity, rows))):
        own = [row for row in rows if _commodity(row) == commodity]
        known = _known(commodity, min(row.date for row in own), max(row.date for row in own))
        new = [row for row in own if known[row.date].get(_key(row)) != row.price]
        for row in new:
            known[row.date][_key(row)] = row.price
        for row in new:
            warnings += _far(str(row), row.price, row.date, known, _key(row))
    return warnings


def unusual_near(commodity: str, day: date, what: str, prices: Sequence[Decimal]) -> list[str]:
    known = _known(commodity, day, day)
    return [text for price in prices for text in _far(what, price, day, known, NOT_STORED)]
