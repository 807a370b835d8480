"""A lot's standing: for each action, yes or why not. Services enforce it, and pages show it.

It reads the lot's flags, which `services.flags.restate` alone sets from the lot's records.
"""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db.models import Max, Q, QuerySet

from assaying.models import Certificate, Outcome, Sample
from assaying.rules.grading import DELIVERABLE
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, Client
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.errors import Refused
from warehouses.models import (
    Draw,
    LedgerEntry,
    Lot,
    StockAudit,
    StockCount,
    Warehouse,
    Weighing,
    Withdrawal,
)

Why = Refused | None
SPLIT = (Weighing.Kind.PART, Weighing.Kind.REMAINDER)


# Results that were submitted, and never became the lot's grade.
UNGRADED = Q(status=Certificate.Status.RETURNED) | Q(
    status=Certificate.Status.ACCEPTED, sample__purpose=Sample.Purpose.OUTBOUND
)


def last_revalidation(lot: Lot) -> int:
    """The id of its draw, or 0. A fresh sample answers every result before it."""
    accepted = lot.draws.filter(
        sample__purpose=Sample.Purpose.REVALIDATION, sample__status=Sample.Status.ACCEPTED
    )
    return int(accepted.aggregate(last=Max("pk", default=0))["last"])


def ungraded_results(lot: Lot) -> QuerySet[Certificate]:
    """Those that no fresh sample has answered, and no officer has set aside."""
    since = {"sample__draw__lot": lot, "sample__draw__gte": last_revalidation(lot)}
    found: QuerySet[Certificate] = Certificate.objects.filter(UNGRADED, set_aside=None, **since)
    return found


def _no(lot: Lot, why: str, code: str = "wrong_state") -> Refused:
    return Refused(f"Lot {lot} {why}.", code)


def _gone(lot: Lot) -> Why:
    if lot.physical_kg:
        return None
    return _no(lot, f"is {lot.get_status_display().lower()}", "not_in_stock")


def commitment(lot: Lot) -> Why:
    """Why it is not wholly there to be promised."""
    if lot.reserved_kg:
        purpose = "a tender" if lot.tendered else "a withdrawal"
        return _no(lot, f"is already reserved for {purpose}", "reserved")
    return _gone(lot)


def _nothing_free(lot: Lot) -> Why:
    return None if lot.free_kg else commitment(lot)


def _on_hold(lot: Lot) -> Why:
    return _no(lot, "is under a hold", "on_hold") if lot.on_hold else None


def _held(lot: Lot) -> Why:
    if lot.client_in_question:
        return _no(
            lot, "may have been entered for the wrong client, which is not yet decided", "on_hold"
        )
    return _on_hold(lot)


def _pledged(lot: Lot) -> Why:
    return (
        _no(lot, "is pledged, and under lien until it is released", "pledged")
        if lot.pledged
        else None
    )


def restraint(lot: Lot) -> Why:
    """Why it may not leave or change hands."""
    return _held(lot) or _pledged(lot)


def inactive(client: Client) -> Why:
    if not client.member.active:
        return Refused(f"Member {client.member} is not active.", "suspended")
    if not client.active:
        return Refused(f"Client {client.reference} is not active.", "suspended")
    return None


def unregistered(warehouse: Warehouse) -> Why:
    if warehouse.registration_valid_until < clock.today():
        until = warehouse.registration_valid_until
        return Refused(f"The registration of {warehouse} lapsed after {until}.", "unregistered")
    if not warehouse.operator.active:
        return Refused(f"{warehouse.operator}, which runs {warehouse}, is not active.", "suspended")
    return None


def _suspended(lot: Lot) -> Why:
    return unregistered(lot.warehouse) or inactive(lot.holder)


def in_open_warehouse() -> Q:
    closed = Q(registration_valid_until__lt=clock.today()) | Q(operator__active=False)
    return ~Q(warehouse__in=Warehouse.objects.filter(closed))


def unsuspended(client: str = "client") -> Q:
    """The same, for a query: of a row that has a `warehouse` and a client."""
    # By the few that are suspended, so that a total need not join every client.
    return (
        in_open_warehouse()
        & ~Q(**{f"{client}__in": Client.objects.filter(active=False)})
        & ~Q(**{f"{client}__in": Client.objects.filter(member__active=False)})
    )


