"""Trading days and a contract's dates."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Any

from ncdex_delivery.contracts.rules.specification import Specification, assumed_by
from ncdex_delivery.months import add_months, first_day

_EARLY_PRICE = re.compile(r"a tender before expiry is priced at [^,.]*[,.] ?", re.IGNORECASE)

DAY = timedelta(days=1)
# Closures announced at short notice, which the holidays package lacks.
EXTRA_CLOSURES = {
    date(2024, 1, 22): "Special holiday",
    date(2024, 5, 20): "General election in Mumbai (confirmed for NSE, BSE and MCX only)",
    date(2024, 11, 20): "Maharashtra assembly election",
}


@cache
def shipped_holidays(year: int) -> Mapping[date, str]:
    import holidays  # slow to import, and most commands never need it

    listed = holidays.financial_holidays("XNSE", years=year, language="en_US")
    return {**listed, **{day: name for day, name in EXTRA_CLOSURES.items() if day.year == year}}


@dataclass(frozen=True)
class TradingDays:
    """Monday to Friday, less the holidays that `holidays_of` gives for a year."""

    holidays_of: Callable[[int], Mapping[date, str]] = shipped_holidays

    def closed_for(self, day: date) -> str | None:
        if day.weekday() >= 5:
            return f"a {day:%A}"
        name = self.holidays_of(day.year).get(day)
        return None if name is None else f"a holiday: {name}"

    def is_open(self, day: date) -> bool:
        return self.closed_for(day) is None

    def on_or_before(self, day: date) -> date:
        while not self.is_open(day):
            day -= DAY
        return day

    def on_or_after(self, day: date) -> date:
        while not self.is_open(day):
            day += DAY
        return day

    def before(self, day: date, count: int) -> list[date]:
        """The `count` trading days before a day, nearest first."""
        found = []
        for _ in range(count):
            day = self.on_or_before(day - DAY)
            found.append(day)
        return found

    def after(self, day: date, count: int) -> list[date]:
        found = []
        for _ in range(count):
            day = self.on_or_after(day + DAY)
            found.append(day)
        return found


@dataclass(frozen=True)
class ContractDates:
    opens: date | None  # none where the specification lists no launch
    near_month_from: date
    tender_days: tuple[date, ...]
    expiry: date
    final_pay_in: date
    working: tuple[str, ...]
    assumed: tuple[str, ...]

    def stage(self, today: date) -> str:
        if today > self.expiry:
            return "expired"
        if self.tender_days and today >= self.tender_days[0]:
            return "tender_period"
        return "not_yet_open" if self.opens and today < self.opens else "trading"

    def assumed_for_tender_on(self, day: date) -> list[str]:
        """A published file cannot be reworded, so the clause that went unused is taken out."""
        if day < self.expiry:
            return list(self.assumed)
        return [rest for text in self.assumed if (rest := _EARLY_PRICE.sub("", text).strip())]

    def as_json(self) -> dict[str, Any]:
        return {
            "expiry": self.expiry.isoformat(),
            "tender_days": [day.isoformat() for day in self.tender_days],
            "final_pay_in": self.final_pay_in.isoformat(),
            "opens": self.opens.isoformat() if self.opens else None,
            "near_month_from": self.near_month_from.isoformat(),
            "working": list(self.working),
            "assumed": list(self.assumed),
        }


def pay_in_date(spec: Specification, tendered: date, days: TradingDays) -> date:
    count = spec.calendar.pay_in_days
    if spec.calendar.pay_in_counts == "trading_days" and count:
        return days.after(tendered, count)[-1]
    return days.on_or_after(tendered + count * DAY)


def contract_dates(
    spec: Specification, month: str, days: TradingDays, expiry_override: date | None = None
) -> ContractDates:
    rule = spec.calendar
    if rule.expiry_day:
        nominal = first_day(month).replace(day=rule.expiry_day)
    else:
        nominal = first_day(add_months(month, 1)) - DAY
    by_rule = days.on_or_before(nominal)
    expiry = expiry_override or by_rule
    working = [f"Expiry falls on {nominal:%d %b %Y} by the rule."]
    if by_rule != nominal:
        working.append(f"That is {days.closed_for(nominal)}, so it moves to {by_rule:%d %b %Y}.")
    if expiry_override:
        working.append(f"The exchange has set it to {expiry:%d %b %Y} instead.")
    tender_days: list[date] = []
    if rule.tender_days:
        tender_days = [*reversed(days.before(expiry, rule.tender_days - 1)), expiry]
        working.append(f"Tender days are the last {rule.tender_days} trading days, with expiry.")
    elif rule.tender_from_day:
        first = first_day(month).replace(day=rule.tender_from_day)
        span = (first + ahead * DAY for ahead in range((expiry - first).days))
        tender_days = [*filter(days.is_open, span), expiry]
        working.append(f"Tender days are the trading days from {first:%d %b %Y} to expiry.")
    counted = rule.pay_in_counts.replace("_days", " day" if rule.pay_in_days == 1 else " days")
    working.append(f"Pay-in is {rule.pay_in_days} {counted} later, or the next working day.")
    return ContractDates(
        opens=_opening(spec, month, days),
        near_month_from=days.on_or_after(first_day(month)),
        tender_days=tuple(tender_days),
        expiry=expiry,
        final_pay_in=pay_in_date(spec, expiry, days),
        working=tuple(working),
        assumed=tuple(assumed_by(rule)),
    )


def _opening(spec: Specification, month: str, days: TradingDays) -> date | None:
    launch = spec.calendar.launches.get(month)
    if isinstance(launch, date):
        return launch
    if launch is None and spec.calendar.opens_months_before is not None:
        launch = add_months(month, -spec.calendar.opens_months_before)
    return days.on_or_after(first_day(launch)) if launch else None
