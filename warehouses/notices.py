"""What people are told of lots, samples and claims."""

from django.urls import reverse

from assaying.models import Certificate, Dispatch, Grading, Outcome, Packet
from assaying.rules.prices import price_terms
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, Event
from ncdex_delivery.contracts.rules.bands import rupee_adjustments_in
from ncdex_delivery.figures import ZERO, rupees
from ncdex_delivery.notices.wording import Said, Topic, Wording
from ncdex_delivery.web.filters import day, kg, labels
from warehouses.models import Claim, Encumbrance, Loss, Lot


def _of_lot(event: Event, topic: Topic, text: str) -> Said:
    pk = event.data["lot"]
    return Said(topic, text.replace("{}", Lot.number_of(pk), 1), reverse("lot", args=[pk]))


def _plainly(topic: Topic, text: str) -> Wording:
    return lambda event, role: _of_lot(event, topic, text)


def _graded(event: Event, role: str) -> Said | None:
    if role == OFFICER or "grading" not in event.data:
        return None
    grading = Grading.objects.get(pk=event.data["grading"])
    if grading.outcome == Outcome.REJECTED:
        failed = ", ".join(labels(grading.result, "failed"))
        return _of_lot(event, Topic.REJECTED, f"Lot {{}} is rejected on: {failed}")
    if grading.outcome == Outcome.INCOMPLETE:
        missing = ", ".join(labels(grading.result, "missing"))
        return _of_lot(event, Topic.GRADED, f"Lot {{}} has no grade, as it lacks: {missing}")
    text = f"Lot {{}} is graded, with {kg(grading.credited_kg)} credited."
    return _of_lot(event, Topic.GRADED, f"{text} {_adjustment(grading)}.")


def _adjustment(grading: Grading) -> str:
    if grading.discount_pct is None:
        return "Its discount waits for the contract's schedule"
    terms = price_terms(grading.discount_pct, rupee_adjustments_in(grading.result))
    return "; ".join(terms) or "At par"


def _returned_to_lab(event: Event, role: str) -> Said | None:
    certificate = Certificate.objects.get(pk=event.data["certificate"])
    if role != ASSAYER or certificate.decided_by_id is None:  # the lab recalled it itself
        return None
    text = f"Certificate {certificate} is returned to you: {certificate.return_reason[:300]}"
    return Said(Topic.RETURNED, text, certificate.get_absolute_url())


def _returned_for_lot(event: Event, role: str) -> Said | None:
    if Certificate.objects.filter(pk=event.data["certificate"], decided_by=None).exists():
        return _of_lot(event, Topic.RETURNED, "The lab has recalled its certificate for lot {}.")
    said = _of_lot(event, Topic.RETURNED, "The certificate for lot {} is returned to the lab.")
    return said if role == MEMBER else None


def _lapsing(event: Event, role: str) -> Said:
    until = day(event.data["valid_until"])
    return _of_lot(
        event, Topic.LAPSES, f"The certificate for lot {{}} is valid only until {until}."
    )


def _held(event: Event, role: str) -> Said | None:
    hold = Encumbrance.objects.select_related("owner").get(pk=event.data["encumbrance"])
    if event.kind == "lot.released":
        pledge = hold.kind == Encumbrance.Kind.PLEDGE
        text = "The pledge on lot {} is released." if pledge else "A hold on lot {} is released."
        return _of_lot(event, Topic.HOLDS, text)
    if hold.owner_id == event.organisation_id:
        return None
    return _of_lot(event, Topic.HOLDS, f"Lot {{}} is put on hold: {hold.reason[:300]}")


def _written_off(event: Event, role: str) -> Said:
    lot = Lot.number_of(event.data["lot"])
    loss = Loss.objects.get(pk=event.data["loss"])
    return Said(
        Topic.HOLDS, f"From lot {lot}, {kg(loss.lost_kg)} is written off.", reverse("losses")
    )


def _client_questioned(event: Event, role: str) -> Said | None:
    text = "The warehouse says that lot {} was entered for the wrong client."
    return _of_lot(event, Topic.HOLDS, text) if role == MEMBER else None


def _claim(event: Event, role: str) -> Said | None:
    claim = Claim.objects.get(pk=event.data["claim"])
    lot = Lot.number_of(claim.lot_id)
    if event.kind == "claim.opened":
        text = f"Claim {claim} is opened on lot {lot}."
    elif role == OFFICER:
        return None
    elif claim.status == Claim.Status.UPHELD:
        text = f"Claim {claim} on lot {lot} is upheld, for {rupees(claim.awarded or ZERO)}."
    elif claim.status == Claim.Status.DISMISSED:
        text = f"Claim {claim} on lot {lot} is dismissed."
    else:
        text = f"Claim {claim} on lot {lot} is void."
    return Said(Topic.CLAIMS, text, claim.get_absolute_url())


def _dispatched(event: Event, role: str) -> Said | None:
    if role != ASSAYER:
        return None
    note = Dispatch.objects.get(pk=event.data["dispatch"])
    text = f"Samples are on their way from {note.sender}, under dispatch note {note}."
    return Said(Topic.SAMPLES, text, note.get_absolute_url())


def _damaged(event: Event, role: str) -> Said:
    packet = Packet.objects.get(sample=event.data["sample"])
    text = f"Sample {packet} reached the lab damaged: {packet.remark}"
    return Said(Topic.SAMPLES, text, packet.sample.get_absolute_url())


def _submitted(event: Event, role: str) -> Said:
    text = f"New certificates to review: {len(event.data['samples'])}"
    return Said(Topic.SAMPLES, text, reverse("certificates-review"))


# A new weight or gate check can change a grade as a certificate does.
GRADING = (
    "lot.graded",
    "lot.regraded",
    "lot.checks_answered",
    "lot.reweighed",
    "lot.corrected",
    "lot.split",
    "lot.split_off",
    "lot.split_undone",
)
WORDINGS: dict[str, Wording] = {
    **dict.fromkeys(GRADING, _graded),
    "certificate.returned": _returned_to_lab,
    "lot.certificate_returned": _returned_for_lot,
    "lot.lapsing": _lapsing,
    "lot.lapsed": _plainly(Topic.LAPSES, "The certificate for lot {} has lapsed."),
    "lot.time_barred": _plainly(Topic.LAPSES, "The last delivery date of lot {} has passed."),
    "lot.held": _held,
    "lot.released": _held,
    "lot.written_off": _written_off,
    "lot.write_off_reversed": _plainly(Topic.HOLDS, "A write-off from lot {} is reversed."),
    "lot.client_questioned": _client_questioned,
    "claim.opened": _claim,
    "claim.decided": _claim,
    "dispatch.sent": _dispatched,
    "sample.damaged": _damaged,
    "certificates.submitted": _submitted,
}
