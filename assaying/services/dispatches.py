"""Sending samples to a lab with a note, and the lab's word on how they arrived."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from assaying.models import Dispatch, Packet, Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import ASSAYER, WAREHOUSE, User
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused


def why_not_send(sample: Sample) -> Refused | None:
    if packet := getattr(sample, "packet", None):
        return Refused(
            f"Sample {sample} is already on dispatch note {packet.dispatch}.", "wrong_state"
        )
    if sample.status != Sample.Status.WAITING:
        return Refused(f"Sample {sample} is no longer waiting for a lab.", "wrong_state")
    return None


@transaction.atomic
def send(
    user: User, samples: Sequence[Sample], seals: Mapping[int, str], carrier: str = ""
) -> list[Dispatch]:
    """One note for each lab. `seals` are those on the lab's copies, by the sample's id."""
    user.require(WAREHOUSE)
    lock("lab", *(sample.lab_id for sample in samples))
    by_lab: dict[int, list[Sample]] = {}
    fresh = Sample.objects.visible_to(user).filter(pk__in=[sample.pk for sample in samples])
    # By code, which is random, so that the order says nothing of whose lots lay together.
    for sample in fresh.select_related("packet").order_by("code"):
        if refusal := why_not_send(sample):
            raise refusal
        by_lab.setdefault(sample.lab_id, []).append(sample)
    notes = []
    for lab, going in by_lab.items():
        note = Dispatch(sender=user.organisation, lab_id=lab, carrier=carrier, sent_by=user)
        save_valid(note)
        Packet.objects.bulk_create(
            Packet(dispatch=note, sample=s, seal=seals.get(s.pk, "")) for s in going
        )
        codes = {"samples": [sample.code for sample in going]}
        audit.record(user, f"lab:{lab}", "dispatch.sent", note, "Samples sent", after=codes)
        announce("dispatch.sent", [lab, user.organisation_id], dispatch=note.pk)
        notes.append(note)
    return notes


@transaction.atomic
def mark(user: User, packet: Packet, damaged: bool, remark: str = "") -> Packet:
    """A mark can be changed until the sample has a result, or is cancelled."""
    user.require(ASSAYER)
    lock("lab", packet.dispatch.lab_id)
    packet = Packet.objects.select_related("sample", "dispatch").find(user, packet.pk)
    sample = packet.sample
    before = audit.state_of(packet)
    if sample.status == Sample.Status.CANCELLED:
        raise Refused(f"Sample {sample} is already cancelled.", "wrong_state")
    if damaged and sample.certificates.exists():
        raise Refused(
            f"Sample {sample} has been tested, so it cannot be called damaged.", "wrong_state"
        )
    if damaged and not remark.strip():
        raise InputError("Say what is wrong with it.", "remark")
    packet.state = Packet.State.DAMAGED if damaged else Packet.State.RECEIVED
    packet.remark = remark.strip()
    packet.marked_at = clock.now()
    packet.save(update_fields=Packet.may_change)
    action = f"sample.{packet.state}"
    summary = f"Sample {packet.state}"
    audit.record(
        user, f"lab:{sample.lab_id}", action, sample, summary, before, audit.state_of(packet)
    )
    announce(action, [sample.sender_id], sample=sample.pk, code=sample.code)
    return packet
