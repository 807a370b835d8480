"""Accepting certificates, one or many: each step is taken for all of them at once."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db import transaction

from assaying.models import Certificate, Sample
from assaying.services import samples
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import attach, ids_of, prepared
from ncdex_delivery.errors import Refused
from warehouses.models import Draw, Lot, SampleOrder
from warehouses.services import outbound
from warehouses.services.grading import regrade_each, set_moisture
from warehouses.services.lots import changing_each, locked_lots
from warehouses.services.results import moisture_after

Purpose = Sample.Purpose


@prepared
def _draws(samples: list[int]) -> Any:
    return Draw.objects.filter(among("sample", samples)).select_related("lot")


@prepared
def _lots_with_orders(lots: list[int]) -> Any:
    orders = SampleOrder.objects.filter(among("lot", lots), ended_at=None)
    return orders.values_list("lot", flat=True)


@transaction.atomic
def accept_certificates(user: User, certificates: Sequence[Certificate]) -> list[Certificate]:
    """All or none, and each of another lot."""
    for certificate in certificates:  # before the lots, which their lab would be told do not exist
        samples.require_second_person(user, certificate)
    draws = {draw.sample_id: draw for draw in _draws([each.sample_id for each in certificates])}
    lots = locked_lots([draws[each.sample_id].lot for each in certificates], user)
    if len(set(lots)) < len(lots):
        raise Refused("Accept a lot's certificates one at a time.", "conflict")
    attach(certificates, "sample")
    attach([lot.weighing for lot in lots], "moisture_from")
    moisture = {}
    for lot, certificate in zip(lots, certificates, strict=True):
        certificate.sample.draw = draws[certificate.sample_id]
        # While the doubts that it answers are still open.
        moisture[lot] = moisture_after(lot, certificate)
    accepted = samples.decide_each(user, certificates)
    grades = {}
    for lot, certificate in zip(lots, accepted, strict=True):
        certificate.sample.draw = draws[certificate.sample_id]
        if certificate.sample.purpose == Purpose.OUTBOUND:
            outbound.check_withdrawal(user, lot, certificate)
        else:
            grades[lot] = certificate
    if grades:
        _grade(user, grades, {lot: moisture[lot] for lot in grades})
    return accepted


def _grade(
    user: User, grades: Mapping[Lot, Certificate], moisture: Mapping[Lot, Certificate | None]
) -> None:
    summaries = dict.fromkeys(grades, "Certificate accepted: {outcome}, {credited} credited")
    with changing_each(user, summaries, "lot.graded") as details:
        set_moisture(moisture)
        ordered = set(_lots_with_orders(ids_of(grades)))
        regraded = []
        for lot, certificate in grades.items():
            if lot.pk in ordered:
                _end_orders(lot, certificate)
            if lot.grading:
                regraded.append(lot.pk)
                _supersede(lot, lot.grading.certificate, certificate, regraded)
            sample = certificate.sample
            if sample.purpose == Purpose.REVALIDATION:
                lot.contract = sample.contract
                lot.specification = sample.specification
            details[lot].update(certificate=certificate.pk, certificate_digest=certificate.digest)
        regrade_each(grades, details)


def _end_orders(lot: Lot, accepted: Certificate) -> None:
    """An order for a retest doubts the lab, so a fresh sample answers it only at another."""
    orders = lot.orders.filter(ended_at=None)
    if accepted.sample.purpose == Purpose.RETEST:
        orders = orders.filter(purpose=Purpose.RETEST)
    elif lot.grading and lot.grading.certificate.lab_id == accepted.lab_id:
        orders = orders.exclude(purpose=Purpose.RETEST)
    orders.update(ended_at=clock.now())


def _supersede(lot: Lot, old: Certificate, new: Certificate, regraded: Collection[int]) -> None:
    """After a split, the old certificate stands for as long as another lot is graded on it."""
    kin = lot.deposit.lots.filter(reversed=False, grading__certificate=old)
    if not kin.exclude(pk__in=regraded).exists():
        samples.supersede(old, new)
