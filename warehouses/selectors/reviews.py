"""What accepting a certificate would come to."""

from typing import Any, NamedTuple

from assaying.models import Certificate, Sample
from assaying.rules.grading import Grade, Grader
from assaying.rules.inputs import grade_from
from assaying.rules.readings import readings_from_json
from assaying.rules.tolerance import check_outbound
from ncdex_delivery.contracts.models import spec_of
from ncdex_delivery.contracts.selectors import schedule_of
from warehouses.models import Lot
from warehouses.services.grading import inputs_for
from warehouses.services.results import preceding_certificate


class Prospect(NamedTuple):
    grade: Grade
    check: dict[str, Any] | None = None  # against the outbound tolerance


def prospect(certificate: Certificate, lot: Lot | None) -> Prospect:
    """With no lot, or once it is decided, of its readings alone."""
    sample = certificate.sample
    spec = spec_of(sample)
    contract = sample.contract
    waiting = lot if certificate.status == Certificate.Status.SUBMITTED else None
    if waiting and sample.purpose != Sample.Purpose.OUTBOUND:
        inputs = inputs_for(waiting, certificate, contract, sample.specification)
        return Prospect(grade_from(spec, certificate.readings, inputs))
    grader = Grader(spec, contract.month, certificate.tested_on, schedule_of(contract, spec))
    if not waiting:
        return Prospect(grader.grade(certificate.parsed))
    before = readings_from_json(spec, preceding_certificate(waiting, certificate).readings)
    return Prospect(
        grader.grade(certificate.parsed), check_outbound(spec, before, certificate.parsed).as_json()
    )
