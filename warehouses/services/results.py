"""What the labs have said of a lot: what counts against it, and what goes with its weight."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from assaying.models import Certificate, Sample
from assaying.rules.readings import readings_from_json
from assaying.rules.tolerance import check_outbound
from assaying.rules.worsening import weight_loss_pct, worse_in
from ncdex_delivery.contracts.models import spec_of
from ncdex_delivery.contracts.selectors import schedule_of
from ncdex_delivery.figures import ZERO
from warehouses.models import Lot
from warehouses.standing import ungraded_results

Purpose = Sample.Purpose
Status = Certificate.Status


class WorseResult(NamedTuple):
    certificate: Certificate
    parameters: list[str]


def worse_results(lot: Lot) -> list[WorseResult]:
    """Those that keep the lot in doubt, whatever became of their sample or withdrawal."""
    if lot.grading is None:
        return []
    spec = spec_of(lot)
    found = []
    graded = readings_from_json(spec, lot.grading.certificate.readings)
    deducted = weight_loss_pct(
        spec, readings_from_json(spec, lot.grading.inputs["weighed_with"] or {})
    )
    deducted = weight_loss_pct(spec, graded) if deducted is None else deducted
    for other in ungraded_results(lot).select_related("sample", "outbound_check").order_by("pk"):
        readings = readings_from_json(spec, other.readings)
        worse = set(worse_in(spec, schedule_of(lot.contract, spec), graded, readings))
        if hasattr(other, "outbound_check"):
            worse |= harmed(other.outbound_check.result)
        elif other.sample.purpose == Purpose.OUTBOUND:
            worse |= harmed(check_outbound(spec, graded, readings).as_json())
        if spec.weight and other.sample.purpose in (Purpose.INBOUND, Purpose.RETEST):
            loss = weight_loss_pct(spec, readings)
            if loss is not None and deducted is not None and loss > deducted:
                worse.add(spec.weight.parameter)
        if worse:
            found.append(WorseResult(other, sorted(worse)))
    return found


def harmed(check: Mapping[str, Any]) -> set[str]:
    """The parameters that an outbound check found beyond tolerance, to the holder's harm."""
    rows = check["comparisons"]
    return {row["parameter"] for row in rows if row["status"] == "exceeded" and row["harm"]}


def moisture_after(lot: Lot, accepted: Certificate) -> Certificate | None:
    """Whose moisture goes with the lot's weighing, once this certificate is accepted.

    It is the first that gives one, or a retest of that very sample. A wetter one whose sample was
    cancelled counts too, or the lot could be left to dry and sampled again.
    """
    assert lot.weighing is not None
    spec = spec_of(lot)
    source = lot.weighing.moisture_from

    def loss(certificate: Certificate) -> Decimal | None:
        return weight_loss_pct(spec, readings_from_json(spec, certificate.readings))

    retested = accepted.sample.draw.reference_of
    replaces = source is None or (retested and retested.sample_id == source.sample_id)
    if replaces and loss(accepted) is not None:
        return accepted
    if source is None or accepted.sample.purpose != Purpose.REVALIDATION:
        return source
    cancelled = [
        certificate
        for certificate, _ in worse_results(lot)
        if certificate.sample.status == Sample.Status.CANCELLED
        and certificate.sample.purpose in (Purpose.INBOUND, Purpose.RETEST)
    ]
    return max([source, *cancelled], key=lambda certificate: loss(certificate) or ZERO)


def preceding_certificate(lot: Lot, before: Certificate) -> Certificate:
    """The last accepted, an earlier outbound one included, unless that one lacked a reading."""
    assert lot.grading is not None
    accepted = Certificate.objects.filter(sample__draw__lot=lot, status=Status.ACCEPTED)
    complete = accepted.filter(outbound_check__result__missing=[]).exclude(pk=before.pk)
    # A lot that was split off is graded on a sample that is not its own.
    candidates: list[Certificate] = [lot.grading.certificate, *complete]
    return max(candidates, key=lambda certificate: (certificate.decided_at, certificate.pk))
