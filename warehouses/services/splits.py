"""Splitting a lot into several, and undoing that. No weight is made or lost."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction

from assaying.models import Certificate
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import ZERO, kilograms
from warehouses import standing, weighbridge
from warehouses.models import Lot, Weighing
from warehouses.services import weighings
from warehouses.services.corrections import strike_out
from warehouses.services.deposits import LotEntry
from warehouses.services.grading import regrade
from warehouses.services.ledger import Kind, post, reverse, take_back_credit
from warehouses.services.lots import changing, locked_for, locked_lot

INHERITED = (
    "deposit", "warehouse", "operator_id", "holder", "member_id", "commodity", "contract",
    "specification", "gate_facts",
)  # fmt: skip


def _plan_part(
    lot: Lot, entry: LotEntry, number: int, shared: dict[str, Any]
) -> tuple[Lot, Weighing]:
    if entry.weighed_kg is None:
        raise InputError(f"Give the weight of new lot {number}.", "lots")
    weighing = Weighing(
        kind=Weighing.Kind.PART,
        gross_kg=entry.weighed_kg,
        packaging_kg=entry.packaging_kg,
        packages=entry.packages,
        **shared,
    )
    part = Lot(
        split_from=lot,
        stack=entry.stack,
        marks=entry.marks or lot.marks,
        gate_kg=ZERO,
        **{name: getattr(lot, name) for name in INHERITED},
    )
    try:
        weighings.check(weighing, lot.specification.spec)
        weighings.copy_weights(part, weighing)
        if problems := field_problems(part):
            raise InputError(problems)
    except InputError as error:
        raise InputError(f"New lot {number}: {error.problems[0].message}", "lots") from None
    return part, weighing


def _plan_remainder(lot: Lot, parts: Sequence[Weighing], shared: dict[str, Any]) -> Weighing:
    remainder = Weighing(
        kind=Weighing.Kind.REMAINDER,
        gross_kg=lot.weighed_kg,
        others_kg=sum((part.weighed_kg for part in parts), ZERO),
        packaging_kg=lot.packaging_kg - sum(part.packaging_kg for part in parts),
        packages=lot.packages - sum(part.packages for part in parts),
        **shared,
    )
    if remainder.packages < 1 or remainder.packaging_kg < 0 or remainder.net_kg <= 0:
        raise InputError(
            f"Lot {lot} has {lot.packages} packages, {kilograms(lot.net_kg)} net and "
            f"{kilograms(lot.packaging_kg)} of packaging. The new lots must leave it some: what "
            "is left stays as this lot.",
            "lots",
        )
    spec = lot.specification.spec
    if problems := weighings.faults_of(remainder, spec):
        raise InputError(f"What is left: {problems[0].message}", "lots")
    figures = remainder.net_kg, remainder.packaging_kg, remainder.packages
    remainder.warnings = list(weighbridge.odd_packages(spec, *figures))
    return remainder


@transaction.atomic
def split(
    user: User,
    lot: Lot,
    lots: Sequence[LotEntry],
    reason: str,
    confirmed: Collection[str] | None = None,
) -> list[Lot]:
    """Gives the new lots, and then this one, which keeps the remainder.

    Each is graded on this lot's certificate and moisture, since that sample was of all of them.
    """
    lot = locked_for(user, lot, "split")
    reason = audit.given(reason)
    assert lot.weighing is not None
    if not 1 <= len(lots) <= weighbridge.MOST_LOTS:
        raise InputError(f"A split makes from 1 to {weighbridge.MOST_LOTS} new lots.", "lots")
    shared = {
        "follows": lot.weighing,
        "moisture_from": lot.weighing.moisture_from,
        "reason": reason,
        "by": user,
    }
    parts = [_plan_part(lot, entry, number, shared) for number, entry in enumerate(lots, 1)]
    remainder = _plan_remainder(lot, [weighing for _, weighing in parts], shared)
    warnings = [
        f"New lot {n}: {text}" for n, (_, each) in enumerate(parts, 1) for text in each.warnings
    ]
    require_confirmed(
        [*warnings, *(f"What is left: {text}" for text in remainder.warnings)], confirmed
    )

    certificate = lot.grading.certificate if lot.grading else None
    for part, weighing in parts:
        part.save()
        summary = f"Split from lot {lot}: {kilograms(part.net_kg)} net"
        with changing(user, part, "lot.split_off", summary, reason, new=True) as details:
            weighings.adopt(part, weighing, details)
            post(part, Kind.SPLIT, f"From lot {lot}", part.net_kg)
            regrade(part, details, certificate)
    numbers = ", ".join(str(part) for part, _ in parts)
    with changing(
        user, lot, "lot.split", f"Split: {len(parts)} taken off as new lots", reason
    ) as details:
        take_back_credit(lot)
        post(lot, Kind.SPLIT, f"To {numbers}", remainder.net_kg - lot.net_kg)
        weighings.adopt(lot, remainder, details)
        regrade(lot, details)
    return [*(part for part, _ in parts), lot]


def _require_as_split(lot: Lot, whole: Lot, before: Weighing) -> None:
    assert lot.weighing is not None
    last = before.graded.order_by("pk").last()
    certificate = last.grading.certificate_id if last else None
    tested = Certificate.objects.filter(sample__draw__lot=lot).exists()
    if (
        lot.holder_id != whole.holder_id
        or lot.gate_facts != whole.gate_facts
        or lot.weighing.follows_id != before.pk
        or lot.weighing.kind not in standing.SPLIT
        or lot.weighing.corrects_id
        or (lot.grading.certificate_id if lot.grading else None) != certificate
        or (tested and (lot != whole or certificate is None))
    ):
        raise Refused(
            f"Lot {lot} has been tested, checked, weighed or sold since the split, so it cannot "
            "be undone.",
            "wrong_state",
        )


@transaction.atomic
def undo_split(user: User, lot: Lot, reason: str) -> Lot:
    """The lots of its latest split go back into it, if none has moved on."""
    lot = locked_for(user, lot, "undo_split")
    reason = audit.given(reason)
    before = lot.weighing and lot.weighing.follows
    assert before is not None
    taken_off = lot.parts.filter(reversed=False, weighings__follows=before).distinct()
    parts = [locked_lot(part) for part in taken_off.order_by("pk")]
    for each in (lot, *parts):
        standing.require(each, "rejoin", user.role)
        _require_as_split(each, lot, before)
    for part in parts:
        with changing(user, part, "lot.rejoined", f"Put back into lot {lot}", reason):
            strike_out(part)
    with changing(user, lot, "lot.split_undone", "Split undone", reason) as details:
        take_back_credit(lot)
        reverse(lot, lot.ledger.filter(kind=Kind.SPLIT, reversal=None).latest("position"))
        weighings.adopt(lot, before.as_corrected(), details)
        regrade(lot, details)
    return lot
