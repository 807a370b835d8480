"""Every lot's weights worked again from its weighings, gate passes and losses.

It uses none of the services' or the rules' arithmetic: a check must not reuse what it checks.
Weights are whole grams, and shares are fractions.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

from django.db.models import Count, Sum

from ncdex_delivery.contracts.rules.specification import Specification
from warehouses.models import GatePass, GradedWeighing, Lot, Weighing
from warehouses.proof.scope import EVERYTHING, Scope

Row = Weighing | GatePass


def _grams(kg: Decimal) -> int:
    return int(kg * 1000)


def _nearest(value: Fraction) -> int:
    return floor(value + Fraction(1, 2))


def _net(row: Row) -> int:
    return _grams(row.gross_kg) - sum(map(_grams, (row.tare_kg, row.others_kg, row.packaging_kg)))


def _points_over_basis(spec: Specification, readings: Mapping[str, Any]) -> Fraction | None:
    assert spec.weight is not None
    reading = readings.get(spec.weight.parameter)
    if reading is None:
        return None
    value = Fraction(reading["value"])
    basis = Fraction(spec.weight.basis)
    if reading["bound"]:
        return Fraction(0) if value <= basis and ">" not in reading["bound"] else None
    scale = 10 ** getattr(spec.by_name[spec.weight.parameter], "places", 0)
    return max(Fraction(0), Fraction(_nearest(value * scale), scale) - basis)


def _share_credited(lot: Lot, weighing: Weighing) -> Fraction:
    assert lot.grading is not None
    spec = lot.specification.spec
    if spec.weight is None:
        return Fraction(1)
    sources = filter(None, (weighing.moisture_from, lot.grading.certificate))
    found = [_points_over_basis(spec, source.readings) for source in sources]
    points = next((points for points in found if points is not None), Fraction(100))
    loss = min(Fraction(1), points * Fraction(spec.weight.rate) / 100)
    allowance = Fraction(spec.weight.allowance_pct) / 100
    if spec.weight.formula == "compound":
        return (1 - allowance) * (1 - loss)
    return max(Fraction(0), 1 - allowance - loss)


def _credited(lot: Lot, weighing: Weighing, physical: int) -> int:
    if lot.grading is None or lot.grading.outcome not in ("accepted", "discounted"):
        return 0
    graded = _net(weighing) - _grams(lot.grading.weighed.gone_kg)
    return _nearest(Fraction(_nearest(graded * _share_credited(lot, weighing)) * physical, graded))


def _of_lot(lot: Lot) -> Iterator[str]:
    weighing = lot.weighing
    if weighing is None or weighing.lot_id != lot.pk or hasattr(weighing, "correction"):
        yield f"lot {lot} does not stand on a weighing of its own"
        return
    passes = [
        row for each in lot.withdrawals.all() for row in each.gate_passes.all() if not row.reversed
    ]
    lost = sum(_grams(loss.lost_kg) for loss in lot.losses.all() if not loss.reversed)
    physical = 0 if lot.reversed else _net(weighing) - sum(map(_net, passes)) - lost
    stated = _grams(lot.weighed_kg - lot.packaging_kg), lot.packaging_kg, lot.packages
    if stated != (_net(weighing), weighing.packaging_kg, weighing.packages):
        yield f"lot {lot} differs from its weighing {weighing}"
    elif _grams(lot.physical_kg) != physical:
        yield f"lot {lot} holds other than its weighing, gate passes and losses leave"
    elif lot.grading and lot.grading.weighed.weighing_id != weighing.pk:
        yield f"lot {lot} is graded on another weighing than {weighing}"
    elif _grams(lot.credited_kg) != _credited(lot, weighing, physical):
        yield f"lot {lot} is credited with other than its weighing and moisture give"
    deposit = lot.deposit
    on_truck = weighing.vehicle, weighing.gross_kg, weighing.tare_kg
    if (
        weighing.vehicle
        and not lot.reversed
        and on_truck != (deposit.vehicle, deposit.gross_kg, deposit.tare_kg)
    ):
        yield f"weighing {weighing} differs from deposit {deposit}"


def lots(scope: Scope = EVERYTHING) -> Iterator[str]:
    related = Lot.objects.select_related(
        "deposit",
        "weighing__moisture_from",
        "weighing__correction",
        "grading__certificate",
        "grading__weighed",
    ).prefetch_related("specification", "withdrawals__gate_passes", "losses")
    for lot in scope.rows(related.order_by("pk")):
        yield from _of_lot(lot)


def gradings(scope: Scope = EVERYTHING) -> Iterator[str]:
    rows = GradedWeighing.objects.select_related("weighing", "grading").defer("grading__result")
    for row in scope.rows(rows.order_by("pk")):
        if _grams(row.grading.net_kg + row.gone_kg) != _net(row.weighing):
            yield f"{row.grading} is of another weight than its weighing {row.weighing}"


def splits(scope: Scope = EVERYTHING) -> Iterator[str]:
    """What a lot weighed before a split is what its parts and its remainder weigh."""
    first = Weighing.objects.filter(corrects=None)
    parts: dict[int | None, dict[int, int]] = defaultdict(dict)
    for part in scope.rows(first.filter(kind=Weighing.Kind.PART)):
        parts[part.follows_id][part.pk] = _net(part)
    rests = first.filter(kind=Weighing.Kind.REMAINDER).select_related("follows")
    last_of: dict[int | None, int] = {}
    for rest in scope.rows(rests.order_by("pk")):
        # One that was undone and made again follows the same weighing.
        since = last_of.get(rest.follows_id, 0)
        own = [net for pk, net in parts[rest.follows_id].items() if since <= pk <= rest.pk]
        last_of[rest.follows_id] = rest.pk
        if rest.follows is None or _net(rest) + sum(own) != _net(rest.follows):
            yield f"the split that left weighing {rest} does not add up"


def trucks(scope: Scope = EVERYTHING) -> Iterator[str]:
    """The lots on one gate pass make up its load."""
    shared = GatePass.objects.filter(others_kg__gt=0).values("document", "gross_kg", "tare_kg")
    loads = shared.annotate(lots=Count("pk"), besides=Sum("others_kg")).order_by("document")
    for row in scope.by("document", loads):
        if row["besides"] != (row["gross_kg"] - row["tare_kg"]) * (row["lots"] - 1):
            yield f"the lots on the gate pass that is document {row['document']} are not its load"
