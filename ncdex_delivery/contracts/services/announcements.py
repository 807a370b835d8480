"""What officers announce: holidays, prices, differentials, schedules, expiry and FSP.

None of it alters a settlement. It asks for a review, which flags those that now differ.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import transaction

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import announce_to_all
from ncdex_delivery.accounts.models import CLEARING, EVERYONE, OFFICER, Approval, User
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.contracts.models import (
    AnnouncedMargin,
    ClosingPrice,
    Contract,
    Holiday,
    LocationDifferential,
    SpotPrice,
)
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.contracts.services.neighbours import unusual_near, unusual_prices
from ncdex_delivery.contracts.services.shipped import copy_holidays
from ncdex_delivery.db.fields import field_problems, save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import by_id
from ncdex_delivery.errors import InputError, Problem, Refused, require_confirmed
from ncdex_delivery.figures import rupees
from ncdex_delivery.months import add_months, month_of

Figure = Holiday | SpotPrice | ClosingPrice | LocationDifferential
# What makes two rows the same announcement.
KEYS: dict[type, tuple[str, ...]] = {
    Holiday: ("date",),
    SpotPrice: ("commodity", "date", "time"),
    ClosingPrice: ("contract_id", "date"),
    LocationDifferential: ("contract_id", "centre"),
}


def standing(row: Figure) -> Figure | None:
    """The stored row that this one would replace."""
    key = {"pk": row.pk} if row.pk else {name: getattr(row, name) for name in KEYS[type(row)]}
    return type(row).objects.filter(**key).first()


def figure_problems(row: Figure, rules: Rules) -> list[Problem]:
    if problems := field_problems(row):
        return problems
    if isinstance(row, LocationDifferential):
        centres = rules.spec(row.contract).centres.additional
        if row.centre not in centres:
            known = ", ".join(centres) or "none"
            return [Problem(f"'{row.centre}' is not an additional centre ({known}).", "centre")]
        return []
    if not 2000 <= row.date.year < 2100:
        return [Problem(f"{row.date} is not in this century.", "date")]
    if not isinstance(row, Holiday) and row.date > clock.today():
        return [Problem(f"{row.date} is still to come, so it has no price.", "date")]
    if isinstance(row, SpotPrice):
        if row.commodity not in rules.rulebook.commodities():
            return [Problem(f"'{row.commodity}' is not in the rulebook.", "commodity")]
        day = SpotPrice.objects.filter(commodity=row.commodity, date=row.date).exclude(pk=row.pk)
        if day.filter(time__isnull=row.time is not None).exists():
            mixed = "would have polls with and without a time, so its last poll would be unknown"
            return [Problem(f"{row.date} {mixed}.", "time")]
    return []


def unusual(rows: Iterable[Figure], rules: Rules) -> list[str]:
    prices = [row for row in rows if isinstance(row, SpotPrice | ClosingPrice)]
    return unusual_prices([row for row in prices if not figure_problems(row, rules)])


@transaction.atomic
def announce_figures(
    user: User, rows: Iterable[Figure], reason: str = "", confirmed: Collection[str] | None = None
) -> int:
    """Add or correct figures, and count those that changed. A correction needs a reason."""
    user.require(OFFICER)
    lock("rules")
    rules = Rules()
    rows = list(rows)
    touched = []
    count = 0
    if confirmed is not None:
        require_confirmed(unusual(rows, rules), confirmed)
    for row in rows:
        if problems := figure_problems(row, rules):
            raise InputError(problems)
        if isinstance(row, Holiday):
            copy_holidays(row.date.year)
        old = standing(row)
        before = audit.state_of(old)
        after = audit.state_of(row)
        if before == after:
            continue
        if old:
            reason = audit.given(reason)
            row.pk = old.pk
            touched.append(old)
        row.save()
        touched.append(row)
        count += 1
        action = f"{row._meta.model_name}.saved"
        summary = "Corrected" if old else "Entered"
        audit.record(user, "rules", action, row, summary, before, after, reason)
    _tell_of(touched)
    _review_after(touched)
    return count


@transaction.atomic
def withdraw_figure(user: User, row: Figure, reason: str) -> None:
    user.require(OFFICER)
    lock("rules")
    action = f"{row._meta.model_name}.removed"
    before = audit.state_of(row)
    audit.record(user, "rules", action, row, "Removed", before, reason=audit.given(reason))
    row.delete()
    _tell_of([row])
    _review_after([row])


def _tell_of(rows: list[Figure]) -> None:
    """One event for each commodity or contract, however long the file was."""
    holidays = {row.date for row in rows if isinstance(row, Holiday)}
    spots = defaultdict(set)
    closes = defaultdict(set)
    centres = defaultdict(set)
    for row in rows:
        if isinstance(row, SpotPrice):
            spots[row.commodity].add(row.date)
        elif isinstance(row, ClosingPrice):
            closes[row.contract_id].add(row.date)
        elif isinstance(row, LocationDifferential):
            centres[row.contract_id].add(row.centre)
    if holidays:
        announce_to_all("holiday.changed", EVERYONE, dates=sorted(holidays))
    for commodity, days in spots.items():
        announce_to_all("spot_price.changed", CLEARING, commodity=commodity, dates=sorted(days))
    for contract, days in closes.items():
        announce_to_all("closing_price.changed", CLEARING, contract=contract, dates=sorted(days))
    for contract, names in centres.items():
        announce_to_all("differential.changed", CLEARING, contract=contract, centres=sorted(names))


def _review_after(rows: list[Figure]) -> None:
    ids = {row.contract_id for row in rows if isinstance(row, ClosingPrice | LocationDifferential)}
    days = {
        (getattr(row, "commodity", ""), month_of(row.date))
        for row in rows
        if isinstance(row, Holiday | SpotPrice)
    }
    for commodity in {commodity for commodity, _ in days}:
        # A day early in one month can price the last contract's pay-in or default.
        since = add_months(min(month for name, month in days if name == commodity), -1)
        contracts = Contract.objects.filter(month__gte=since)
        contracts = contracts.filter(commodity=commodity) if commodity else contracts
        ids.update(contracts.values_list("pk", flat=True))
    ask_for_review(*ids)


def ask_for_review(*contract_ids: int) -> None:
    lock("contract", *contract_ids)
    Contract.objects.filter(pk__in=contract_ids).update(review_due=True)
    for pk in contract_ids:
        jobs.enqueue(settings.SETTLEMENT_REVIEW_TASK, pk)


def locked_contract(contract: Contract) -> Contract:
    lock("contract", contract.pk)
    return by_id(Contract, [contract.pk])[0]


@transaction.atomic
def list_contract(user: User, commodity: str, month: str) -> Contract:
    user.require(OFFICER)
    contract = locked_contract(Rules().contract(commodity, month))
    audit.record(user, contract.chain, "contract.listed", contract, "Listed")
    return contract


@transaction.atomic
def announce_margin(user: User, margin: AnnouncedMargin, reason: str = "") -> None:
    save_record(user, margin, reason)
    announce_to_all("margin.changed", CLEARING, commodity=margin.commodity)


def _amend(user: User, contract: Contract, summary: str, reason: str, **changes: Any) -> Contract:
    before = audit.state_of(contract)
    for name, value in changes.items():
        setattr(contract, name, value)
    save_valid(contract)
    after = audit.state_of(contract)
    audit.record(user, contract.chain, "contract.amended", contract, summary, before, after, reason)
    ask_for_review(contract.pk)
    return contract


@transaction.atomic
def override_expiry(user: User, contract: Contract, expiry: date | None, reason: str) -> Contract:
    """With no date, the rule applies again."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    reason = audit.given(reason)
    if expiry and month_of(expiry) != contract.month:
        raise InputError(f"The expiry must fall in {contract.month}.", "expiry")
    if expiry and (closed := Rules().days.closed_for(expiry)):
        raise InputError(f"{expiry} is {closed}.", "expiry")
    changes = {"expiry_override": expiry, "expiry_reason": reason if expiry else ""}
    announce_to_all("contract.expiry_changed", EVERYONE, contract=contract.pk)
    return _amend(user, contract, "Expiry set", reason, **changes)


