"""What people are told of prices, differentials, holidays and rules."""

from collections.abc import Callable, Sequence

from django.urls import reverse

from ncdex_delivery.accounts.models import Event
from ncdex_delivery.contracts.models import (
    ClosingPrice,
    Contract,
    Holiday,
    SpecificationVersion,
    SpotPrice,
)
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.figures import rupees
from ncdex_delivery.notices.wording import Said, Topic, Wording
from ncdex_delivery.web.filters import day

MOST_NAMED = 3


def _contract(event: Event) -> Contract:
    contract: Contract = Contract.objects.get(pk=event.data["contract"])
    return contract


def _by_day(dates: Sequence[str], told: Callable[[str], str]) -> str:
    if len(dates) > MOST_NAMED:
        return f"{len(dates)} days, from {day(dates[0])} to {day(dates[-1])}"
    return "; ".join(f"{day(each)}, {told(each)}" for each in dates)


def _price(row: SpotPrice | ClosingPrice | None) -> str:
    return rupees(row.price) if row else "removed"


def _spot(event: Event, role: str) -> Said:
    commodity = event.data["commodity"]
    polls = SpotPrice.objects.filter(commodity=commodity)  # a day's last poll comes first
    days = _by_day(event.data["dates"], lambda each: _price(polls.filter(date=each).first()))
    return Said(Topic.PRICES, f"{commodity} spot price: {days}.", _contracts_of(commodity))


def _contracts_of(commodity: str) -> str:
    return f"{reverse('contracts')}?commodity={commodity}"


def _close(event: Event, role: str) -> Said:
    contract = _contract(event)
    closes = contract.closing_prices.all()
    days = _by_day(event.data["dates"], lambda each: _price(closes.filter(date=each).first()))
    return Said(Topic.PRICES, f"{contract} closing price: {days}.", contract.get_absolute_url())


def _differential(event: Event, role: str) -> Said:
    contract = _contract(event)
    amounts = {row.centre: rupees(row.amount) for row in contract.differentials.all()}
    centres = "; ".join(f"{at}, {amounts.get(at, 'removed')}" for at in event.data["centres"])
    return Said(Topic.PRICES, f"{contract} differential: {centres}.", contract.get_absolute_url())


def _fsp(event: Event, role: str) -> Said:
    contract = _contract(event)
    price = f"set to {rupees(contract.manual_fsp)}" if contract.manual_fsp else "by the polls again"
    text = f"The final settlement price of {contract} is {price}."
    return Said(Topic.PRICES, text, contract.get_absolute_url())


def _margin(event: Event, role: str) -> Said:
    commodity = event.data["commodity"]
    return Said(Topic.RULES, f"A margin on {commodity} has changed.", _contracts_of(commodity))


def _expiry(event: Event, role: str) -> Said:
    contract = _contract(event)
    text = f"The contract {contract} now expires on {day(Rules().dates(contract).expiry)}."
    return Said(Topic.RULES, text, contract.get_absolute_url())


def _schedule(event: Event, role: str) -> Said:
    contract = _contract(event)
    text = f"There is a new discount schedule for {contract}."
    return Said(Topic.RULES, text, contract.get_absolute_url())


def _holidays(event: Event, role: str) -> Said:
    names = Holiday.objects.values_list("name", flat=True)
    days = _by_day(event.data["dates"], lambda each: names.filter(date=each).first() or "removed")
    return Said(Topic.RULES, f"The holidays have changed: {days}", reverse("contracts"))


def _published(event: Event, role: str) -> Said:
    commodity = event.data["commodity"]
    version = event.data["version"]
    row = SpecificationVersion.objects.get(commodity=commodity, version=version)
    text = f"Version {version} of the rules for {commodity} is published."
    return Said(Topic.RULES, text, row.get_absolute_url())


WORDINGS: dict[str, Wording] = {
    "spot_price.changed": _spot,
    "closing_price.changed": _close,
    "differential.changed": _differential,
    "contract.fsp_changed": _fsp,
    "margin.changed": _margin,
    "contract.expiry_changed": _expiry,
    "contract.schedule_changed": _schedule,
    "holiday.changed": _holidays,
    "specification.published": _published,
}
