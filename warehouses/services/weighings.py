"""Recording a lot's weighing, and weighing it again after a top-up or a trim."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from django.db import transaction

from assaying.models import Sample
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Problem, Refused, require_confirmed
from ncdex_delivery.figures import kilograms, plain, to_kg
from warehouses import weighbridge
from warehouses.models import Lot, SampleOrder, Weighing
from warehouses.services.grading import regrade
from warehouses.services.ledger import Kind, post
from warehouses.services.lots import changing, locked_for


def faults_of(weighing: Weighing, spec: Specification) -> list[Problem]:
    """What is impossible in it, under the names that a lot's weights are typed by."""
    if problems := field_problems(weighing):
        names = {"gross_kg": "weighed_kg", "others_kg": "weighed_kg"}
        return [Problem(p.message, names.get(p.column, p.column)) for p in problems]
    if weighing.net_kg <= 0:
        return [Problem("It leaves no net weight.", "packaging_kg")]
    fault = weighbridge.impossible(spec, weighing.net_kg, weighing.packages)
    return [Problem(fault, "packages")] if fault else []


def oddities_of(weighing: Weighing, spec: Specification) -> list[str]:
    return list(
        weighbridge.odd_lot(spec, weighing.net_kg, weighing.packaging_kg, weighing.packages)
    )


def check(weighing: Weighing, spec: Specification) -> None:
    if problems := faults_of(weighing, spec):
        raise InputError(problems)
    weighing.warnings = oddities_of(weighing, spec)


def copy_weights(lot: Lot, weighing: Weighing) -> None:
    lot.weighed_kg = to_kg(weighing.weighed_kg)
    lot.packaging_kg = to_kg(weighing.packaging_kg)
    lot.packages = weighing.packages


def adopt(lot: Lot, weighing: Weighing, details: dict[str, Any]) -> None:
    """Make it the lot's weighing. The caller posts what that changes to the ledger."""
    if weighing.pk is None:
        weighing.lot = lot
        weighing.save()
    lot.weighing = weighing
    copy_weights(lot, weighing)
    details.update(weighing=weighing.pk, weighing_digest=weighing.content_digest())


def _kept_after_trims(last: Weighing, net_kg: Decimal) -> Decimal:
    """The share that trims would have left. They add up, and a split does not start them again."""
    kept = Decimal(1)
    most = net_kg
    for weighing in last.and_earlier():
        most = max(most, weighing.net_kg)
        if weighing.kind != Weighing.Kind.AGAIN:
            kept *= net_kg / most
            net_kg = most = weighing.follows.as_corrected().net_kg if weighing.follows else most
    return kept


def _as_tested(lot: Lot, new: Weighing) -> Weighing:
    """The least that the lot has weighed on its certificate, or since an officer set its weight."""
    assert lot.grading is not None and lot.weighing is not None
    graded = lot.graded.filter(grading__certificate=lot.grading.certificate_id)
    weighings = [
        row.weighing for row in graded.select_related("weighing__by__organisation").order_by("pk")
    ]
    start = max((n for n, each in enumerate(weighings) if each.corrected_by_officer()), default=0)
    first, *later = weighings[start:]
    in_force = set(lot.weighing.and_earlier())  # not corrected, and not of a split that was undone
    stood = [each for each in later if each != new.corrects and each in in_force]
    return min((first, *stood), key=lambda each: each.net_kg)


def untested_gain(lot: Lot, new: Weighing) -> str:
    """Why this weighing needs a fresh sample, if it does: its certificate was of much less."""
    if lot.grading is None or new.net_kg <= lot.net_kg or new.by.role == OFFICER:
        return ""
    spec = lot.specification.spec
    tested = _as_tested(lot, new)
    odd = any(weighbridge.odd_packages(spec, new.net_kg, new.packaging_kg, new.packages))
    if new.corrects and new.packages == tested.packages and not odd:
        return ""  # the same packages, and now of a usual weight
    if (new.net_kg - tested.net_kg) * 100 <= tested.net_kg * spec.custody.trim_pct:
        return ""
    return (
        f"A gain of more than {plain(spec.custody.trim_pct)} % on the {kilograms(tested.net_kg)} "
        "that was graded needs a fresh sample."
    )


def order_fresh_sample(lot: Lot, why: str) -> None:
    if why:
        SampleOrder.objects.create(lot=lot, purpose=Sample.Purpose.REVALIDATION, reason=why)


def _require_small_trim(lot: Lot, net_kg: Decimal) -> None:
    spec = lot.specification.spec
    assert spec.quantity is not None
    counts = [fact.equals or 0 for fact in spec.gate_facts if fact.kind == "count"]
    if lot.net_kg <= spec.quantity.limits[1] and all(lot.packages <= count for count in counts):
        raise Refused(
            f"Lot {lot} is not oversize, so there is nothing to trim. If it has lost weight in "
            "store, an officer writes that off; if its weight was mistyped, correct it.",
            "not_a_trim",
        )
    assert lot.weighing is not None
    if (1 - _kept_after_trims(lot.weighing, net_kg)) * 100 > spec.custody.trim_pct:
        raise Refused(
            f"This takes {kilograms(lot.net_kg - net_kg)} off a lot of {kilograms(lot.net_kg)}, "
            "and its trims together are "
            f"at most {plain(spec.custody.trim_pct)} %. Split the lot instead or, if its weight "
            "was mistyped, correct it.",
            "not_a_trim",
        )
    if net_kg < spec.quantity.limits[0] < spec.quantity.limits[1] < lot.net_kg:
        raise Refused(
            f"A trim brings a lot to size, and {kilograms(net_kg)} is under it. If its weight "
            "was mistyped, correct it.",
            "not_a_trim",
        )


@transaction.atomic
def reweigh(
    user: User,
    lot: Lot,
    weighed_kg: Decimal,
    packaging_kg: Decimal,
    packages: int,
    reason: str,
    confirmed: Collection[str] | None = None,
) -> Lot:
    """After topping up or trimming. A trim goes back to the depositor."""
    lot = locked_for(user, lot, "reweigh")
    reason = audit.given(reason)
    spec = lot.specification.spec
    weighing = Weighing(
        kind=Weighing.Kind.AGAIN,
        gross_kg=weighed_kg,
        packaging_kg=packaging_kg,
        packages=packages,
        follows=lot.weighing,
        reason=reason,
        by=user,
    )
    check(weighing, spec)
    change = weighing.net_kg - lot.net_kg
    if change < 0:
        _require_small_trim(lot, weighing.net_kg)
        taken = max(0, lot.packages - packages)
        if -change > 2 * max(taken, 1) * lot.net_kg / lot.packages:
            weighing.warnings.append(
                f"{kilograms(-change)} comes off, but only {taken} of its packages."
            )
    elif not change:
        weighing.warnings.append("It weighs exactly what it did before.")
    if untested := untested_gain(lot, weighing):
        weighing.warnings.append(untested)
    require_confirmed(weighing.warnings, confirmed)
    summary = "Weighed again: {outcome}, {credited} credited"
    with changing(user, lot, "lot.reweighed", summary, reason) as details:
        adopt(lot, weighing, details)
        what = "Trim returned to the depositor" if change < 0 else "Top-up"
        post(lot, Kind.REWEIGH, f"{what}, {weighing}", change)
        order_fresh_sample(lot, untested)
        awaited = lot.orders.filter(ended_at=None, purpose=Sample.Purpose.REVALIDATION)
        regrade(lot, details, reweighed=not awaited.exists())
    return lot
