"""Weighing a lot again."""

from decimal import Decimal

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import WAREHOUSE, User
from ncdex_delivery.errors import InputError, Refused
from warehouses.models import Lot
from warehouses.services.deposits import weighing_problems
from warehouses.services.lots import (
    Kind,
    changing,
    locked_lot,
    post,
    refuse_if,
    regrade,
)


def _weigh(lot: Lot, weighed_kg: Decimal, packaging_kg: Decimal, packages: int) -> None:
    lot.weighed_kg, lot.packaging_kg, lot.packages = weighed_kg, packaging_kg, packages
    if problems := weighing_problems(lot):
        raise InputError(problems)


def fails_only_on_quantity(lot: Lot) -> bool:
    counts = {fact.name for fact in lot.specification.spec.gate_facts if fact.kind == "count"}
    failed = set(lot.grading.result["failed"]) if lot.grading else set()
    return bool(failed) and failed <= {"quantity", *counts}


@transaction.atomic
def reweigh(
    user: User, lot: Lot, weighed_kg: Decimal, packaging_kg: Decimal, packages: int, reason: str
) -> Lot:
    """After topping up or trimming."""
    user.require(WAREHOUSE)
    lot = locked_lot(lot, user)
    refuse_if(lot.commitment() or lot.restraint())
    if lot.broken or not fails_only_on_quantity(lot):
        raise Refused(
            "Only a whole lot that fails on quantity alone can be weighed again.", "wrong_state"
        )
    summary = "Weighed again: {outcome}, {credited} credited"
    with changing(user, lot, "lot.reweighed", summary, audit.given(reason)) as details:
        _weigh(lot, weighed_kg, packaging_kg, packages)
        post(lot, Kind.REWEIGH, lot.deposit, lot.net_kg - lot.physical_kg)
        regrade(lot, details, reweighed=True)
    return lot