def _holder_inactive(lot: Lot) -> Why:
    return inactive(lot.holder)


def _sample_out(lot: Lot) -> Why:
    if lot.sample_out:
        return Refused(f"A sample of lot {lot} is already with a lab.", "sample_out")
    return None


def _in_doubt(lot: Lot) -> Why:
    if not lot.doubted:
        return None
    test = "retested" if lot.sample_wanted == Sample.Purpose.RETEST else "revalidated"
    return _no(
        lot, f"is in doubt, and must be {test} unless an officer lets its grade stand", "disputed"
    )


def _not_in_doubt(lot: Lot) -> Why:
    return None if lot.doubted else _no(lot, "is not in doubt")


def quality_obstacle(lot: Lot, by_date: bool = True) -> Why:
    if not lot.outcome:
        return _no(lot, "is not deliverable: it has no accepted certificate", "not_deliverable")
    if lot.outcome not in DELIVERABLE:
        return _no(lot, f"is not deliverable: it is {lot.outcome}", "not_deliverable")
    if lot.broken and not lot.specification.spec.part_withdrawal.remainder_deliverable:
        return _no(lot, "is not deliverable: part of it was withdrawn or lost", "not_deliverable")
    if lot.time_barred or (by_date and lot.deliver_by and lot.deliver_by < clock.today()):
        return _no(lot, f"is past its last delivery date, {lot.deliver_by}", "time_barred")
    if lot.lapsed or (by_date and lot.expired):
        return Refused(f"The certificate of lot {lot} lapsed after {lot.valid_until}.", "lapsed")
    # Or a seller who has seen a worse result could tender before the warehouse accepts it.
    if lot.sample_out:
        return _no(lot, "is being tested again", "disputed")
    return _in_doubt(lot)


def _ungraded(lot: Lot) -> Why:
    return None if lot.grading_id else _no(lot, "has no accepted certificate yet", "not_graded")


def _tendered(lot: Lot) -> Why:
    if lot.tendered:
        return _no(
            lot,
            "is tendered, so its grade stands until that ends. A hold stops its settlement",
            "reserved",
        )
    return None


def _awaits_outbound_check(lot: Lot) -> Why:
    """A new grade would become what the check is held against, and hide what it should find."""
    waiting = (Withdrawal.Status.REQUESTED, Withdrawal.Status.ASSAYING)
    if lot.reserved_kg and lot.withdrawals.filter(status__in=waiting).exists():
        return _no(lot, "waits for an outbound check, so its grade stands until then", "reserved")
    return None


def _broken(lot: Lot) -> Why:
    return _no(lot, "is no longer whole: part of it was withdrawn or lost") if lot.broken else None


def _no_reference_sample(lot: Lot) -> Why:
    assert lot.grading is not None
    draw: Draw = Draw.objects.get(sample=lot.grading.certificate.sample_id)
    remedy = "Revalidate with a fresh sample."
    if lot.expired:
        return Refused(f"The certificate has lapsed. {remedy}", "lapsed")
    if draw.reference_of_id or draw.retests.filter(sample__certificates__isnull=False).exists():
        why = "The reference sample was used for the last retest."
    elif draw.lot_id != lot.pk or lot.parts.filter(
        reversed=False, graded__grading__certificate=lot.grading.certificate_id
    ):
        why = "The reference sample is of the lot before it was split."
    elif lot.orders.filter(ended_at=None, purpose=Sample.Purpose.REVALIDATION).exists():
        why = "The reference sample cannot answer this doubt."
    else:
        return None
    return Refused(f"{why} {remedy}", "no_reference_sample")


def fails_only_on_quantity(lot: Lot) -> bool:
    counts = {fact.name for fact in lot.specification.spec.gate_facts if fact.kind == "count"}
    failed = set(lot.grading.result["failed"]) if lot.grading else set()
    return bool(failed) and failed <= {"quantity", *counts}


