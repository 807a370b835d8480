"""The dashboard's figures as the coordinates of small SVG charts, in per cent."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from ncdex_delivery.figures import ZERO

GRADES = ("accepted", "discounted", "incomplete", "rejected", "")


def stock_bars(stock: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """A bar for each commodity and centre, parted by grade. All are to one scale."""
    bars = []
    for (commodity, centre), group in groupby(stock, lambda row: (row["commodity"], row["centre"])):
        rows = sorted(group, key=lambda row: GRADES.index(row["outcome"]))
        total = sum((row["physical"] for row in rows), ZERO)
        bars.append({"commodity": commodity, "centre": centre, "rows": rows, "total": total})
    longest = max((bar["total"] for bar in bars), default=ZERO) or 1
    for bar in bars:
        start = ZERO
        bar["parts"] = []
        for row in bar["rows"]:
            width = 100 * row["physical"] / longest
            bar["parts"].append(row | {"x": f"{start:.2f}%", "width": f"{width:.2f}%"})
            start += width
    return bars


def drift_chart(changes: Sequence[tuple[date, Decimal]]) -> dict[str, Any]:
    """Each outbound check's change by its day, about a middle line of no change."""
    first = min(changes)[0]
    last = max(changes)[0]
    reach = max(abs(change) for _, change in changes) or Decimal(1)
    days = (last - first).days
    points = [
        {
            "x": f"{16 + 80 * (day - first).days / days if days else 56:.2f}%",
            "y": f"{44 - 34 * change / reach:.2f}%",
            "day": day,
            "change": change,
        }
        for day, change in sorted(changes)
    ]
    return {"points": points, "reach": reach, "first": first, "last": last}
