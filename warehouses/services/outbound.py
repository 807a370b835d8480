"""The outbound tolerance check, and the claims that it opens."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q

from assaying.models import Certificate, Sample
from assaying.rules.claims import claim_difference
from assaying.rules.readings import readings_from_json
from assaying.rules.tolerance import check_outbound
from assaying.services.samples import cancel_sample
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import to_kg
from warehouses.models import Claim, Document, Lot, OutboundCheck, Withdrawal
from warehouses.services import documents, snapshots
from warehouses.services.lots import changing, credit_due, locked_with_lot


def move(withdrawal: Withdrawal, status: Withdrawal.Status) -> None:
    withdrawal.status = status
    withdrawal.save(update_fields=Withdrawal.may_change)


def recall_samples(lot: Lot) -> None:
    for sample in Sample.objects.filter(draw__lot=lot, status__in=Sample.OPEN):
        cancel_sample(sample)
    lot.sample_out = ""


def preceding_certificate(lot: Lot, before: Certificate) -> Certificate:
    """The last accepted, an earlier outbound one included, unless that one lacked a reading."""
    accepted = Certificate.objects.filter(sample__draw__lot=lot, status=Certificate.Status.ACCEPTED)
    judged = accepted.filter(Q(outbound_check=None) | Q(outbound_check__result__missing=[]))
    certificate: Certificate = judged.exclude(pk=before.pk).latest("decided_at", "pk")
    return certificate


def _claim_price(lot: Lot) -> tuple[Decimal | None, str]:
    bought = lot.deliveries.filter(status="settled", buyer=lot.holder_id).last()
    # The warehouse reads the claim, and delivery prices are the exchange's public ones.
    if bought and bought.latest:
        return bought.latest.price, "that at which it was delivered"
    spot = Rules().recent_spot(lot.commodity, clock.today())
    return (spot[1], f"the spot price of {spot[0]:%d %b %Y}") if spot else (None, "")


def check_withdrawal(user: User, lot: Lot, after: Certificate) -> None:
    withdrawal = after.sample.draw.withdrawal
    assert withdrawal is not None
    before, spec = preceding_certificate(lot, after), after.sample.specification.spec
    old, new = (readings_from_json(spec, c.readings) for c in (before, after))
    result = check_outbound(spec, old, new)
    label = OutboundCheck.Outcome(result.outcome).label
    with changing(user, lot, "withdrawal.checked", f"Outbound check: {label.lower()}") as details:
        lot.sample_out, lot.doubted = "", lot.doubted or result.claim
        details.update(
            withdrawal=withdrawal.pk, certificate=after.pk, certificate_digest=after.digest
        )
    claim: dict[str, Any] | None = None
    if result.claim:
        schedule, kg = (
            schedule_of(lot.contract, spec),
            to_kg(credit_due(lot, withdrawal.quantity_kg)),
        )
        price, source = _claim_price(lot)
        difference, working = claim_difference(spec, result, old, new, schedule, kg, price)
        claim = {
            "difference": difference,
            "working": working + (f" The price is {source}." if difference else ""),
            "credited_kg": kg,
            "price": price,
            "schedule": schedule.as_json() if schedule else None,
        }
    content = {
        **snapshots.about_lot(lot),
        "holder": snapshots.party(withdrawal.client),
        "withdrawal": {"number": str(withdrawal), "quantity_kg": withdrawal.quantity_kg},
        "specification": snapshots.specification(after.sample.specification),
        "before": before.as_json(),
        "after": after.as_json(),
        "result": result.as_json(),
        "claim": claim,
        "assumed": result.assumed,
    }
    number = f"{withdrawal}/O{withdrawal.checks.count() + 1}"
    owners = {"lot": lot, "warehouse": lot.warehouse, "member_id": withdrawal.member_id}
    if withdrawal.outbound:
        documents.end(user, withdrawal.outbound.report, Document.Status.SUPERSEDED)
    withdrawal.outbound = OutboundCheck.objects.create(
        withdrawal=withdrawal,
        before=before,
        after=after,
        first_lab_id=before.lab_id,
        outcome=result.outcome,
        result=result.as_json(),
        report=documents.issue(user, Document.Kind.OUTBOUND, number, content, None, **owners),
    )
    undecided = result.outcome == OutboundCheck.Outcome.INCOMPLETE
    move(withdrawal, Withdrawal.Status.REQUESTED if undecided else Withdrawal.Status.READY)
    if claim:
        opened = Claim.objects.create(
            withdrawal=withdrawal,
            outbound=withdrawal.outbound,
            difference=claim["difference"],
            working=claim["working"],
        )
        with changing(user, lot, "claim.opened", f"Claim {opened} opened") as details:
            details.update(claim=opened.pk, withdrawal=withdrawal.pk)


@transaction.atomic
def decide_claim(
    user: User, claim: Claim, upheld: bool, reason: str, awarded: Decimal | None = None
) -> Claim:
    """An upheld claim is awarded the rules' difference unless the officer gives another figure."""
    user.require(OFFICER)
    claim, lot = locked_with_lot(user, claim, claim.withdrawal.lot)
    if claim.status != Claim.Status.OPEN:
        raise Refused(f"Claim {claim} is already {claim.status}.", "decided")
    if upheld and awarded is None and claim.difference is None:
        raise InputError("The rules give no figure for this claim, so enter the award.", "awarded")
    if awarded is not None and (awarded < 0 or not upheld):
        raise InputError("An award goes with an upheld claim, and is not negative.", "awarded")
    claim.status = Claim.Status.UPHELD if upheld else Claim.Status.DISMISSED
    claim.awarded = claim.difference if upheld and awarded is None else awarded
    claim.decision, claim.decided_at = audit.given(reason), clock.now()
    if problems := field_problems(claim, "difference", *([] if upheld else ["awarded"])):
        raise InputError(problems)
    claim.save(update_fields=Claim.may_change)
    after = {"details": {"claim": claim.pk, "status": claim.status, "awarded": claim.awarded}}
    summary = f"Claim {claim} {claim.status}"
    audit.record(user, lot.chain, "claim.decided", lot, summary, after=after, reason=claim.decision)
    announce("claim.decided", [lot.operator_id, claim.withdrawal.member_id], claim=claim.pk)
    return claim
