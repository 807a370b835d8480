"""A contract's spot prices as the coordinates of a small SVG chart, in per cent."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any


def price_chart(
    polls: Mapping[date, Decimal], fsp_days: Collection[str], fsp: Decimal | None
) -> dict[str, Any] | None:
    if not polls:
        return None
    first = min(polls)
    last = max(polls)
    prices = [*polls.values(), *([fsp] if fsp else [])]
    low = min(prices)
    high = max(prices)

    def y(price: Decimal) -> str:
        return f"{82 - 72 * (price - low) / (high - low) if high > low else 46:.2f}%"

    points = [
        {
            "x": f"{3 + 94 * (day - first).days / max(1, (last - first).days):.2f}%",
            "y": y(price),
            "day": day,
            "price": price,
            "used": day.isoformat() in fsp_days,
        }
        for day, price in sorted(polls.items())
    ]
    levels = [{"y": y(price), "price": price} for price in {low, high}]
    return {
        "points": points,
        "lines": list(pairwise(points)),
        "levels": levels,
        "fsp_y": fsp and y(fsp),
        "first": first,
        "last": last,
    }
