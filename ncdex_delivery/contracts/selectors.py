"""Reading the installation's rulebook, calendar and prices."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import F

from ncdex_delivery import clock
from ncdex_delivery.contracts.models import (
    AnnouncedMargin,
    Contract,
    HedgeExemption,
    Holiday,
    HolidayYear,
    SpecificationVersion,
    SpotPrice,
)
from ncdex_delivery.contracts.rules.calendar import (
    ContractDates,
    TradingDays,
    contract_dates,
    shipped_holidays,
)
from ncdex_delivery.contracts.rules.fsp import DAYS_BEFORE, final_settlement_price
from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import Levy
from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO
from ncdex_delivery.months import add_months, month_of, parse_month

RECENT_SPOT_DAYS = 7
LISTED_MONTHS = 4  # how far ahead contracts run where a specification gives no launch


@prepared
def _published() -> Any:
    return SpecificationVersion.objects.exclude(published_at=None)


@prepared
def _copied_years() -> Any:
    return HolidayYear.objects.values_list("year", flat=True)


@prepared
def _holidays() -> Any:
    return Holiday.objects.values_list("date", "name")


@prepared
def _contracts(commodity: str, month: str) -> Any:
    return Contract.objects.filter(commodity=commodity, month=month)


@prepared
def _polls(commodity: str, start: date, end: date) -> Any:
    polls = SpotPrice.objects.filter(commodity=commodity, date__gte=start, date__lte=end)
    return polls.order_by("date", F("time").asc(nulls_first=True)).values_list("date", "price")


class Rules:
    """The rules as they stand. Make one for each request or act: it remembers what it reads."""

    def __init__(self) -> None:
        self._polls: dict[tuple[str, date, date], dict[date, Decimal]] = {}
        self._closes: dict[tuple[int, date], Decimal | None] = {}
        self._differentials: dict[int, dict[str, Decimal]] = {}

    @cached_property
    def _versions(self) -> dict[tuple[str, int], SpecificationVersion]:
        return {(row.commodity, row.version): row for row in _published()}

    @cached_property
    def rulebook(self) -> Rulebook:
        return Rulebook(row.spec for row in self._versions.values())

    @cached_property
    def days(self) -> TradingDays:
        copied = set(_copied_years())
        listed: dict[int, dict[date, str]] = defaultdict(dict)
        for day, name in _holidays():
            listed[day.year][day] = name

        def holidays_of(year: int) -> Mapping[date, str]:
            return listed[year] if year in copied else {**shipped_holidays(year), **listed[year]}

        return TradingDays(holidays_of)

    def commodity_choices(self, *, deliverable: bool = False) -> list[tuple[str, str]]:
        specs = self.rulebook.commodities().values()
        return [(s.commodity, s.name) for s in specs if s.deliverable or not deliverable]

    def version(self, contract: Contract, on: date) -> SpecificationVersion:
        spec = self.rulebook.specification(
            contract.commodity, contract.month, on, already_listed=contract.pk is not None
        )
        return self._versions[spec.commodity, spec.version]

    def current_version(self, contract: Contract) -> SpecificationVersion:
        """The version a contract trades under today, or traded under when it expired."""
        version = self.version(contract, clock.today())
        expiry = self.dates(contract, version.spec).expiry
        versions = self.rulebook.versions_of(contract.commodity)
        if expiry < clock.today() and any(v.covers(contract.month, expiry) for v in versions):
            return self.version(contract, expiry)
        return version

    def spec(self, contract: Contract) -> Specification:
        return self.current_version(contract).spec.for_month(contract.month)

    def dates(self, contract: Contract, spec: Specification | None = None) -> ContractDates:
        spec = spec or self.spec(contract)
        return contract_dates(spec, contract.month, self.days, contract.expiry_override)

    def peek(self, commodity: str, month: str) -> Contract:
        """The contract, unsaved where nothing has referred to it yet."""
        month = parse_month(month)
        self.rulebook.versions_of(commodity)  # it refuses a commodity that the rulebook lacks
        code = commodity.strip().upper()
        return first(_contracts(code, month)) or Contract(commodity=code, month=month)

    def contract(self, commodity: str, month: str, on: date | None = None) -> Contract:
        """Lists the month, launched or not, which is an officer's act. Others use `launched`."""
        contract = self.peek(commodity, month)
        self.version(contract, on or clock.today())
        if contract.pk is None:
            key = {"commodity": contract.commodity, "month": contract.month}
            contract, _ = Contract.objects.get_or_create(**key)
        return contract

    def require_launched(self, contract: Contract, on: date) -> None:
        """Where the rules give no opening day, it is launched once it is listed or near."""
        opens = self.dates(contract, self.version(contract, on).spec).opens
        if opens and on < opens:
            why = f"{contract} is not yet launched: it opens on {opens:%d %b %Y}."
            raise InputError(why, "contract")
        if opens or contract.pk or contract.month <= add_months(month_of(on), LISTED_MONTHS):
            return
        if contract.month > self.nearest_month(contract.commodity, on):
            raise InputError(
                f"{contract} is not yet launched: no officer has listed it.", "contract"
            )

    def launched(self, commodity: str, month: str) -> Contract:
        """The contract to write against. A month that is refused leaves no row."""
        contract = self.peek(commodity, month)
        self.require_launched(contract, clock.today())
        return contract if contract.pk else self.contract(commodity, month)

    def listed(self, commodity: str, month: str) -> Contract:
        """Launched, or listed ahead by an officer so that its terms can be announced."""
        contract = self.peek(commodity, month)
        return contract if contract.pk else self.launched(commodity, month)

    def nearest_month(self, commodity: str, on: date) -> str:
        """Of the nearest contract that has not expired."""
        versions = self.rulebook.versions_of(commodity)
        earliest = max(month_of(on), min(spec.first_contract for spec in versions))
        for month in (add_months(earliest, ahead) for ahead in range(13)):
            if not any(spec.covers(month, on) for spec in versions):
                continue
            contract = self.peek(commodity, month)
            exists = contract.pk or self.rulebook.has_contract(commodity, month, on)
            if exists and on <= self.dates(contract, self.version(contract, on).spec).expiry:
                return month
        return add_months(earliest, 1)  # no version covers it, which is what its user is then told

    def last_polls(self, commodity: str, start: date, end: date) -> dict[date, Decimal]:
        key = commodity, start, end
        if key not in self._polls:
            self._polls[key] = dict(_polls(*key))
        return self._polls[key]

    def recent_spot(self, commodity: str, on: date) -> tuple[date, Decimal] | None:
        polls = self.last_polls(commodity, on - timedelta(days=RECENT_SPOT_DAYS), on)
        return max(polls.items(), default=None)

    def final_price(self, contract: Contract, spec: Specification) -> dict[str, Any]:
        """A price with where it came from, in the form that reports keep."""
        label = spec.final_price.label
        if contract.manual_fsp is not None:
            return _price(
                "manual", contract.manual_fsp, f"{label}, set by an officer: {contract.fsp_reason}"
            )
        expiry = self.dates(contract, spec).expiry
        earlier = self.days.before(expiry, DAYS_BEFORE)
        polls = self.last_polls(contract.commodity, earlier[-1], expiry)
        fsp = final_settlement_price(spec, expiry, polls, self.days)
        return {
            **_price("fsp", fsp.price, f"{label}, scenario {fsp.scenario}: {fsp.working}"),
            **fsp.as_json(),
            "trading_days": [day.isoformat() for day in (expiry, *earlier)],
        }

    def tender_price(self, contract: Contract, spec: Specification, day: date) -> dict[str, Any]:
        if day >= self.dates(contract, spec).expiry:
            return self.final_price(contract, spec)
        if spec.calendar.price_before_expiry == "spot":
            price = self.last_polls(contract.commodity, day, day).get(day)
            kind = "spot"
            source = f"last polled spot price of {day:%d %b %Y}"
        else:
            previous = self.days.before(day, 1)[0]
            price = self.closing_price(contract, previous)
            kind = "close"
            source = f"closing price of {previous:%d %b %Y}"
        if price is None:
            raise Refused(f"The {source} is not entered for {contract}.", "price_unknown")
        return _price(kind, price, f"The {source}")

    def closing_price(self, contract: Contract, day: date) -> Decimal | None:
        if (contract.pk, day) not in self._closes:
            closes = contract.closing_prices.filter(date=day).values_list("price", flat=True)
            self._closes[contract.pk, day] = closes.first()
        return self._closes[contract.pk, day]

    def differential(self, contract: Contract, spec: Specification, centre: str) -> Decimal:
        if centre == spec.centres.for_month(contract.month).basis:
            return ZERO
        if contract.pk not in self._differentials:
            announced = contract.differentials.values_list("centre", "amount")
            self._differentials[contract.pk] = dict(announced)
        if centre not in self._differentials[contract.pk]:
            raise Refused(
                f"The location differential for {centre} is not announced for {contract}.",
                "differential_unknown",
            )
        return self._differentials[contract.pk][centre]