def _weight_is_not_the_fault(lot: Lot) -> Why:
    if lot.broken or not fails_only_on_quantity(lot):
        why = "Only a whole lot that fails on quantity alone can be weighed again."
        return Refused(why, "wrong_state")
    return None


def _unfit_to_split(lot: Lot) -> Why:
    if lot.outcome in DELIVERABLE:
        return _no(lot, "is deliverable as it is, and its parts would not be")
    # Its parts start with no history, and another version may judge that result worse.
    graded = lot.grading and lot.grading.certificate.readings
    if any(other.readings != graded for other in ungraded_results(lot)):
        return _no(
            lot,
            "has had a result other than its grade, so it is graded on a fresh sample before it "
            "is split",
        )
    return None


def _weight_set_by_officer(lot: Lot) -> Why:
    by_officer = lot.weighing and lot.weighing.corrected_by_officer()
    return _no(lot, "has its weight from an officer's correction") if by_officer else None


def _not_a_remainder(lot: Lot) -> Why:
    if lot.weighing and lot.weighing.kind == Weighing.Kind.REMAINDER:
        return None
    return _no(lot, "is not what was left by a split, or has been weighed since")


def _was_split(lot: Lot) -> Why:
    if lot.split_from_id or lot.parts.filter(reversed=False).exists():
        return _no(lot, f"comes of a split, which is undone from lot {lot.split_from or lot}")
    return None


def _weight_from_split(lot: Lot) -> Why:
    return _was_split(lot) if lot.weighing and lot.weighing.kind in SPLIT else None


def _changed_hands(lot: Lot) -> Why:
    sold = lot.ledger.filter(kind=LedgerEntry.Kind.TITLE_IN).exists()
    if sold or (lot.split_from and _changed_hands(lot.split_from)):
        return _no(lot, "has changed hands")
    return None


def _has_adverse_result(lot: Lot) -> Why:
    """Entered again, it would start with no history."""
    results = Certificate.objects.filter(sample__draw__lot=lot)
    unaccepted = Q(status__in=(Certificate.Status.SUBMITTED, Certificate.Status.RETURNED))
    if lot.doubted or results.filter(unaccepted | Q(outcome=Outcome.REJECTED)).exists():
        return _no(lot, "has an adverse result from a lab, or one that was not accepted")
    return None


def _being_counted(lot: Lot) -> Why:
    """Or the books could be made to fit what the auditor is about to find."""
    counting = StockCount.objects.filter(
        audit__warehouse=lot.warehouse_id, audit__status=StockAudit.Status.COUNTING
    )
    return (
        _no(lot, "is being counted in a stock audit") if counting.filter(lot=lot).exists() else None
    )


Check = Callable[[Lot], Why]


class Terms(NamedTuple):
    roles: tuple[str, ...]
    checks: tuple[Check, ...]
    but_for_officers: tuple[Check, ...] = ()  # what an officer may override
    officers_only: tuple[Check, ...] = ()  # what takes the action out of others' hands


