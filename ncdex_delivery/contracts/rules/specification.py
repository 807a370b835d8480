"""A specification version: one TOML file, validated into frozen values."""

import tomllib
from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from ncdex_delivery.contracts.rules.parameters import (
    GateFact,
    NotNegative,
    NumberParameter,
    Parameter,
    Percent,
    Positive,
    Rule,
    Text,
    squashed,
)
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.months import MONTH

Month = Annotated[str, Field(pattern=f"^{MONTH}$")]
TimeOfDay = Annotated[str, Field(pattern="^([01][0-9]|2[0-3]):[0-5][0-9]$")]
MAX_SOURCE_CHARACTERS = 200_000
# Names that findings and lab files already use for something else.
RESERVED_NAMES = {"quantity", "total", "sample", "lot", "net_kg"}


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
    parameter: str
    points: NotNegative
    harm: Literal["lower", "higher"]


class Outbound(Rule):
    """With no tolerances, an outbound sample must still be deliverable."""

    tolerances: tuple[Tolerance, ...] = ()
    total: NotNegative | None = None
    total_rule: Literal["absolute_sum", "net_harm"] = "absolute_sum"
    claim_on: Literal["harm", "any"] = "harm"
    other_limits: bool = True  # a parameter with no tolerance must still meet its deposit limit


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
    expiry_day: int | None = Field(None, ge=1, le=28)  # none: the month's last trading day
    tender_days: int = Field(ge=0, le=20)
    price_before_expiry: Literal["spot", "previous_close"] = "spot"
    pay_in_days: int = Field(ge=0, le=30)
    pay_in_counts: Literal["calendar_days", "trading_days"] = "calendar_days"
    opens_months_before: int | None = Field(None, ge=0, le=24)
    launches: dict[Month, date | Month] = {}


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
    basis: Text
    additional: tuple[Text, ...] = ()
    note: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.basis, *self.additional)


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
    format: Literal[1]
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

    @model_validator(mode="after")
    def _sections_agree(self) -> Self:
        if faults := list(self._faults()):
            raise ValueError("; ".join(faults))
        return self

    def _faults(self) -> Iterator[str]:
        columns = (*self.parameters, *self.gate_facts)
        for name, count in Counter(column.name for column in columns).items():
            if count > 1 or name in RESERVED_NAMES:
                yield f"the name '{name}' is already in use"
        owners: dict[str, str] = {}
        for column in columns:
            for heading in (column.name, column.label, *column.aliases):
                owner = owners.setdefault(squashed(heading), column.name)
                if owner != column.name:
                    yield f"the heading '{heading}' would mean both {owner} and {column.name}"
        wanted = [("outbound.tolerances", t.parameter) for t in self.outbound.tolerances]
        wanted += [("weight", self.weight.parameter)] if self.weight else []
        for place, name in wanted:
            if not isinstance(self.by_name.get(name), NumberParameter):
                yield f"{place} names '{name}', which is not a number parameter"
        if self.outbound.total is not None and not self.outbound.tolerances:
            yield "outbound.total needs tolerances to add up"
        if self.last_contract and self.last_contract < self.first_contract:
            yield "last_contract is before first_contract"
        if self.deliverable and not self.quantity:
            yield "a delivered commodity needs a [quantity] section"
        if self.deliverable and not self.calendar.tender_days:
            yield "a delivered commodity needs calendar.tender_days of 1 or more"
        if self.deliverable and self.valuation.gst_pct is None:
            yield "a delivered commodity needs valuation.gst_pct (0 for nil)"

    @cached_property
    def by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @property
    def deliverable(self) -> bool:
        return self.settlement == "delivery"

    @property
    def title(self) -> str:
        return f"{self.commodity} version {self.version}"

    def covers(self, month: str, on: date) -> bool:
        in_force = self.effective_from is None or self.effective_from <= on
        return in_force and self.first_contract <= month <= (self.last_contract or month)

    def assumptions(self) -> list[str]:
        """Every assumed rule of this version."""
        return list(dict.fromkeys(_assumed(self)))


def _assumed(node: object) -> Iterator[str]:
    if isinstance(node, Rule):
        if node.assumed:
            yield node.assumed
        for field in type(node).model_fields:
            yield from _assumed(getattr(node, field))
    elif isinstance(node, tuple):
        for item in node:
            yield from _assumed(item)


def assumed_by(*rules: Rule | None) -> list[str]:
    """The assumptions of these rules alone, for the report that used them."""
    return list(dict.fromkeys(rule.assumed for rule in rules if rule and rule.assumed))


@lru_cache(maxsize=128)
def parse_specification(source: str, file: str = "") -> Specification:
    if len(source) > MAX_SOURCE_CHARACTERS:
        limit = f"longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters"
        raise InputError(Problem(limit, file=file))
    try:
        data = tomllib.loads(source.removeprefix("\ufeff"), parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(f"not valid TOML: {error}", file=file)) from None
    try:
        return Specification.model_validate(data)
    except ValidationError as error:
        raise InputError(
            Problem(
                f"{_setting(data, fault['loc'])}: {fault['msg'].removeprefix('Value error, ')}",
                file=file,
            )
            for fault in error.errors()
            # A list whose every item is wrong is also reported as empty, which would mislead.
            if fault["type"] != "too_short" or len(fault["input"]) < fault["ctx"]["min_length"]
        ) from None


def _setting(data: Any, location: tuple[int | str, ...]) -> str:
    """A path such as parameters.oil.min: list items by their name, not their index."""
    path = []
    for key in location:
        if isinstance(key, int) and isinstance(data, list) and key < len(data):
            data = data[key]
            path.append(str(data.get("name", key + 1) if isinstance(data, dict) else key + 1))
        elif not (isinstance(data, dict) and key == data.get("kind")):
            data = data.get(key) if isinstance(data, dict) else None
            path.append(str(key))
    return ".".join(path) or "specification"
