"""What a seller pays for not delivering, and to whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from ncdex_delivery.contracts.rules.calendar import DAY, TradingDays
from ncdex_delivery.contracts.rules.specification import DefaultPenalty, Specification, assumed_by
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import PAISA, ZERO, Step, kilograms, plain, rupees, to_paisa


@dataclass(frozen=True)
class Penalty:
    total: Decimal
    fund: Decimal
    corporation: Decimal
    counterparty: Decimal
    lines: tuple[Step, ...]
    assumed: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        return {"lines": [line.as_json() for line in self.lines], "assumed": list(self.assumed)}


def penalty_rule(spec: Specification) -> DefaultPenalty:
    if spec.default is None:
        raise Refused(f"{spec.title} has no [default] section to assess a default by.")
    return spec.default


def replacement_days(spec: Specification, pay_out: date, days: TradingDays) -> list[date]:
    rule = penalty_rule(spec)
    if rule.spot_days_count == "trading_days":
        return days.after(pay_out, rule.spot_days)
    return [pay_out + n * DAY for n in range(1, rule.spot_days + 1)]


def count_in_window(spec: Specification, day: date, earlier: Sequence[date]) -> int:
    """Which default of the rolling period this is, counting itself."""
    start = day - relativedelta(months=penalty_rule(spec).repeat_months)
    return 1 + sum(start < other <= day for other in earlier)


def seller_default(
    spec: Specification, kg: Decimal, price: Decimal, spots: Sequence[Decimal], count: int = 1
) -> Penalty:
    rule = penalty_rule(spec)
    if len(spots) < rule.highest:
        raise Refused(
            f"Replacement cost needs at least {rule.highest} spot prices from the "
            f"{rule.spot_days} days after pay-out.",
            "price_unknown",
        )
    value = worth(spec, kg, price)
    units = f"{kilograms(kg)} ÷ {plain(spec.valuation.quotation_kg)} kg"
    highest = sorted(spots, reverse=True)[: rule.highest]
    excess = max(ZERO, sum(highest, ZERO) - price * rule.highest)
    replacement = to_paisa(excess * kg / (rule.highest * spec.valuation.quotation_kg))

    def share(name: str, label: str, pct: Decimal) -> Step:
        return Step(name, label, f"{rupees(value)} × {plain(pct)} %", to_paisa(value * pct / 100))

    fund = [share("fund", "To the guarantee fund", rule.fund_pct)]
    if count >= rule.repeat_from:
        label = f"To the fund, for default {count} in {rule.repeat_months} months"
        fund.append(share("repeat", label, rule.repeat_pct))
    corporation = share("corporation", "To the clearing corporation", rule.corporation_pct)
    buyer = share("buyer", "To the buyer", rule.buyer_pct)
    mean = f"mean of {', '.join(map(rupees, highest))}, less {rupees(price)}, if positive"
    charges = [
        *fund,
        corporation,
        buyer,
        Step("replacement", "Replacement cost, to the buyer", f"({mean}) × {units}", replacement),
    ]
    total = sum((line.value for line in charges), ZERO)
    return Penalty(
        total=total,
        fund=sum((line.value for line in fund), ZERO),
        corporation=corporation.value,
        counterparty=buyer.value + replacement,
        lines=(
            Step("value", "Settlement value", f"{units} × {rupees(price)}", value),
            *charges,
            Step("total", "Total penalty", "", total),
        ),
        assumed=tuple(assumed_by(rule)),
    )


def apportion(amount: Decimal, weights: Sequence[int]) -> list[Decimal]:
    """Shares that add up exactly: spare paise go to the largest remainders."""
    paise = int(amount / PAISA)
    whole = sum(weights)
    shares = [paise * weight // whole for weight in weights]
    remainders = [paise * weight % whole for weight in weights]
    spare = paise - sum(shares)
    for index in sorted(range(len(weights)), key=lambda i: -remainders[i])[:spare]:
        shares[index] += 1
    return [share * PAISA for share in shares]
