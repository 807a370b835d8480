"""Steps of an expiry week that many tests take."""

from collections import Counter
from datetime import date

from ncdex_delivery import clock
from ncdex_delivery.contracts.rules.penalties import replacement_days
from ncdex_delivery.contracts.selectors import Rules
from tests.support import api, contract, hold, spot
from warehouses.clearing.models import Balance, Obligation
from warehouses.clearing.services import expiry, tenders

LATER = date(2024, 5, 10)


def price_expiry(cast, of, fsp=6000, after=(6050, 6100, 5990, 6150, 6020)):
    rules = Rules()
    dates = rules.dates(of)
    spot(cast, fsp, dates.expiry, of.commodity)
    for day, price in zip(
        replacement_days(rules.spec(of), dates.final_pay_in, rules.days) if after else (),
        after,
        strict=False,
    ):
        spot(cast, price, day)


def tendered(cast, count):
    return [cast.tender(cast.grade(cast.deposit())) for _ in range(count)]


def owed(**which):
    return sum(row.amount for row in Obligation.objects.filter(**which))


def allocated(cast, buyer="C3"):
    """One lot, worth ₹3,05,148.38 and to be paid for on 18 April."""
    spot(cast)
    return tenders.allocate(cast.officer, *tendered(cast, 1), cast.clients[buyer])


def closed(cast, of=None, reason="", **sizes):
    of = of or contract()
    with clock.at(LATER):
        if sizes:
            hold(cast, of, **sizes)
        price_expiry(cast, of)
        return expiry.close_contract(cast.officer, of, reason)


def still_open():
    """By client's code, and only where anything is."""
    sums = Counter()
    for balance in Balance.objects.select_related("client"):
        sums[balance.client.code] += balance.open_amount
    return {code: amount for code, amount in sums.items() if amount}


def rows(user, route):
    return api(user).get(f"/api/v1/{route}").json()["results"]
