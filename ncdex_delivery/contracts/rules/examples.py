"""A worked example that a specification file carries, to prove that it says what was meant."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from ncdex_delivery.contracts.rules.rule import Fault, Figure, Month, Positive, Rule, Text

OUTBOUND_OUTCOMES = ("good_delivery", "outside_tolerance", "incomplete")


def _as_typed(value: object) -> object:
    return f"{Decimal(value):f}" if type(value) in (int, Decimal) else value  # type: ignore[arg-type]


Typed = Annotated[
    str,
    Field(max_length=200),
    BeforeValidator(_as_typed),
    WithJsonSchema({"type": ["number", "string"]}),
]


class Example(Rule):
    """From `outcome` on, the settings are what it must come to."""

    name: Text
    like: Text | None = None  # an earlier example, whose readings it starts from
    contract: Month | None = None
    readings: dict[str, Typed] = {}
    outbound: dict[str, Typed] = {}  # the readings that differ when the goods leave
    net_kg: Positive | None = None
    price: Positive | None = None
    outcome: Literal[
        "accepted", "discounted", "incomplete", "rejected", "good_delivery", "outside_tolerance"
    ]
    failed: tuple[str, ...] | None = None
    discount_pct: Figure | None = None
    credited_kg: Figure | None = None
    taxable_value: Figure | None = None

    def _faults(self) -> Iterator[Fault]:
        if not (self.readings or self.like):
            yield Fault((), "give its readings, or the example that it is like")
        if self.outbound and self.outcome not in OUTBOUND_OUTCOMES:
            yield Fault(("outcome",), f"with outbound it is one of {', '.join(OUTBOUND_OUTCOMES)}")
        if self.taxable_value is not None and not (self.net_kg and self.price):
            yield Fault(("taxable_value",), "it needs net_kg and price")
        if self.price and self.taxable_value is None:
            yield Fault(("price",), "give the taxable_value that it must come to")
