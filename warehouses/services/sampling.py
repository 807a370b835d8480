"""Drawing samples, and deciding on the certificates that come back."""

from django.db import transaction

from assaying.models import Certificate, Sample
from assaying.services import samples
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, Organisation, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.errors import InputError, Refused
from warehouses.models import Draw, Lot, Withdrawal
from warehouses.services import outbound
from warehouses.services.lots import changing, locked_lot, locked_with_lot, regrade

Purpose = Sample.Purpose
COPIES = ("Assayer", "Warehouse", "Depositor", "Reference")


def _require_no_sample_out(lot: Lot) -> None:
    if not lot.physical_kg:
        raise Refused(f"Lot {lot} is {lot.status}.", "not_in_stock")
    if lot.sample_out:
        raise Refused(f"A sample of lot {lot} is already with a lab.", "sample_out")


def _require_graded_and_untendered(lot: Lot) -> Certificate:
    if lot.grading is None:
        raise Refused(f"Lot {lot} has no accepted certificate yet.", "not_graded")
    if lot.tendered:
        raise Refused(f"Lot {lot} is tendered, so its grade stands until that ends.", "reserved")
    return lot.grading.certificate


@transaction.atomic
def ask_for_sample(user: User, lot: Lot, purpose: str, reason: str) -> Lot:
    """The holder asks for a retest or a revalidation, which joins the warehouse's queue."""
    user.require(MEMBER, OFFICER)
    lot = locked_lot(lot, user)
    if purpose not in (Purpose.RETEST, Purpose.REVALIDATION):
        raise InputError("Ask for a retest or a revalidation.", "purpose")
    _require_no_sample_out(lot)
    certificate = _require_graded_and_untendered(lot)
    if purpose == Purpose.RETEST:
        _reference_sample(certificate)
    with changing(
        user, lot, f"lot.{purpose}_requested", f"{purpose.title()} requested", audit.given(reason)
    ):
        lot.sample_wanted = purpose
    return lot


def _reference_sample(certificate: Certificate) -> Draw:
    if certificate.valid_until < clock.today():
        raise Refused("The certificate has lapsed. Revalidate with a fresh sample.", "lapsed")
    draw: Draw = Draw.objects.get(sample=certificate.sample_id)
    if draw.reference_of_id:
        raise Refused(
            "The reference sample was used for the last retest. Revalidate with a fresh sample.",
            "no_reference_sample",
        )
    return draw


@transaction.atomic
def draw_sample(
    user: User, lot: Lot, lab: Organisation, copies: int = 4, seals: str = "", witness: str = ""
) -> Sample:
    """A lot's first sample or, once it is graded, a fresh one to revalidate it."""
    user.require(WAREHOUSE)
    lot = locked_lot(lot, user)
    _require_no_sample_out(lot)
    purpose, contract, version = Purpose.INBOUND, lot.contract, lot.specification
    if lot.grading and lot.outcome != "incomplete":
        _require_graded_and_untendered(lot)
        # The lab must test for what today's version asks, or the lot could not be tendered.
        rules, today = Rules(), clock.today()
        month = max(contract.month, rules.nearest_month(lot.commodity, today))
        purpose, contract = Purpose.REVALIDATION, rules.contract(lot.commodity, month)
        version = rules.version(contract, today)
    sample = samples.send_sample(lot.operator, lab, contract, version, purpose, clock.today())
    _record(user, lot, Draw(sample=sample, copies=copies, seals=seals, witness=witness))
    return sample


