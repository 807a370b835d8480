"""A contract's trading terms as checks. Quantities are in the trading section's unit."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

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
    low, high = (
        (previous_close * (100 + sign * pct) / 100 / terms.tick).to_integral_value(way) * terms.tick
        for sign, way in ((-1, ROUND_CEILING), (1, ROUND_FLOOR))
    )
    size, step = f"{plain(quantity)} {terms.unit}", f"{plain(terms.trading_unit)} {terms.unit}"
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


def check_position(
    spec: Specification,
    level: str,
    overall: Decimal,
    near_month: Decimal = ZERO,
    open_interest: Decimal = ZERO,
) -> list[Check]:
    """`level` is "client" or "member"; `open_interest` is the whole market's."""
    terms = trading_terms(spec)
    limit, near_limit, why = terms.client_limit, terms.client_near_month_limit, ""
    if level == "member":
        limit = max(terms.member_limit, open_interest * terms.member_open_interest_pct / 100)
        near_limit = limit * terms.member_near_month_pct / 100
        why = (
            f", the higher of {plain(terms.member_limit)} and "
            f"{plain(terms.member_open_interest_pct)} % of {plain(open_interest)}"
        )

    def check(name: str, held: Decimal, most: Decimal, why: str = "") -> Check:
        working = f"{plain(abs(held))} {terms.unit} against a {level} limit of {plain(most)}{why}"
        return Check(name, abs(held) <= most, working)

    return [check("overall", overall, limit, why), check("near_month", near_month, near_limit)]


def least_margins(
    spec: Specification,
    quantity: Decimal,
    price: Decimal,
    var_pct: Decimal,
    five_day_var_pct: Decimal | None = None,
) -> list[Step]:
    """Only the margins that the specification puts a figure to."""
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

    def add(name: str, label: str, pct: Decimal, why: str) -> None:
        working = f"{rupees(value)} × {plain(pct)} %{why}"
        steps.append(Step(name, label, working, to_paisa(value * pct / 100)))

    floor = terms.initial_margin_pct
    why = f", the higher of {plain(floor)} % and VaR of {plain(var_pct)} %"
    add("initial", "Initial margin", max(floor, var_pct), why)
    if terms.extreme_loss_margin_pct is not None:
        add("extreme_loss", "Extreme loss margin", terms.extreme_loss_margin_pct, "")
    if terms.delivery_margin_floor_pct is not None:
        floor, extra = terms.delivery_margin_floor_pct, terms.delivery_margin_over_var_pct or ZERO
        if five_day_var_pct is None:
            add("delivery", "Delivery period margin", floor, ", its floor: no 5-day VaR was given")
        else:
            why = (
                f", the higher of {plain(floor)} % and {plain(extra)} % + "
                f"{plain(five_day_var_pct)} %"
            )
            add("delivery", "Delivery period margin", max(floor, extra + five_day_var_pct), why)
    return steps