def _price(kind: str, price: Decimal, source: str) -> dict[str, Any]:
    return {"kind": kind, "price": f"{price:f}", "source": source, "assumed": []}


def schedule_of(contract: Contract, spec: Specification) -> Schedule | None:
    """The rates announced for this version or else, if they fit its bands, for the nearest."""
    announced = contract.rates_by_version()
    for version in sorted(announced, key=lambda v: (v > spec.version, abs(v - spec.version))):
        with suppress(InputError):
            return Schedule.from_json(spec, announced[version])
    return None


def exemptions(commodity: str, on: date) -> dict[int, tuple[Decimal, Decimal]]:
    """By client, overall and in the near month. A later letter replaces an earlier."""
    rows = HedgeExemption.on(commodity, on)
    return {row.client_id: (row.overall, row.near_month) for row in rows}


def announced_margins(
    contract: Contract, on: date, quantity: Decimal, open_interest: Decimal | None
) -> list[Levy]:
    side = AnnouncedMargin.Side.SELL if quantity < 0 else AnnouncedMargin.Side.BUY
    rows = AnnouncedMargin.on(contract.commodity, on).filter(
        month__in=["", contract.month], side__in=[AnnouncedMargin.Side.BOTH, side]
    )
    levied = [row for row in rows if row.above_open_interest is None]
    if slabs := [row for row in rows if row.above_open_interest is not None]:
        if open_interest is None:
            why = "A concentration margin is announced, so give the market's open interest."
            raise InputError(why, "open_interest")
        passed = [row for row in slabs if open_interest > row.above_open_interest]
        levied += sorted(passed, key=lambda row: row.above_open_interest)[-1:]  # the highest alone
    return [Levy(row.kind, row.get_kind_display(), row.pct, row.authority) for row in levied]
