"""Premiums and discounts that the file itself fixes, in per cent or in rupees."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from ncdex_delivery.contracts.rules.rule import Fault, Figure, Positive, Rule, Text
from ncdex_delivery.figures import plain, rupees

PRICES = ("discount_pct", "premium_pct", "discount_rupees", "premium_rupees")
Share = Annotated[Figure, Field(gt=0, le=100)]
Span = tuple[Decimal, Decimal]  # inclusive


class RupeeAdjustment(NamedTuple):
    """What one reading takes off the price of each `per_kg`. A premium is negative."""

    parameter: str
    label: str
    discount_rupees: Decimal
    per_kg: Decimal

    def as_json(self) -> dict[str, str]:
        figures = {"discount_rupees": f"{self.discount_rupees:f}", "per_kg": plain(self.per_kg)}
        return {"parameter": self.parameter, "label": self.label, **figures}


def rupee_adjustments_in(result: Mapping[str, Any]) -> tuple[RupeeAdjustment, ...]:
    """Of a stored grading. One under format 1 has none."""
    return tuple(
        RupeeAdjustment(
            row["parameter"], row["label"], Decimal(row["discount_rupees"]), Decimal(row["per_kg"])
        )
        for row in result.get("rupee_adjustments", ())
    )


class PriceBand(Rule):
    """Its figure has no sign: the setting's name says which way it goes."""

    discount_pct: Share | None = None
    premium_pct: Share | None = None
    discount_rupees: Positive | None = None
    premium_rupees: Positive | None = None
    per_kg: Positive | None = None

    def _faults(self) -> Iterator[Fault]:
        if sum(getattr(self, name) is not None for name in PRICES) != 1:
            yield Fault((), f"give one of {', '.join(PRICES)}")
        elif self.priced_by.endswith("rupees") and self.per_kg is None:
            yield Fault((self.priced_by,), "give per_kg, the weight that these rupees are for")
        elif self.priced_by.endswith("pct") and self.per_kg is not None:
            yield Fault(("per_kg",), "it goes with rupees, and this band is in per cent")
        elif self.is_flat and self.figure != round(self.figure, 2):
            yield Fault((self.priced_by,), f"{self.figure} has more than 2 decimal places")

    @cached_property
    def priced_by(self) -> str:
        return next(name for name in PRICES if getattr(self, name) is not None)

    @property
    def figure(self) -> Decimal:
        return Decimal(getattr(self, self.priced_by))

    @property
    def is_flat(self) -> bool:
        return True

    @property
    def kind(self) -> Literal["premium", "discount"]:
        return "premium" if self.priced_by.startswith("premium") else "discount"

    def amount_text(self, amount: Decimal) -> str:
        if self.per_kg is None:
            return f"{amount} %"
        sum_of_money = rupees(amount) if amount == round(amount, 2) else f"₹{amount}"
        return f"{sum_of_money} for each {plain(self.per_kg)} kg"

    @property
    def price_text(self) -> str:
        return f"{self.kind} {self.amount_text(self.figure)}"


class WordBand(PriceBand):
    """Varieties, named grades or codes that share a price."""

    values: tuple[Text, ...] = Field(min_length=1)

    @property
    def span_text(self) -> str:
        return ", ".join(self.values)


class NumberBand(PriceBand):
    """An inclusive range outside par. An end that is left out is as far as readings pass."""

    start: Figure | None = Field(None, alias="from")
    to: Figure | None = None
    per_point: bool = False  # the figure is for each point of distance from par
    cap: Annotated[Positive, Field(decimal_places=2)] | None = None

    def _faults(self) -> Iterator[Fault]:
        if faults := list(super()._faults()):
            yield from faults
        elif self.start is None and self.to is None:
            yield Fault((), "give from, to, or both")
        elif self.start is not None and self.to is not None and self.start > self.to:
            yield Fault(("from",), f"from ({self.start}) is more than to ({self.to})")
        elif self.cap is not None and not self.per_point:
            yield Fault(("cap",), "only a band with per_point = true has a cap")
        elif self.per_point and self.kind == "premium" and self.cap is None:
            yield Fault((self.priced_by,), "a premium by the point needs a cap: the most it pays")

    @property
    def is_flat(self) -> bool:
        return not self.per_point

    def holds(self, value: Decimal) -> bool:
        return (self.start is None or self.start <= value) and (self.to is None or value <= self.to)

    @property
    def span_text(self) -> str:
        if self.start is None:
            return f"up to {self.to}"
        return f"from {self.start}" if self.to is None else f"{self.start} to {self.to}"

    @property
    def price_text(self) -> str:
        text = super().price_text + (" for each point from par" if self.per_point else "")
        return text + (f", at most {self.amount_text(self.cap)}" if self.cap else "")


def word_faults(bands: Sequence[WordBand], choices: Collection[str]) -> Iterator[Fault]:
    seen: set[str] = set()
    for index, band in enumerate(bands):
        for value in band.values:
            if value not in choices:
                yield Fault(("bands", index, "values"), f"'{value}' is not one of its values")
            elif value in seen:
                yield Fault(("bands", index, "values"), f"'{value}' is priced twice")
            seen.add(value)


def cover_faults(
    bands: Sequence[NumberBand], passing: Span, par: Span, step: Decimal, *, whole: bool
) -> Iterator[Fault]:
    """Bands cover a side of par once. Unless `whole`, a side may have none at all."""
    spans = sorted(
        (passing[0] if b.start is None else b.start, passing[1] if b.to is None else b.to, index)
        for index, b in enumerate(bands)
    )
    misplaced = [
        Fault(("bands", index), f"{bands[index].span_text} {why}")
        for low, high, index in spans
        if (why := _misplaced((low, high), passing, par, step))
    ]
    if misplaced:
        yield from misplaced
        return
    for first, last in ((passing[0], par[0] - step), (par[1] + step, passing[1])):
        side = [span for span in spans if first <= span[0] <= last]
        wanted = first
        place = ("bands", side[-1][2]) if side else ("bands",)
        for low, high, index in side:
            if low < wanted:
                yield Fault(("bands", index), f"{bands[index].span_text} overlaps another band")
            elif low > wanted:
                yield Fault(("bands", index), _gap(wanted, low - step))
            wanted = max(wanted, high + step)
        if wanted <= last and (side or whole):
            yield Fault(place, _gap(wanted, last))


def _misplaced(span: Span, passing: Span, par: Span, step: Decimal) -> str:
    low, high = span
    if low % step or high % step:
        return f"is finer than a reading, which goes in steps of {step}"
    if not passing[0] <= low <= high <= passing[1]:
        return f"goes outside the readings that pass, {plain(passing[0])} to {plain(passing[1])}"
    if low <= par[1] and par[0] <= high:
        return f"overlaps par, {plain(par[0])} to {plain(par[1])}"
    return ""


def _gap(low: Decimal, high: Decimal) -> str:
    return f"no band covers {plain(low)} to {plain(high)}"
