"""After an announcement: flag what it changes that is settled, and price again what is not."""

from django.db import transaction
from django.db.models import Q

from assaying.models import Outcome
from assaying.rules.inputs import figures_of, grade_from
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from warehouses.clearing.models import Delivery, Expiry
from warehouses.clearing.services.expiry import closing_terms, stands
from warehouses.clearing.services.pricing import call_for_payments, differs, terms_of
from warehouses.models import Lot
from warehouses.services.grading import inputs_for, regrade
from warehouses.services.lots import changing, locked_lot


@transaction.atomic
def review_contract(contract_id: int) -> None:
    contract = locked_contract(Contract(pk=contract_id))
    rules = Rules()
    if not contract.review_due:
        return
    settled = contract.deliveries.filter(status=Delivery.Status.SETTLED)
    related = settled.select_related(
        "latest__grading",
        "settlement__grading__weighed",
        "weighing__correction",
        "lot__warehouse",
        "specification",
    )
    for delivery in related.defer("latest__grading__result", "settlement__grading__result"):
        _flag(delivery, _delivery_stale(delivery, rules))
    for expiry in contract.expiries.filter(current=True):
        _flag(expiry, _expiry_stale(expiry, rules))
    if contract.schedule:
        _apply_schedule(contract, rules)
    call_for_payments(None, contract, rules)
    Contract.objects.filter(pk=contract_id).update(review_due=False)


def _flag(row: Delivery | Expiry, stale: bool) -> None:
    if row.stale != stale:
        row.stale = stale
        row.save(update_fields=["stale"])


def _delivery_stale(delivery: Delivery, rules: Rules) -> bool:
    try:
        return delivery.latest is not None and differs(delivery.latest, terms_of(delivery, rules))
    except Refused:
        return True  # what it was settled on has been taken away


def _expiry_stale(expiry: Expiry, rules: Rules) -> bool:
    try:
        return not stands(expiry, closing_terms(expiry.contract, expiry.specification.spec, rules))
    except Refused:
        return True


def _apply_schedule(contract: Contract, rules: Rules) -> None:
    # A premium may outweigh a scheduled discount, and so leave its lot accepted.
    netting = [s.version for s in rules.rulebook.versions_of(contract.commodity) if s.pays_premiums]
    netted = Q(outcome=Outcome.ACCEPTED, specification__version__in=netting)
    discounted = contract.lots.filter(Q(outcome=Outcome.DISCOUNTED) | netted, physical_kg__gt=0)
    lots = [lot for lot in discounted.select_related("grading", "specification") if _outdated(lot)]
    lock("warehouse", *(lot.warehouse_id for lot in lots))
    for lot in map(locked_lot, lots):
        if _outdated(lot):
            with changing(None, lot, "lot.regraded", "Discount schedule applied") as details:
                regrade(lot, details)


def _outdated(lot: Lot) -> bool:
    assert lot.grading is not None
    certificate = lot.grading.certificate
    inputs = inputs_for(lot, certificate, lot.contract, lot.specification)
    if inputs["schedule"] == lot.grading.inputs["schedule"]:
        return False
    grade = grade_from(lot.specification.spec, certificate.readings, inputs)
    return figures_of(grade.as_json()) != figures_of(lot.grading.result)
