"""The outbound tolerance check."""

from assaying.models import Certificate
from assaying.rules.readings import readings_from_json
from assaying.rules.tolerance import ToleranceResult, check_outbound
from ncdex_delivery.accounts.models import User
from ncdex_delivery.contracts.models import spec_of
from ncdex_delivery.errors import Refused
from warehouses.models import Document, Lot, OutboundCheck, Withdrawal
from warehouses.services import claims, documents, snapshots
from warehouses.services.lots import changing
from warehouses.services.results import preceding_certificate, worse_results


def move(withdrawal: Withdrawal, status: Withdrawal.Status) -> None:
    withdrawal.status = status
    withdrawal.save(update_fields=Withdrawal.may_change)


def _require_no_worse_result(withdrawal: Withdrawal, lot: Lot, result: ToleranceResult) -> None:
    """Or a warehouse could sample again until the goods passed."""
    if result.claim:
        return
    for other, parameters in worse_results(lot):
        if (
            other.status == Certificate.Status.RETURNED
            and other.sample.draw.withdrawal == withdrawal
        ):
            raise Refused(
                f"Certificate {other.number} found these goods worse in {', '.join(parameters)}, "
                f"and was not accepted. An officer must let the grade of lot {lot} stand first, "
                "or the holder waive the check.",
                "disputed",
            )


def check_withdrawal(user: User, lot: Lot, after: Certificate) -> None:
    withdrawal = after.sample.draw.withdrawal
    assert withdrawal is not None
    before = preceding_certificate(lot, after)
    spec = spec_of(after.sample)
    old, new = (readings_from_json(spec, c.readings) for c in (before, after))
    result = check_outbound(spec, old, new)
    _require_no_worse_result(withdrawal, lot, result)
    claim = claims.quality_claim(withdrawal, lot, before, after, result)
    content = {
        **snapshots.about_lot(lot),
        "holder": snapshots.party(withdrawal.client),
        "withdrawal": {"number": str(withdrawal), "quantity_kg": withdrawal.quantity_kg},
        "specification": snapshots.specification(after.sample.specification),
        "contract_month": after.sample.contract.month,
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
    label = OutboundCheck.Outcome(result.outcome).label
    with changing(user, lot, "withdrawal.checked", f"Outbound check: {label.lower()}") as details:
        details.update(
            withdrawal=withdrawal.pk, certificate=after.pk, certificate_digest=after.digest
        )
    if claim:
        figures = {name: claim[name] for name in ("quantity_kg", "difference", "working")}
        claims.open_claim(user, lot, withdrawal=withdrawal, outbound=withdrawal.outbound, **figures)
