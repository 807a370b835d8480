"""Samples, the warehouse's decision on a certificate, and gradings.

Custody calls these inside its own transactions, once it has checked whose lot it is.
"""

import secrets
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied

from assaying.models import Certificate, Grading, Sample, empanelled_labs
from assaying.rules.inputs import figures_of, grade_from
from ncdex_delivery import clock
from ncdex_delivery.accounts.events import News, announce, announce_each
from ncdex_delivery.accounts.models import WAREHOUSE, Organisation, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import by_id, ids_of, prepared
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.errors import InputError, Refused

# Nothing that reads as another character on a label.
CODE_CHARACTERS = "23456789ACDEFGHJKLMNPQRTUVWXY"


def new_code() -> str:
    """Random, so that a lab learns nothing from it. The S keeps it text in Excel."""
    text = "".join(secrets.choice(CODE_CHARACTERS) for _ in range(8))
    return f"S-{text[:4]}-{text[4:]}"


@prepared
def _coded(code: str) -> Any:
    return Sample.objects.filter(code=code).values_list("pk")


@prepared
def _empanelled(commodity: str, on: date) -> Any:
    return empanelled_labs(commodity, on).values_list("pk", flat=True)


def is_empanelled(lab: int | None, commodity: str) -> bool:
    return lab in _empanelled(commodity, clock.today())


def send_sample(
    sender: Organisation,
    lab: Organisation,
    contract: Contract,
    specification: SpecificationVersion,
    purpose: str,
    drawn_on: date,
) -> Sample:
    if not is_empanelled(lab.pk, contract.commodity):
        raise InputError(f"{lab} is not empanelled for {contract.commodity} today.", "lab")
    while _coded(code := new_code()):
        continue
    sample = Sample(
        code=code,
        lab=lab,
        sender=sender,
        contract=contract,
        specification=specification,
        purpose=purpose,
        drawn_on=drawn_on,
        sent_on=clock.today(),
    )
    insert_all([sample])
    announce("sample.sent", [lab.pk], sample=sample.pk, code=code)
    return sample


def _move(sample: Sample, status: str) -> None:
    sample.status = status
    sample.save(update_fields=["status"])


def cancel_sample(sample: Sample) -> None:
    lock("lab", sample.lab_id)
    sample.certificates.filter(status=Certificate.Status.SUBMITTED).update(
        status=Certificate.Status.RETURNED,
        decided_at=clock.now(),
        return_reason="The sample was cancelled.",
    )
    _move(sample, Sample.Status.CANCELLED)
    announce("sample.cancelled", [sample.lab_id], sample=sample.pk, code=sample.code)


def require_second_person(user: User, certificate: Certificate) -> None:
    if certificate.submitted_by_id == user.pk:
        raise PermissionDenied("You submitted this certificate, so someone else must decide on it.")
    user.require(WAREHOUSE)


def _require_undecided(certificate: Certificate) -> None:
    if certificate.status != Certificate.Status.SUBMITTED:
        decided = f"Certificate {certificate} is already {certificate.status}."
        # The reason tells a lab's recall from a colleague's return.
        raise Refused(f"{decided} {certificate.return_reason}".strip(), "decided")


def decide(user: User, certificate: Certificate, return_reason: str = "") -> Certificate:
    return decide_each(user, [certificate], return_reason)[0]


def decide_each(
    user: User, certificates: Sequence[Certificate], return_reason: str = ""
) -> list[Certificate]:
    """Accept them or, given a reason, return them to their labs."""
    for certificate in certificates:
        require_second_person(user, certificate)
    lock("lab", *(certificate.lab_id for certificate in certificates))
    Certificate.objects.require_visible(user, *ids_of(certificates))
    decided = by_id(Certificate, ids_of(certificates), "sample__specification", "lab")
    status = Certificate.Status.RETURNED if return_reason else Certificate.Status.ACCEPTED
    for certificate in decided:
        _require_undecided(certificate)
        certificate.status = status
        certificate.return_reason = return_reason
        certificate.decided_by = user
        certificate.decided_at = clock.now()
        certificate.sample.status = (
            Sample.Status.WAITING if return_reason else Sample.Status.ACCEPTED
        )
    update_all(decided, Certificate.may_change)
    update_all([certificate.sample for certificate in decided], ["status"])
    announce_each(
        News(f"certificate.{status}", [each.lab_id], {"certificate": each.pk}) for each in decided
    )
    return decided


def recall(user: User, certificate: Certificate, reason: str) -> Certificate:
    """It ends as a returned one does, so its result stays on record and still counts."""
    lock("lab", certificate.lab_id)
    certificate = Certificate.find(user, certificate.pk)
    _require_undecided(certificate)
    certificate.status = Certificate.Status.RETURNED
    certificate.decided_at = clock.now()
    certificate.return_reason = f"Recalled by the lab: {reason}"
    certificate.save(update_fields=Certificate.may_change)
    _move(certificate.sample, Sample.Status.WAITING)
    announce("certificate.returned", [certificate.lab_id], certificate=certificate.pk)
    return certificate


def supersede(old: Certificate, new: Certificate) -> None:
    old.status = Certificate.Status.SUPERSEDED
    old.superseded_by = new
    old.save(update_fields=["status", "superseded_by"])


def store_grading(
    certificate: Certificate,
    contract: Contract,
    specification: SpecificationVersion,
    inputs: dict[str, Any],
    standing: Grading | None = None,
) -> Grading:
    grading = grading_of(certificate, contract, specification, inputs, standing)
    if grading is not standing:
        insert_all([grading])
    return grading


def grading_of(
    certificate: Certificate,
    contract: Contract,
    specification: SpecificationVersion,
    inputs: dict[str, Any],
    standing: Grading | None = None,
) -> Grading:
    """A new one, not yet saved, unless the standing one is of the same things and says the same."""
    grade = grade_from(specification.spec, certificate.readings, inputs)
    result = grade.as_json()
    if (
        standing
        and (standing.certificate_id, standing.contract_id, standing.specification_id)
        == (certificate.pk, contract.pk, specification.pk)
        and figures_of(standing.result) == figures_of(result)
    ):
        return standing
    return Grading(
        certificate=certificate,
        contract=contract,
        specification=specification,
        inputs=inputs,
        result=result,
        outcome=grade.outcome,
        discount_pct=grade.discount_pct,
        net_kg=Decimal(inputs["net_kg"]),
        credited_kg=grade.credited_kg,
    )
