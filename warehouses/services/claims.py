"""Claims for quality or weight: opening them, and an officer's decision."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from assaying.models import Certificate
from assaying.rules.claims import claim_difference
from assaying.rules.readings import readings_from_json
from assaying.rules.tolerance import ToleranceResult, check_outbound
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import spec_of
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import kilograms, plain, rupees, to_kg
from warehouses.models import Claim, Lot, Withdrawal
from warehouses.services.ledger import credit_due
from warehouses.services.lots import changing, locked_with_lot
from warehouses.services.results import harmed
from warehouses.standing import last_revalidation


def _price(lot: Lot) -> tuple[Decimal | None, str]:
    # Through the relation, since custody does not import clearing.
    bought = lot.deliveries.filter(status="settled", buyer=lot.holder_id).order_by("pk").last()
    # The warehouse reads the claim, and delivery prices are the exchange's public ones.
    if bought and bought.latest:
        return bought.latest.price, "that at which it was delivered"
    spot = Rules().recent_spot(lot.commodity, clock.today())
    return (spot[1], f"the spot price of {spot[0]:%d %b %Y}") if spot else (None, "")


def open_claim(user: User, lot: Lot, **particulars: Any) -> Claim:
    claim: Claim = Claim.objects.create(lot=lot, client=lot.holder, **particulars)
    with changing(user, lot, "claim.opened", f"Claim {claim} opened") as details:
        details.update(claim=claim.pk, withdrawal=claim.withdrawal_id)
    return claim


def _already_claimed(lot: Lot, harm: set[str]) -> list[Claim]:
    """Claims for the same harm, on goods that are still in the lot."""
    earlier = lot.claims.filter(outbound__after__sample__draw__gt=last_revalidation(lot))
    return [
        claim
        for claim in earlier.select_related("outbound__after", "withdrawal").order_by("pk")
        if claim.outbound
        and claim.withdrawal
        and harm & set(claim.exceeded)
        and claim.quantity_kg > claim.withdrawal.released_kg
    ]


def _readings_behind(spec: Specification, names: Collection[str]) -> set[str]:
    """A sum is not stored, but the readings that go into it are."""
    return {*names, *(part for total in spec.sums if total.name in names for part in total.sum_of)}


def quality_claim(
    withdrawal: Withdrawal,
    lot: Lot,
    before: Certificate,
    after: Certificate,
    result: ToleranceResult,
) -> dict[str, Any] | None:
    """What a check gives the holder to claim, for its report. One deterioration is claimed once."""
    if not result.claim:
        return None
    spec = spec_of(after.sample)
    basis = before.readings
    kg = withdrawal.quantity_kg
    new = readings_from_json(spec, after.readings)
    if earlier := _already_claimed(lot, set(result.exceeded)):
        claimed = {name for claim in earlier for name in claim.exceeded}
        found = {
            name: reading
            for claim in earlier
            if claim.outbound
            for name, reading in claim.outbound.after.readings.items()
            if name in _readings_behind(spec, claim.exceeded)
        }
        since = check_outbound(spec, readings_from_json(spec, basis | found), new)
        fixed = {t.parameter for t in spec.outbound.tolerances if t.on == "limit"}
        tolerated = {t.parameter for t in spec.outbound.tolerances} - fixed
        tolerated.update(spec.outbound.must_keep_price)
        # A limit that was broken then is no more broken now.
        if harmed(since.as_json()) - (claimed - tolerated):
            basis = basis | found
            result = since
        else:
            kg -= sum(c.quantity_kg - c.withdrawal.released_kg for c in earlier if c.withdrawal)
    if kg <= 0:
        return None
    schedule = schedule_of(lot.contract, spec)
    credited = to_kg(credit_due(lot, kg))
    price, source = _price(lot)
    old = readings_from_json(spec, basis)
    difference, working = claim_difference(spec, result, old, new, schedule, credited, price)
    if difference and price:
        working += f" The price is {source}."
    if earlier:
        working += f" This leaves out what {', '.join(map(str, earlier))} covers."
    return {
        "difference": difference,
        "working": working,
        "quantity_kg": kg,
        "credited_kg": credited,
        "against": basis,
        "price": price,
        "schedule": schedule.as_json() if schedule else None,
    }


def beyond_allowance(lot: Lot, lost_kg: Decimal, of_kg: Decimal) -> bool:
    return lost_kg * 100 > of_kg * lot.specification.spec.custody.loss_allowance_pct


def allowance_rule(lot: Lot) -> str:
    allowance = plain(lot.specification.spec.custody.loss_allowance_pct)
    return f"A loss of more than {allowance} % of a lot opens a weight claim."


def open_weight_claim(user: User, lot: Lot, kg: Decimal, why: str, **cause: Any) -> Claim:
    """The rules put no sum on it, so the goods' worth is only a guide for the officer."""
    working = f"{why} {allowance_rule(lot)}"
    price, source = _price(lot)
    if price:
        value = rupees(worth(lot.specification.spec, kg, price))
        working += (
            f" At {rupees(price)}, {source}, {kilograms(kg)} is worth {value} before any "
            "adjustment, discount or GST."
        )
    return open_claim(user, lot, kind=Claim.Kind.WEIGHT, quantity_kg=kg, working=working, **cause)


def void_claim(user: User, claim: Claim, reason: str) -> None:
    """The loss that opened it is reversed. Only an officer undoes an officer's decision."""
    if claim.status != Claim.Status.OPEN and user.role != OFFICER:
        raise PermissionDenied(
            f"Claim {claim} is decided, so only an officer may reverse its loss."
        )
    claim.status = Claim.Status.VOID
    claim.awarded = None
    _record_decision(user, claim, reason)


@transaction.atomic
def decide_claim(
    user: User, claim: Claim, upheld: bool, reason: str, awarded: Decimal | None = None
) -> Claim:
    """An upheld claim is awarded the rules' difference unless the officer gives another figure."""
    user.require(OFFICER)
    claim, _ = locked_with_lot(user, claim, claim.lot)
    if claim.status != Claim.Status.OPEN:
        raise Refused(f"Claim {claim} is already {claim.status}.", "decided")
    if upheld and awarded is None and claim.difference is None:
        raise InputError("The rules give no figure for this claim, so enter the award.", "awarded")
    if awarded is not None and (awarded < 0 or not upheld):
        raise InputError("An award goes with an upheld claim, and is not negative.", "awarded")
    claim.status = Claim.Status.UPHELD if upheld else Claim.Status.DISMISSED
    claim.awarded = claim.difference if upheld and awarded is None else awarded
    if problems := field_problems(
        claim, "difference", "decided_at", *([] if upheld else ["awarded"])
    ):
        raise InputError(problems)
    _record_decision(user, claim, reason)
    return claim


def _record_decision(user: User, claim: Claim, reason: str) -> None:
    lot = claim.lot
    claim.decision = audit.given(reason)
    claim.decided_at = clock.now()
    claim.save(update_fields=Claim.may_change)
    after = {"details": {"claim": claim.pk, "status": claim.status, "awarded": claim.awarded}}
    summary = f"Claim {claim} {claim.status}"
    audit.record(user, lot.chain, "claim.decided", lot, summary, after=after, reason=claim.decision)
    announce("claim.decided", [lot.operator_id, claim.client.member_id], claim=claim.pk)
