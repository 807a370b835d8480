"""Recording a lot's weighing, and weighing it again after a top-up or a trim."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from django.db import transaction

from assaying.models import Sample
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import User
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
    lot.weighed_kg, lot.packaging_kg = to_kg(weighing.weighed_kg), to_kg(weighing.packaging_kg)
    lot.packages = weighing.packages


def adopt(lot: Lot, weighing: Weighing, details: dict[str, Any]) -> None:
    """Make it the lot's weighing. The caller posts what that changes to the ledger."""
    if weighing.pk is None:
        weighing.lot = lot
        weighing.save()
    lot.weighing = weighing
    copy_weights(lot, weighing)
    details.update(weighing=weighing.pk, weighing_digest=weighing.content_digest())


def _since_last_parted(lot: Lot) -> list[Decimal]:
    """Its net weights, back to the gate or a split. Trims and top-ups add up over these."""
    assert lot.weighing is not None
    weighings = [lot.weighing]
    while weighings[-1].kind == Weighing.Kind.AGAIN and weighings[-1].follows:
        weighings.append(weighings[-1].follows.as_corrected())
    return [weighing.net_kg for weighing in weighings]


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
    most = max(_since_last_parted(lot))
    if (most - net_kg) * 100 > most * spec.custody.trim_pct:
        raise Refused(
            f"This takes {kilograms(most - net_kg)} off a lot of {kilograms(most)}, and a trim is "
            f"at most {plain(spec.custody.trim_pct)} %. Split the lot instead or, if its weight "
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
    lot, reason = locked_for(user, lot, "reweigh"), audit.given(reason)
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
    change, least = weighing.net_kg - lot.net_kg, min(_since_last_parted(lot))
    if change < 0:
        _require_small_trim(lot, weighing.net_kg)
    untested = ""
    if change > 0 and (weighing.net_kg - least) * 100 > least * spec.custody.trim_pct:
        untested = f"A top-up of more than {plain(spec.custody.trim_pct)} % needs a fresh sample."
        weighing.warnings.append(untested)
    require_confirmed(weighing.warnings, confirmed)
    summary = "Weighed again: {outcome}, {credited} credited"
    with changing(user, lot, "lot.reweighed", summary, reason) as details:
        adopt(lot, weighing, details)
        what = "Trim returned to the depositor" if change < 0 else "Top-up"
        post(lot, Kind.REWEIGH, f"{what}, {weighing}", change)
        if untested:
            SampleOrder.objects.create(
                lot=lot, purpose=Sample.Purpose.REVALIDATION, reason=untested
            )
        regrade(lot, details, reweighed=not untested)
    return lot
