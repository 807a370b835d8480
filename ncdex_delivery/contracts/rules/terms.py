"""A contract's trading terms as checks. Quantities are in the trading section's unit."""

from collections.abc import Sequence
from datetime import datetime, time
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

from ncdex_delivery.clock import IST
from ncdex_delivery.contracts.rules.addenda import setting
from ncdex_delivery.contracts.rules.calendar import TradingDays
from ncdex_delivery.contracts.rules.specification import Specification, Trading
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, Step, plain, rupees, to_paisa


class Check(NamedTuple):
    name: str
    passed: bool
    working: str


def trading_terms(spec: Specification) -> Trading:
    if spec.trading is None:
        raise Refused(f"{spec.title} has no [trading] section.", "no_trading_terms")
    return spec.trading


def check_order(
    spec: Specification,
    quantity: Decimal,
    price: Decimal,
    previous_close: Decimal,
    enhanced: bool = False,
) -> list[Check]:
    terms = trading_terms(spec)
    pct = terms.enhanced_price_limit_pct if enhanced else terms.price_limit_pct
    lowest_ticks = previous_close * (100 - pct) / 100 / terms.tick
    highest_ticks = previous_close * (100 + pct) / 100 / terms.tick
    low = lowest_ticks.to_integral_value(ROUND_CEILING) * terms.tick
    high = highest_ticks.to_integral_value(ROUND_FLOOR) * terms.tick
    size = f"{plain(quantity)} {terms.unit}"
    step = f"{plain(terms.trading_unit)} {terms.unit}"
    within = abs(price - previous_close) * 100 <= previous_close * pct
    band = f"{rupees(low)} to {rupees(high)} ({rupees(previous_close)} ± {plain(pct)} %)"
    return [
        Check(
            "unit", quantity > 0 and not quantity % terms.trading_unit, f"{size}, in lots of {step}"
        ),
        Check(
            "size", quantity <= terms.largest_order, f"{size}, at most {plain(terms.largest_order)}"
        ),
        Check("tick", not price % terms.tick, f"₹{plain(price)}, in ticks of {rupees(terms.tick)}"),
        Check("price_band", within, f"₹{plain(price)}, within {band}"),
    ]


def check_hours(spec: Specification, at: datetime, days: TradingDays) -> Check:
    terms = trading_terms(spec)
    local = at.astimezone(IST)
    when = f"{local:%d %b %Y, %H:%M} IST"
    if closed := days.closed_for(local.date()):
        return Check("hours", False, f"{when} is {closed}")
    opens = setting(spec, terms, "opens_at")
    closes = setting(spec, terms, "closes_at")
    if not (opens and closes):
        return Check("hours", True, f"{when}, a trading day; this version gives no hours")
    within = time.fromisoformat(opens) <= local.time() <= time.fromisoformat(closes)
    return Check("hours", within, f"{when}, in a session of {opens} to {closes}")


def check_position(
    spec: Specification,
    level: str,
    overall: Decimal,
    near_month: Decimal = ZERO,
    open_interest: Decimal = ZERO,
    exempt: tuple[Decimal, Decimal] = (ZERO, ZERO),
) -> list[Check]:
    """`level` is "client" or "member"; `open_interest` is the whole market's.

    `exempt` is what a hedger may hold over each limit, overall and in the near month.
    """
    terms = trading_terms(spec)
    limit = terms.client_limit
    near_limit = terms.client_near_month_limit
    why = ""
    if level == "member":
        limit = max(terms.member_limit, open_interest * terms.member_open_interest_pct / 100)
        near_limit = limit * terms.member_near_month_pct / 100
        why = (
            f", the higher of {plain(terms.member_limit)} and "
            f"{plain(terms.member_open_interest_pct)} % of {plain(open_interest)}"
        )

    def check(name: str, held: Decimal, most: Decimal, hedged: Decimal, why: str = "") -> Check:
        working = f"{plain(abs(held))} {terms.unit} against a {level} limit of {plain(most)}{why}"
        if hedged:
            working += f", and a hedger's exemption of {plain(hedged)}"
        return Check(name, abs(held) <= most + hedged, working)

    exempt_overall, exempt_near_month = exempt
    return [
        check("overall", overall, limit, exempt_overall, why),
        check("near_month", near_month, near_limit, exempt_near_month),
    ]


class Levy(NamedTuple):
    """A margin that the exchange has announced."""

    name: str
    label: str
    pct: Decimal
    authority: str


def least_margins(
    spec: Specification,
    quantity: Decimal,
    price: Decimal,
    var_pct: Decimal,
    five_day_var_pct: Decimal | None = None,
    tendered: Decimal = ZERO,
    announced: Sequence[Levy] = (),
) -> list[Step]:
    """Those that the specification or an announcement puts a figure to. A short is negative."""
    terms = trading_terms(spec)
    value = worth(spec, abs(quantity) * terms.unit_kg, price)
    steps = [
        Step(
            "value",
            "Position value",
            f"{plain(abs(quantity))} {terms.unit} at {rupees(price)}",
            value,
        )
    ]

    def add(
        name: str, label: str, pct: Decimal, why: str, on: Decimal = value, days: int = 1
    ) -> None:
        scaled = f" × √{days}" if days > 1 else ""
        working = f"{rupees(on)} × {plain(pct)} %{scaled}{why}"
        steps.append(Step(name, label, working, to_paisa(on * pct / 100 * Decimal(days).sqrt())))

    floor = terms.initial_margin_pct
    why = f", the higher of {plain(floor)} % and VaR of {plain(var_pct)} %"
    period = setting(spec, terms, "margin_period_days") or 1
    add("initial", "Initial margin", max(floor, var_pct), why, days=period)
    if terms.extreme_loss_margin_pct is not None:
        add("extreme_loss", "Extreme loss margin", terms.extreme_loss_margin_pct, "")
    if terms.delivery_margin_floor_pct is not None:
        pct = terms.delivery_margin_floor_pct
        extra = terms.delivery_margin_over_var_pct or ZERO
        why = ", its floor: no 5-day VaR was given"
        margined = value
        if five_day_var_pct is not None:
            why = (
                f", the higher of {plain(pct)} % and {plain(extra)} % + {plain(five_day_var_pct)} %"
            )
            pct = max(pct, extra + five_day_var_pct)
        if quantity < 0 < tendered and setting(spec, terms, "tender_ends_delivery_margin"):
            margined = worth(spec, max(ZERO, -quantity - tendered) * terms.unit_kg, price)
            why += f"; the {plain(tendered)} {terms.unit} tendered are exempt"
        add("delivery", "Delivery period margin", pct, why, margined)
    for levy in announced:
        add(levy.name, levy.label, levy.pct, f", as announced in {levy.authority}")
    return steps
