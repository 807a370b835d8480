"""The final settlement price from polled spot prices."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from ncdex_delivery.contracts.rules.calendar import TradingDays
from ncdex_delivery.contracts.rules.specification import Specification, assumed_by
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, rounded, rupees, to_paisa

DAYS_BEFORE = 3
# The specifications' table, by which of E-1, E-2 and E-3 join E0.
SCENARIOS = {(1, 2): 1, (1, 3): 2, (2, 3): 3, (3,): 4, (1,): 5, (2,): 6, (): 7}


@dataclass(frozen=True)
class FinalSettlementPrice:
    price: Decimal
    scenario: int
    spots: Mapping[date, Decimal]  # the days used, expiry first
    working: str
    assumed: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        return {
            "fsp": f"{self.price:f}",
            "scenario": self.scenario,
            "days": [day.isoformat() for day in self.spots],
            "prices": [f"{price:f}" for price in self.spots.values()],
            "working": self.working,
            "assumed": list(self.assumed),
        }


def final_settlement_price(
    spec: Specification, expiry: date, last_polls: Mapping[date, Decimal], days: TradingDays
) -> FinalSettlementPrice:
    """`last_polls` holds each day's last polled spot price."""
    if expiry not in last_polls:
        raise Refused(
            f"There is no spot price for the expiry day, {expiry}, so there is no FSP. "
            "An officer must enter one, with a reason.",
            "price_unknown",
        )
    earlier = dict(enumerate(days.before(expiry, DAYS_BEFORE), 1))
    used = tuple(back for back, day in earlier.items() if day in last_polls)[:2]
    spots = {day: last_polls[day] for day in (expiry, *(earlier[back] for back in used))}
    step = spec.final_price.step
    steps = rounded(sum(spots.values(), ZERO) / (len(spots) * step), Decimal(1))
    terms = " + ".join(f"{rupees(price)} on {day:%d %b}" for day, price in spots.items())
    return FinalSettlementPrice(
        price=to_paisa(steps * step),
        scenario=SCENARIOS[used],
        spots=spots,
        working=f"({terms}) ÷ {len(spots)}, to the nearest {rupees(step)}",
        assumed=tuple(assumed_by(spec.final_price)),
    )