FREE = (commitment, restraint)
TESTABLE = (_gone, _sample_out, _ungraded, _tendered)
KEEPERS = (WAREHOUSE, OFFICER)
ACTIONS = {
    "tender": Terms((MEMBER,), (*FREE, _suspended, quality_obstacle)),
    "settle": Terms((OFFICER,), (restraint, _suspended, quality_obstacle)),
    "return_to_seller": Terms((OFFICER,), (commitment, _pledged, _sample_out)),
    "withdraw": Terms((MEMBER, WAREHOUSE), (restraint, _nothing_free)),
    # A pledge is taken only with no withdrawal open. One reopened under it is capped at the gate.
    "load": Terms((WAREHOUSE,), (_held,)),
    "reverse_pass": Terms(KEEPERS, (_held, _tendered)),
    "transfer": Terms((MEMBER, OFFICER), FREE, (_holder_inactive,)),
    "pledge": Terms((MEMBER,), (*FREE, _ungraded)),
    "hold": Terms(KEEPERS, (_gone,)),
    "enwr": Terms((WAREHOUSE,), ()),
    "sample": Terms((WAREHOUSE,), (_gone, _sample_out, _tendered, _awaits_outbound_check)),
    "sample_outbound": Terms((WAREHOUSE,), (_gone, _sample_out)),
    "retest": Terms(KEEPERS, (*TESTABLE, _awaits_outbound_check, _no_reference_sample)),
    "ask_retest": Terms((MEMBER, OFFICER), (*TESTABLE, _no_reference_sample)),
    "ask_revalidation": Terms((MEMBER, OFFICER), TESTABLE),
    "let_grade_stand": Terms((OFFICER,), (_gone, _not_in_doubt)),
    "answer_checks": Terms(KEEPERS, (_gone, _tendered)),
    "reweigh": Terms((WAREHOUSE,), (*FREE, _weight_is_not_the_fault, _sample_out, _being_counted)),
    "split": Terms(
        (WAREHOUSE,), (*FREE, _broken, _sample_out, _in_doubt, _unfit_to_split, _being_counted)
    ),
    "undo_split": Terms(
        KEEPERS, (*FREE, _not_a_remainder, _broken, _sample_out, _in_doubt, _being_counted)
    ),
    "rejoin": Terms(KEEPERS, (*FREE, _broken, _sample_out, _in_doubt)),
    "correct": Terms(
        KEEPERS,
        (commitment,),
        (restraint,),
        (_changed_hands, _weight_from_split, _weight_set_by_officer, _being_counted),
    ),
    "correct_client": Terms(KEEPERS, (*FREE, _broken, _changed_hands)),
    "agree_client": Terms((MEMBER, OFFICER), (commitment, _on_hold)),
    "reverse": Terms(
        KEEPERS,
        (*FREE, _broken, _changed_hands, _was_split),
        (),
        (_has_adverse_result, _being_counted),
    ),
    "write_off": Terms((OFFICER,), (commitment,)),
}
# Steps of a delivery, withdrawal, split or correction. They are not offered on the lot itself.
INNER = (
    "settle",
    "return_to_seller",
    "sample_outbound",
    "load",
    "reverse_pass",
    "rejoin",
    "agree_client",
)


def why_not(lot: Lot, action: str, role: str = "") -> Why:
    """With no role, for whoever may take the action at all."""
    terms = ACTIONS[action]
    if role and role not in terms.roles:
        return Refused(f"Only {' or '.join(terms.roles)} users may do this.", "forbidden")
    officer = role == OFFICER
    for check in terms.checks if officer else terms.checks + terms.but_for_officers:
        if refusal := check(lot):
            return refusal
    for check in () if officer else terms.officers_only:
        if refusal := check(lot):
            return Refused(f"{refusal} Only an officer may do this.", "forbidden")
    return None


def standing(lot: Lot, role: str) -> dict[str, Why]:
    """Each action that this role can take on a lot, with why it cannot be taken on this one."""
    return {
        action: why_not(lot, action, role)
        for action, terms in ACTIONS.items()
        if role in terms.roles and action not in INNER
    }


def require(lot: Lot, action: str, role: str) -> None:
    if refusal := why_not(lot, action, role):
        raise PermissionDenied(str(refusal)) if refusal.code == "forbidden" else refusal


def obstacle(lot: Lot, by_date: bool = True) -> Why:
    """Why it cannot be tendered. Stored totals go by the lot's own flags, and not `by_date`."""
    if by_date:
        return why_not(lot, "tender")
    return commitment(lot) or restraint(lot) or quality_obstacle(lot, by_date)


def tenderable(on: date, spec: Specification | None = None) -> Q:
    """`obstacle` as a query, for lots that are free now and will still be in date on a day."""
    barred = ["lapsed", "time_barred", "on_hold", "client_in_question", "pledged", "doubted"]
    if not (spec and spec.part_withdrawal.remainder_deliverable):
        barred.append("broken")
    return (
        Q(status=Lot.Status.IN_STOCK, physical_kg__gt=0, outcome__in=DELIVERABLE, sample_out="")
        & Q(valid_until__gte=on, **dict.fromkeys(barred, False))
        & ~Q(deliver_by__lt=on)
        & Q(warehouse__registration_valid_until__gte=on)
        & unsuspended("holder")
    )
