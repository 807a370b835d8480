"""Drawing samples, and deciding on the certificates that come back."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from django.db import transaction

from assaying.models import Certificate, Dispatch, Sample
from assaying.services import dispatches, samples
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, WAREHOUSE, Organisation, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.errors import InputError, Refused
from warehouses import standing
from warehouses.models import Draw, Lot, SampleOrder, SetAside, Withdrawal
from warehouses.services import outbound
from warehouses.services.accepting import accept_certificates
from warehouses.services.flags import lacks_readings
from warehouses.services.lots import (
    changing,
    locked_for,
    locked_lot,
    locked_with_lot,
    recall_samples,
)
from warehouses.services.results import worse_results

Purpose = Sample.Purpose
SEAL_DAYS = 30
COPIES = ("Assayer", "Warehouse", "Depositor", "Reference")


@transaction.atomic
def ask_for_sample(user: User, lot: Lot, purpose: str, reason: str) -> Lot:
    """It joins the warehouse's queue. What an officer asks for also puts the lot in doubt."""
    user.require(MEMBER, OFFICER)
    if purpose not in (Purpose.RETEST, Purpose.REVALIDATION):
        raise InputError("Ask for a retest or a revalidation.", "purpose")
    lot = locked_for(user, lot, f"ask_{purpose}")
    reason = audit.given(reason)
    with changing(user, lot, f"lot.{purpose}_requested", f"{purpose.title()} requested", reason):
        lot.sample_wanted = purpose
        if user.role == OFFICER:
            SampleOrder.objects.create(lot=lot, purpose=purpose, reason=reason)
    return lot


@transaction.atomic
def let_grade_stand(user: User, lot: Lot, reason: str) -> Lot:
    """An officer ends every doubt without another test. The results stay on the lot's page."""
    lot = locked_for(user, lot, "let_grade_stand")
    reason = audit.given(reason)
    with changing(
        user, lot, "lot.doubt_ended", "An officer let the grade stand", reason
    ) as details:
        results = [result.certificate for result in worse_results(lot)]
        SetAside.objects.bulk_create(
            SetAside(certificate=c, reason=reason, by=user) for c in results
        )
        if lot.orders.filter(ended_at=None).update(ended_at=clock.now()):
            lot.sample_wanted = ""
        details.update(set_aside=[certificate.pk for certificate in results])
    return lot


@transaction.atomic
def draw_sample(
    user: User, lot: Lot, lab: Organisation, copies: int = 4, seals: str = "", witness: str = ""
) -> Sample:
    """A lot's first sample or, once it is graded, a fresh one to revalidate it."""
    lot = locked_for(user, lot, "sample")
    purpose = Purpose.INBOUND
    contract = lot.contract
    version = lot.specification
    if not lacks_readings(lot):
        # The lab must test for what today's version asks, or the lot could not be tendered.
        rules = Rules()
        today = clock.today()
        month = max(contract.month, rules.nearest_month(lot.commodity, today))
        purpose = Purpose.REVALIDATION
        # Between one contract's expiry and the next one's launch, the lot keeps its own.
        with suppress(InputError):
            contract = rules.listed(lot.commodity, month)
        version = rules.version(contract, today)
    sample = samples.send_sample(lot.operator, lab, contract, version, purpose, clock.today())
    _record(user, lot, Draw(sample=sample, copies=copies, seals=seals, witness=witness))
    return sample


@transaction.atomic
def send_for_retest(user: User, lot: Lot, lab: Organisation, reason: str) -> Sample:
    """The reference sample goes, under a new code, to another lab."""
    lot = locked_for(user, lot, "retest")
    reason = audit.given(reason)
    assert lot.grading is not None
    certificate = lot.grading.certificate
    first = certificate.sample.draw
    if lab.pk == certificate.lab_id:
        raise InputError(f"A retest goes to a lab other than {lab}.", "lab")
    sample = samples.send_sample(
        lot.operator, lab, lot.contract, lot.specification, Purpose.RETEST, first.sample.drawn_on
    )
    draw = Draw(sample=sample, reference_of=first, copies=first.copies, seals=first.seals)
    if user.role == OFFICER:  # so that cancelling the sample does not end the matter
        SampleOrder.objects.create(lot=lot, purpose=Purpose.RETEST, reason=reason)
    _record(user, lot, draw, reason)
    return sample