@transaction.atomic
def set_manual_fsp(
    user: User,
    contract: Contract,
    price: Decimal | None,
    reason: str,
    confirmed: Collection[str] | None = None,
    approval: Approval | None = None,
) -> Contract:
    """With no price, the polled prices apply again."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    reason = audit.given(reason)
    summary = f"Go back to the polled prices for the FSP of {contract}."
    if price is not None:
        expiry = Rules().dates(contract).expiry
        if clock.today() < expiry:
            raise Refused(
                f"{contract} has no FSP until it expires, on {expiry:%d %b %Y}.", "not_expired"
            )
        if problems := field_problems(Contract(manual_fsp=price), "commodity", "month"):
            raise InputError(problems[0].message, "price")
        warnings = unusual_near(contract.commodity, expiry, f"The FSP of {contract}", [price])
        require_confirmed(warnings, confirmed)
        summary = " ".join([f"Set the FSP of {contract} to {rupees(price)}.", *warnings])
    require_second_officer(summary, approval)
    changes = {"manual_fsp": price, "fsp_reason": "" if price is None else reason}
    announce_to_all("contract.fsp_changed", CLEARING, contract=contract.pk)
    return _amend(user, contract, "Final settlement price set", reason, **changes)


@transaction.atomic
def set_schedule(
    user: User,
    contract: Contract,
    schedule: Schedule,
    reason: str = "",
    spec: Specification | None = None,
) -> Contract:
    """For one version, by default the contract's present one. Other versions keep their rates."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    present = Rules().spec(contract)
    spec = spec or present
    rates = Schedule(spec, schedule.rates).as_json()
    standing_rates = schedule_of(contract, spec)
    if standing_rates and standing_rates.as_json() == rates:
        return contract
    reason = audit.given(reason) if standing_rates else reason
    by_version = contract.rates_by_version() | {spec.version: rates}
    if spec.version < present.version and (inherited := schedule_of(contract, present)):
        by_version.setdefault(present.version, inherited.as_json())
    schedules = {str(version): each for version, each in by_version.items()}
    latest = by_version[max(by_version)]
    announce_to_all("contract.schedule_changed", EVERYONE, contract=contract.pk)
    return _amend(
        user, contract, "Discount schedule set", reason, schedule=latest, schedules=schedules
    )
