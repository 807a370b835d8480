"""A specification version: one TOML file, validated into frozen values."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from ncdex_delivery.contracts.rules.agreement import disagreements
from ncdex_delivery.contracts.rules.errors import faults_in, located, settings_in
from ncdex_delivery.contracts.rules.examples import Example
from ncdex_delivery.contracts.rules.parameters import GateFact, NumberParameter, Parameter
from ncdex_delivery.contracts.rules.rule import (
    Fault,
    Month,
    NotNegative,
    Percent,
    Positive,
    Rule,
    Text,
)
from ncdex_delivery.contracts.rules.seasons import (
    MonthOfYear,
    SeasonalBasis,
    months_in_words,
    season_of,
    year_faults,
)
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.months import add_months

TimeOfDay = Annotated[str, Field(pattern="^([01][0-9]|2[0-3]):[0-5][0-9]$")]
MAX_SOURCE_CHARACTERS = 200_000


class Sampling(Rule):
    """With `rows = "many"` a certificate has a row for each sampled package."""

    rows: Literal["one", "many"] = "one"


class WeightAdjustment(Rule):
    parameter: str
    basis: NotNegative
    rate: NotNegative = Decimal(1)
    allowance_pct: Annotated[Percent, Field(lt=100)] = Decimal(0)
    formula: Literal["compound", "additive"] = "compound"


class Quantity(Rule):
    lot_kg: Positive
    variation_pct: Percent
    tested_on: Literal["credited", "net"] = "credited"
    package: Text = "bag"

    @cached_property
    def limits(self) -> tuple[Decimal, Decimal]:
        margin = self.lot_kg * self.variation_pct / 100
        return self.lot_kg - margin, self.lot_kg + margin


class Tolerance(Rule):
    """How far a reading may move from the preceding one, or pass its limit or its basis."""

    FORMAT_2 = ("on",)

    parameter: str
    points: NotNegative
    on: Literal["preceding", "limit", "basis"] = "preceding"
    harm: Literal["lower", "higher"] | None = None

    def _faults(self) -> Iterator[Fault]:
        if self.on == "preceding" and self.harm is None:
            yield Fault(("harm",), "say which change harms the holder: lower or higher")
        if self.on != "preceding" and self.harm is not None:
            yield Fault(("harm",), f"passing the {self.on} is always a harm; leave this out")


class Outbound(Rule):
    """With no tolerances, an outbound sample must still be deliverable."""

    FORMAT_2 = ("must_keep_price",)

    tolerances: tuple[Tolerance, ...] = ()
    total: NotNegative | None = None
    total_rule: Literal["absolute_sum", "net_harm"] = "absolute_sum"
    claim_on: Literal["harm", "any"] = "harm"
    other_limits: bool = True  # a parameter with no tolerance must still meet its deposit limit
    must_keep_price: tuple[str, ...] = ()  # these may not fall to a band of lower price


class PartWithdrawal(Rule):
    remainder_deliverable: bool = False


class Custody(Rule):
    """Warehouse practice. No published specification gives these, so the defaults are assumed."""

    package_kg: Positive | None = None
    trim_pct: Percent = Decimal(10)
    loss_allowance_pct: Percent = Decimal(1)
    certificate_months: int = Field(12, ge=1, le=120)
    delivery_months: int | None = Field(None, ge=1, le=120)  # from deposit


class Calendar(Rule):
    FORMAT_2 = ("tender_from_day", "months")

    expiry_day: int | None = Field(None, ge=1, le=28)  # none: the month's last trading day
    tender_days: int = Field(0, ge=0, le=20)
    tender_from_day: int | None = Field(None, ge=1, le=28)
    price_before_expiry: Literal["spot", "previous_close"] = "spot"
    pay_in_days: int = Field(ge=0, le=30)
    pay_in_counts: Literal["calendar_days", "trading_days"] = "calendar_days"
    opens_months_before: int | None = Field(None, ge=0, le=24)
    launches: dict[Month, date | Month] = {}
    months: tuple[MonthOfYear, ...] = ()  # those with a contract; none for all

    def _faults(self) -> Iterator[Fault]:
        if ("tender_days" in self.model_fields_set) == (self.tender_from_day is not None):
            yield Fault(("tender_days",), "give either tender_days or tender_from_day")
        if self.expiry_day and (self.tender_from_day or 0) > self.expiry_day:
            yield Fault(("tender_from_day",), f"it is after expiry_day ({self.expiry_day})")
        if "months" in self.model_fields_set and not self.months:
            yield Fault(("months",), "name a month, or leave this out for all")
        if len(set(self.months)) < len(self.months):
            yield Fault(("months",), "a month is given twice")
        for month in self.launches:
            if self.months and int(month[5:]) not in self.months:
                yield Fault(("launches", month), "calendar.months gives this month no contract")

    @property
    def months_text(self) -> str:
        return months_in_words(self.months)


class FinalPrice(Rule):
    label: Text = "Final settlement price"
    step: Annotated[Positive, Field(decimal_places=2)] = Decimal("0.01")


class Valuation(Rule):
    quotation_kg: Positive
    quotation_unit: Text
    hsn: str = ""
    gst_pct: Percent | None = None
    discount_on: Literal["base", "base_and_location"] = "base"


class Centres(Rule):
    """Out of its season, a basis centre takes deliveries only if it is also additional."""

    FORMAT_2 = ("by_month",)

    basis: Text = ""
    by_month: tuple[SeasonalBasis, ...] = Field((), max_length=12)
    additional: tuple[Text, ...] = ()
    note: str = ""

    def _faults(self) -> Iterator[Fault]:
        if bool(self.basis) == bool(self.by_month):
            yield Fault(("basis",), "give either basis or by_month")
        yield from year_faults(self.by_month)

    @property
    def names(self) -> tuple[str, ...]:
        if not self.by_month:
            return (self.basis, *self.additional)
        return tuple(dict.fromkeys([*(s.basis for s in self.by_month), *self.additional]))

    @property
    def basis_text(self) -> str:
        return self.basis or "; ".join(f"{s.basis} ({s.when})" for s in self.by_month)

    def for_month(self, month: str) -> "Centres":
        if not self.by_month:
            return self
        season = season_of(self.by_month, month)
        return Centres(
            basis=season.basis,
            additional=tuple(name for name in self.additional if name != season.basis),
            note=self.note,
            assumed=" ".join(filter(None, [self.assumed, season.assumed])),
        )


class DefaultPenalty(Rule):
    fund_pct: Percent
    corporation_pct: Percent
    buyer_pct: Percent
    repeat_pct: Percent
    repeat_from: int = Field(ge=1)
    repeat_months: int = Field(ge=1, le=60)
    spot_days: int = Field(ge=1, le=30)
    spot_days_count: Literal["calendar_days", "trading_days"] = "trading_days"
    highest: int = Field(ge=1, le=30)


class Trading(Rule):
    """Quantities are in `unit`, which weighs `unit_kg`."""

    unit: Text
    unit_kg: Positive
    trading_unit: Positive
    largest_order: Positive
    tick: Positive
    price_limit_pct: Percent
    enhanced_price_limit_pct: Percent
    client_limit: Positive
    client_near_month_limit: Positive
    member_limit: Positive
    member_open_interest_pct: Percent
    member_near_month_pct: Percent
    initial_margin_pct: Percent
    extreme_loss_margin_pct: Percent | None = None
    delivery_margin_floor_pct: Percent | None = None
    delivery_margin_over_var_pct: Percent | None = None
    tender_ends_delivery_margin: bool | None = None
    margin_period_days: int | None = Field(None, ge=1, le=30)  # its root scales the initial margin
    opens_at: TimeOfDay | None = None
    closes_at: TimeOfDay | None = None


class Specification(Rule):
    """Where limits or centres change with the month, judge and price by `for_month`."""

    FORMAT_2 = ("examples",)

    format: Literal[1, 2]
    commodity: str = Field(pattern=r"^[A-Z][A-Z0-9]{1,15}$")
    name: Text
    version: int = Field(ge=1, le=9999)
    source: str = ""
    first_contract: Month
    last_contract: Month | None = None
    effective_from: date | None = None
    settlement: Literal["delivery", "cash"]
    sampling: Sampling = Sampling()
    parameters: tuple[Annotated[Parameter, Field(discriminator="kind")], ...] = Field(
        min_length=1, max_length=60
    )
    gate_facts: tuple[GateFact, ...] = ()
    weight: WeightAdjustment | None = None
    quantity: Quantity | None = None
    outbound: Outbound = Outbound()
    part_withdrawal: PartWithdrawal = PartWithdrawal()
    custody: Custody = Custody()
    calendar: Calendar
    final_price: FinalPrice = FinalPrice()
    valuation: Valuation
    centres: Centres
    default: DefaultPenalty | None = None
    trading: Trading | None = None
    examples: tuple[Example, ...] = Field((), max_length=80)

    def _faults(self) -> Iterator[Fault]:
        return disagreements(self)

    @cached_property
    def is_seasonal(self) -> bool:
        return any(getattr(rule, "by_month", ()) for rule in (self.centres, *self.parameters))

    def number(self, name: str | None) -> NumberParameter:
        """One that a checked setting names, and so is known to be a number."""
        parameter = self.by_name[name or ""]
        assert isinstance(parameter, NumberParameter)
        return parameter

    def for_month(self, month: str) -> "Specification":
        """As it stands for one contract month."""
        if not self.is_seasonal:
            return self
        if month[5:] not in self._by_month:
            settings = self.own_settings()
            settings["parameters"] = tuple(each.for_month(month) for each in self.parameters)
            settings["centres"] = self.centres.for_month(month)
            self._by_month[month[5:]] = self.model_construct(**settings)
        return self._by_month[month[5:]]

    @cached_property
    def _by_month(self) -> dict[str, "Specification"]:
        return {}

    @cached_property
    def sums(self) -> tuple[NumberParameter, ...]:
        return tuple(p for p in self.parameters if isinstance(p, NumberParameter) and p.sum_of)

    @cached_property
    def parts(self) -> tuple[NumberParameter, ...]:
        return tuple(p for p in self.parameters if isinstance(p, NumberParameter) and p.part_of)

    @cached_property
    def measured(self) -> dict[str, Parameter]:
        """What a lab reports: all but the sums."""
        return {p.name: p for p in self.parameters if not getattr(p, "sum_of", ())}

    @cached_property
    def pays_premiums(self) -> bool:
        return any(band.kind == "premium" for p in self.parameters for band in p.bands)

    @cached_property
    def adjusts_in_rupees(self) -> bool:
        return any(band.per_kg for p in self.parameters for band in p.bands)

    @cached_property
    def by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @property
    def deliverable(self) -> bool:
        return self.settlement == "delivery"

    @property
    def title(self) -> str:
        return f"{self.commodity} version {self.version}"

    def in_force(self, on: date) -> bool:
        return self.effective_from is None or self.effective_from <= on

    def spans(self, month: str) -> bool:
        return self.first_contract <= month <= (self.last_contract or month)

    def lists(self, month: str) -> bool:
        """Whether that month of the year has a contract."""
        return not self.calendar.months or int(month[5:]) in self.calendar.months

    def covers(self, month: str, on: date) -> bool:
        return self.in_force(on) and self.spans(month) and self.lists(month)

    @property
    def first_listed(self) -> str | None:
        months = (add_months(self.first_contract, ahead) for ahead in range(12))
        return next((month for month in months if self.spans(month) and self.lists(month)), None)

    def assumptions(self) -> list[str]:
        """Every assumed rule of this version."""
        return assumed_by(*(rule for _, rule in self.walk()))


def assumed_by(*rules: Rule | None) -> list[str]:
    """The assumptions of these rules alone, for the report that used them."""
    return list(dict.fromkeys(rule.assumed for rule in rules if rule and rule.assumed))


@lru_cache(maxsize=128)
def parse_specification(source: str, file: str = "") -> Specification:
    if len(source) > MAX_SOURCE_CHARACTERS:
        limit = f"longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters"
        raise InputError(Problem(limit, file=file))
    data = settings_in(source, file)
    try:
        return Specification.model_validate(data)
    except ValidationError as error:
        raise located(source, faults_in(error), file) from None


def source_from(content: bytes, file: str) -> str:
    """A file's text, as Notepad may have saved it."""
    try:
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError(
            Problem(f"line {line} is not UTF-8 text; save the file as UTF-8", file=file)
        ) from None