@transaction.atomic
def draw_outbound_sample(
    user: User,
    withdrawal: Withdrawal,
    lab: Organisation,
    copies: int = 4,
    seals: str = "",
    witness: str = "",
) -> Sample:
    user.require(WAREHOUSE)
    withdrawal, lot = locked_with_lot(user, withdrawal, withdrawal.lot)
    if withdrawal.status != Withdrawal.Status.REQUESTED:
        raise Refused(f"Withdrawal {withdrawal} is not waiting for a sample.", "wrong_state")
    standing.require(lot, "sample_outbound", user.role)
    sample = samples.send_sample(
        lot.operator, lab, lot.contract, lot.specification, Purpose.OUTBOUND, clock.today()
    )
    outbound.move(withdrawal, Withdrawal.Status.ASSAYING)
    draw = Draw(sample=sample, withdrawal=withdrawal, copies=copies, seals=seals, witness=witness)
    _record(user, lot, draw)
    return sample


def _record(user: User, lot: Lot, draw: Draw, reason: str = "") -> None:
    sample = draw.sample
    draw.lot = lot
    save_valid(draw)
    summary = f"{sample.get_purpose_display()} sample sent to a lab"
    with changing(user, lot, "lot.sampled", summary, reason) as details:
        details.update(sample=sample.pk, code=sample.code, lab=sample.lab.code)


def seal_numbers(seals: str) -> list[str]:
    return [word for word in re.split(r"[,;\s]+", seals.upper()) if re.search(r"\d", word)]


def recent_seals(user: User) -> dict[str, str]:
    """Each with its sample's code. A maker's numbers come round again, so old ones are let be."""
    draws = Draw.objects.filter(
        lot__warehouse__operator=user.organisation,
        sample__drawn_on__gte=clock.today() - timedelta(SEAL_DAYS),
    ).exclude(sample__status=Sample.Status.CANCELLED)
    return {
        seal: code
        for seals, code in draws.values_list("seals", "sample__code")
        for seal in seal_numbers(seals)
    }


def sealed_copies(draw: Draw) -> list[tuple[str, str]]:
    """Each copy's name and seal. A retest sends only the reference copy, under its new code."""
    names = [*COPIES, *["Spare"] * (draw.copies - len(COPIES))]
    seals = re.split(r"\s*[,;]\s*|\s+", draw.seals.strip())
    copies = list(
        zip(names, seals if len(seals) == len(names) else [draw.seals] * len(names), strict=True)
    )
    return [(names[0], copies[len(COPIES) - 1][1])] if draw.reference_of_id else copies


def dispatch_samples(user: User, going: Sequence[Sample], carrier: str = "") -> list[Dispatch]:
    draws = Draw.objects.filter(sample__in=going)
    seals = {draw.sample_id: sealed_copies(draw)[0][1] for draw in draws}
    return dispatches.send(user, going, seals, carrier)


@transaction.atomic
def cancel_sample(user: User, sample: Sample, reason: str) -> Sample:
    """For a sample that is lost or spoiled, or a lab that cannot test it."""
    user.require(WAREHOUSE, OFFICER)
    sample, lot = locked_with_lot(user, sample, sample.draw.lot)
    if sample.status not in Sample.OPEN:
        raise Refused(f"Sample {sample} is already {sample.status}.", "wrong_state")
    with changing(user, lot, "lot.sample_cancelled", "Sample cancelled", audit.given(reason)):
        recall_samples(lot)
        if sample.draw.withdrawal:
            outbound.move(sample.draw.withdrawal, Withdrawal.Status.REQUESTED)
    sample.refresh_from_db()
    return sample


def _lot_of(user: User, certificate: Certificate) -> Lot:
    samples.require_second_person(user, certificate)
    return locked_lot(certificate.sample.draw.lot, user)


@transaction.atomic
def return_certificate(user: User, certificate: Certificate, reason: str) -> Certificate:
    lot = _lot_of(user, certificate)
    reason = audit.given(reason)
    with changing(user, lot, "lot.certificate_returned", "Certificate returned", reason) as details:
        certificate = samples.decide(user, certificate, reason)
        details.update(certificate=certificate.pk)
    return certificate


@transaction.atomic
def recall_certificate(user: User, certificate: Certificate, reason: str) -> Certificate:
    """A lab takes back its own, before the warehouse has decided on it."""
    user.require(ASSAYER)
    lot = locked_lot(certificate.sample.draw.lot)
    reason = audit.given(reason)
    summary = "Certificate recalled by the lab"
    with changing(user, lot, "lot.certificate_returned", summary, reason) as details:
        certificate = samples.recall(user, certificate, reason)
        details.update(certificate=certificate.pk)
    return certificate


def accept_certificate(user: User, certificate: Certificate) -> Certificate:
    """This grades and credits the lot or, for an outbound sample, runs the tolerance check."""
    return accept_certificates(user, [certificate])[0]
