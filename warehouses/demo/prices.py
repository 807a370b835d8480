"""Made-up prices, kept up to today so that a tender can be settled on any day."""

import zlib
from datetime import date, timedelta
from decimal import Decimal

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import User
from ncdex_delivery.contracts.models import ClosingPrice, Contract, LocationDifferential, SpotPrice
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import Figure, announce_figures, standing
from ncdex_delivery.months import month_of

LEVELS = {"CASTOR": 5800, "COTTON": 26500, "JUTE": 6200, "SUNOIL": 1150}


def price(commodity: str, day: date) -> Decimal:
    """A slow swing with a little noise, the same whenever it is asked for."""
    swing = abs(day.toordinal() % 46 - 23) * 12 + zlib.crc32(f"{commodity}{day}".encode()) % 70
    return Decimal(LEVELS[commodity] * (9850 + swing) // 10000)


def enter_prices(officer: User, since: date) -> None:
    """Whatever is missing from `since` on. Today has a price even if the market is shut."""
    rules = Rules()
    today = clock.today()
    days = [since + timedelta(n) for n in range((today - since).days + 1)]
    figures: list[Figure] = [
        SpotPrice(commodity=commodity, date=day, price=price(commodity, day))
        for day in days
        for commodity in LEVELS
        if (day == today or rules.days.is_open(day))
        and not rules.last_polls(commodity, since, today).get(day)
    ]
    for contract in Contract.objects.filter(month__gte=month_of(today), commodity__in=LEVELS):
        close = rules.days.before(today, 1)[0]
        figures.append(
            ClosingPrice(contract=contract, date=close, price=price(contract.commodity, close))
        )
        if "Kadi" in rules.spec(contract).centres.additional:
            amount = Decimal(-20 if contract.commodity == "CASTOR" else -100)
            figures.append(LocationDifferential(contract=contract, centre="Kadi", amount=amount))
    if new := [figure for figure in figures if not standing(figure)]:
        announce_figures(officer, new)


_entered_for: date | None = None


def sweep() -> None:
    """Once a day, so that a price removed on purpose stays removed."""
    global _entered_for
    officer = User.objects.filter(username="officer1", is_active=True).first()
    if officer and _entered_for != clock.today():
        enter_prices(officer, clock.today() - timedelta(10))
        _entered_for = clock.today()