@transaction.atomic
def send_for_retest(user: User, lot: Lot, lab: Organisation, reason: str) -> Sample:
    """The reference sample goes, under a new code, to another lab."""
    user.require(WAREHOUSE, OFFICER)
    lot = locked_lot(lot, user)
    _require_no_sample_out(lot)
    certificate = _require_graded_and_untendered(lot)
    first = _reference_sample(certificate)
    if lab.pk == certificate.lab_id:
        raise InputError(f"A retest goes to a lab other than {lab}.", "lab")
    sample = samples.send_sample(
        lot.operator, lab, lot.contract, lot.specification, Purpose.RETEST, first.sample.drawn_on
    )
    draw = Draw(sample=sample, reference_of=first, copies=first.copies, seals=first.seals)
    _record(user, lot, draw, audit.given(reason))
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
    _require_no_sample_out(lot)
    sample = samples.send_sample(
        lot.operator, lab, lot.contract, lot.specification, Purpose.OUTBOUND, clock.today()
    )
    outbound.move(withdrawal, Withdrawal.Status.ASSAYING)
    draw = Draw(sample=sample, withdrawal=withdrawal, copies=copies, seals=seals, witness=witness)
    _record(user, lot, draw)
    return sample


def _record(user: User, lot: Lot, draw: Draw, reason: str = "") -> None:
    sample, draw.lot = draw.sample, lot
    save_valid(draw)
    summary = f"{sample.get_purpose_display()} sample sent to a lab"
    with changing(user, lot, "lot.sampled", summary, reason) as details:
        lot.sample_out = sample.purpose
        if lot.sample_wanted == sample.purpose or sample.purpose == Purpose.INBOUND:
            lot.sample_wanted = ""
        details.update(sample=sample.pk, code=sample.code, lab=sample.lab.code)


@transaction.atomic
def cancel_sample(user: User, sample: Sample, reason: str) -> Sample:
    """For a sample that is lost or spoiled, or a lab that cannot test it."""
    user.require(WAREHOUSE, OFFICER)
    sample, lot = locked_with_lot(user, sample, sample.draw.lot)
    if sample.status not in Sample.OPEN:
        raise Refused(f"Sample {sample} is already {sample.status}.", "wrong_state")
    with changing(user, lot, "lot.sample_cancelled", "Sample cancelled", audit.given(reason)):
        outbound.recall_samples(lot)
        if sample.draw.withdrawal:
            outbound.move(sample.draw.withdrawal, Withdrawal.Status.REQUESTED)
        elif sample.purpose == Purpose.INBOUND:
            lot.sample_wanted = Purpose.INBOUND
    sample.refresh_from_db()
    return sample


def _lot_of(user: User, certificate: Certificate) -> Lot:
    samples.require_second_person(user, certificate)
    return locked_lot(certificate.sample.draw.lot, user)


@transaction.atomic
def return_certificate(user: User, certificate: Certificate, reason: str) -> Certificate:
    lot, reason = _lot_of(user, certificate), audit.given(reason)
    with changing(user, lot, "lot.certificate_returned", "Certificate returned", reason) as details:
        certificate = samples.decide(user, certificate, reason)
        details.update(certificate=certificate.pk)
    return certificate


@transaction.atomic
def accept_certificate(user: User, certificate: Certificate) -> Certificate:
    """This grades and credits the lot or, for an outbound sample, runs the tolerance check."""
    lot = _lot_of(user, certificate)
    certificate = samples.decide(user, certificate)
    sample = certificate.sample
    if sample.purpose == Purpose.OUTBOUND:
        outbound.check_withdrawal(user, lot, certificate)
        return certificate
    if lot.grading:
        samples.supersede(_require_graded_and_untendered(lot), certificate)
    summary = "Certificate accepted: {outcome}, {credited} credited"
    with changing(user, lot, "lot.graded", summary) as details:
        lot.sample_out = ""
        if sample.purpose == Purpose.REVALIDATION:
            lot.contract, lot.specification = sample.contract, sample.specification
        lot.doubted = lot.doubted and sample.purpose == Purpose.RETEST  # that sample is the old one
        details.update(certificate=certificate.pk, certificate_digest=certificate.digest)
        regrade(lot, details, certificate)
        if lot.outcome == "incomplete":
            lot.sample_wanted = Purpose.INBOUND
    return certificate
