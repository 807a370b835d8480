"""Checking and submitting certificates, one or a file's worth, all or nothing."""

import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from django.db import transaction

from assaying.models import Certificate, Packet, Sample
from assaying.rules.grading import Grade, Grader
from assaying.rules.readings import (
    Bale,
    Reading,
    bales_from_json,
    readings_from_json,
    readings_to_json,
)
from assaying.rules.relations import impossibilities
from assaying.services.samples import is_empanelled
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import ASSAYER, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import schedule_of
from ncdex_delivery.db.among import among
from ncdex_delivery.db.bulk import batches, insert_rows
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import attach, by_id, prepared
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.imports.models import StoredFile

LONGEST = {"number": 80, "method": 200, "signatory": 200, "remarks": 6000}
NEEDED = {
    "number": "its number",
    "tested_on": "the date of testing",
    "valid_until": "the date it is valid until",
    "method": "the test method",
    "signatory": "its signatory",
}
_PLACE = re.compile(r"^(page \d+, )?(row|line) \d+$")  # the label of a bale that has no number


@dataclass(slots=True)
class Draft:
    """A certificate before it is submitted. `spec` is the version its readings were read by."""

    spec: Specification
    sample: str
    readings: Mapping[str, Reading]
    number: str = ""
    tested_on: date | None = None
    valid_until: date | None = None
    method: str = ""
    signatory: str = ""
    remarks: str = ""
    bales: Sequence[Bale] = ()
    warnings: list[str] = field(default_factory=list)
    row: int | None = None


class SampleFacts(NamedTuple):
    code: str
    id: int
    status: str
    drawn_on: date
    contract_id: int
    specification_id: int
    sender_id: int


class Reviewed(NamedTuple):
    draft: Draft
    sample: SampleFacts
    grade: Grade
    already: int | None  # the id of the same certificate, submitted before


class Review(NamedTuple):
    certificates: list[Reviewed]
    problems: list[Problem]
    conflicts: list[Problem]  # with what is already stored


@prepared
def _facts(codes: list[str]) -> Any:
    return Sample.objects.filter(among("code", codes)).values_list("lab", *SampleFacts._fields)


@prepared
def _numbered(lab: int, numbers: list[str]) -> Any:
    return Certificate.objects.filter(among("number", numbers), lab=lab)


@prepared
def _damaged(lab: int) -> Any:
    packets = Packet.objects.filter(state=Packet.State.DAMAGED, dispatch__lab=lab)
    return packets.filter(sample__status=Sample.Status.WAITING).values_list("sample", flat=True)


def review(user: User, drafts: Sequence[Draft]) -> Review:
    """Grades what it can and lists every fault. It writes nothing."""
    user.require(ASSAYER)
    today = clock.today()
    result = Review([], [], [])
    samples: dict[str, SampleFacts] = {}
    stored: dict[str, Certificate] = {}
    for batch in batches(drafts):
        for lab, *facts in _facts([draft.sample.upper() for draft in batch]):
            if lab == user.organisation_id:
                samples[facts[0]] = SampleFacts(*facts)
        numbered = _numbered(user.organisation_id, [draft.number for draft in batch])
        stored.update((certificate.number, certificate) for certificate in numbered)

    @cache
    def grader(contract_id: int, specification_id: int) -> Grader:
        [contract] = by_id(Contract, [contract_id])
        [version] = by_id(SpecificationVersion, [specification_id])
        spec = version.spec
        if not is_empanelled(user.organisation_id, spec.commodity):
            lapsed = f"Your lab is not empanelled for {spec.commodity} today."
            result.conflicts.append(Problem(lapsed))
        return Grader(spec, contract.month, today, schedule_of(contract, spec))

    damaged = set(_damaged(user.organisation_id))
    codes = set()
    numbers = set()
    for draft in drafts:
        sample = samples.get(draft.sample.upper())
        if sample is None:
            unknown = f"No sample '{draft.sample}' was sent to your lab."
            if not draft.sample:
                unknown = "The file does not name its sample, so give the sample's code."
            result.problems.append(Problem(unknown, "sample", draft.row))
            continue
        grading = grader(sample.contract_id, sample.specification_id)
        if grading.spec.commodity != draft.spec.commodity:
            other = f"Sample {sample.code} is {grading.spec.name}, not {draft.spec.name}."
            result.problems.append(Problem(other, "sample", draft.row))
            continue
        faults = list(_faults(draft, sample, today))
        if sample.id in damaged:
            cure = "If it is sound after all, mark it received first."
            faults.append(("sample", f"Sample {sample.code} is marked damaged. {cure}"))
        if sample.code in codes:
            faults.append(("sample", f"Sample {sample.code} is given twice."))
        if draft.number and draft.number in numbers:
            faults.append(("number", f"Certificate number {draft.number} is given twice."))
        codes.add(sample.code)
        numbers.add(draft.number)
        old = stored.get(draft.number)
        if conflict := _conflict(draft, sample, old):
            result.conflicts.append(Problem(conflict, "number" if old else "sample", draft.row))
        readings = draft.readings
        if grading.spec.version != draft.spec.version:
            readings = readings_from_json(grading.spec, readings_to_json(readings))
        faults += impossibilities(grading.spec, readings)
        result.problems.extend(Problem(text, column, draft.row) for column, text in faults)
        already = old.pk if old and not conflict else None
        result.certificates.append(Reviewed(draft, sample, grading.grade(readings), already))
    return result


def _faults(draft: Draft, sample: SampleFacts, today: date) -> Iterator[tuple[str, str]]:
    for name, what in NEEDED.items():
        if not getattr(draft, name):
            yield name, f"A certificate needs {what}."
    for name, longest in LONGEST.items():
        if len(getattr(draft, name)) > longest:
            yield name, f"This is limited to {longest:,} characters."
    if not draft.readings:
        yield "readings", "A certificate needs at least one reading."
    if draft.tested_on and not sample.drawn_on <= draft.tested_on <= today:
        span = f"between the day the sample was drawn, {sample.drawn_on}, and today"
        yield "tested_on", f"The date of testing, {draft.tested_on}, must be {span}."
    if draft.tested_on and draft.valid_until and draft.valid_until < draft.tested_on:
        yield "valid_until", "The certificate would lapse before the date of testing."


def _conflict(draft: Draft, sample: SampleFacts, old: Certificate | None) -> str:
    if old is None:
        if sample.status == Sample.Status.WAITING:
            return ""
        state = "was cancelled" if sample.status == Sample.Status.CANCELLED else "has a certificate"
        return f"Sample {sample.code} already {state}."
    if old.status == Certificate.Status.RETURNED:
        return f"Certificate {old} was returned. Issue the corrected one under a new number."
    if old.sample_id != sample.id:
        return f"Certificate {old} was already submitted for another sample."
    pairs = zip(_stated(_as_draft(old, draft.spec)), _stated(draft), strict=True)
    differing = ", ".join(label for (label, before), (_, now) in pairs if before != now)
    if not differing:
        return ""
    fault = f"Certificate {old} was already submitted with other values ({differing})."
    return f"{fault} {_cure(old)}"


def _cure(old: Certificate) -> str:
    if old.status == Certificate.Status.SUBMITTED:
        return "To change it, recall it and send it again under a new number."
    return "It has been accepted, so tell the warehouse if it is wrong."


def _as_draft(old: Certificate, spec: Specification) -> Draft:
    content = {name: getattr(old, name) for name in Certificate.CONTENT}
    content["readings"] = readings_from_json(spec, old.readings)
    content["bales"] = bales_from_json(spec, old.bales)
    return Draft(spec, "", **content)


def _stated(draft: Draft) -> list[tuple[str, object]]:
    """All that a certificate says, by label, without how its file spelt it or where."""

    def values(readings: Mapping[str, Reading]) -> dict[str, object]:
        return {name: (reading.value, reading.bound) for name, reading in readings.items()}

    readings = values(draft.readings)
    bales = [(_PLACE.sub("", bale.label), values(bale.readings)) for bale in draft.bales]
    return [
        *((name.replace("_", " ").capitalize(), getattr(draft, name)) for name in NEEDED),
        *((p.label, readings.get(p.name)) for p in draft.spec.parameters),
        ("Remarks", draft.remarks.splitlines()),
        ("Bales", sorted(bales, key=lambda bale: bale[0])),
    ]


class Submission:
    """Drafts reviewed under their lab's lock. Submit them in the transaction that made this."""

    def __init__(self, user: User, drafts: Sequence[Draft]) -> None:
        user.require(ASSAYER)
        self.user = user
        self.lab = user.organisation_id or 0
        lock("lab", self.lab)
        self.review = review(user, drafts)

    def submit(self, source: StoredFile | None, attachment: StoredFile | None) -> list[Reviewed]:
        """A certificate that is already stored, with the same values, is left as it is."""
        reviewed, problems, conflicts = self.review
        if problems:
            raise InputError([*problems, *conflicts])
        if conflicts:
            raise Refused(str(InputError(conflicts[:100])), "conflict")
        covers = Certificate.Covers.SAMPLE
        if len(reviewed) > 1:
            senders = {item.sample.sender_id for item in reviewed}
            covers = Certificate.Covers.MANY if len(senders) > 1 else Certificate.Covers.SENDER
        common = {
            "covers": covers.value,
            "lab": self.lab,
            "source": source and source.pk,
            "attachment": attachment and attachment.pk,
            "submitted_by": self.user.pk,
            "submitted_at": clock.now(),
            "status": Certificate.Status.SUBMITTED.value,
            "return_reason": "",
        }
        files = {"source": source and source.sha256, "attachment": attachment and attachment.sha256}
        for batch in batches([item for item in reviewed if item.already is None]):
            _store(self.user, batch, common, files)
        return reviewed


@transaction.atomic
def submit_certificates(
    user: User,
    drafts: Sequence[Draft],
    source: StoredFile | None = None,
    attachment: StoredFile | None = None,
) -> list[Reviewed]:
    return Submission(user, drafts).submit(source, attachment)


def _store(
    user: User, batch: Sequence[Reviewed], common: dict[str, Any], files: dict[str, Any]
) -> None:
    chain = f"lab:{user.organisation_id}"
    entries = audit.Entries(user, [chain])

    def row_of(item: Reviewed) -> tuple[Any, ...]:
        draft, sample, grade, _ = item
        bales = [{"label": b.label, "readings": readings_to_json(b.readings)} for b in draft.bales]
        content = (
            draft.number,
            draft.tested_on,
            draft.valid_until,
            draft.method,
            draft.signatory,
            draft.remarks,
            readings_to_json(draft.readings),
            bales,
        )
        sealed = digest([sample.code, *content])
        after = {"digest": sealed, **files}
        change = audit.Change("certificate.submitted", draft.number, sample.code, {}, after)
        entries.add(chain, change)
        return (*content, sample.id, draft.warnings, grade.outcome, sealed)

    names = (*Certificate.CONTENT, "sample", "warnings", "outcome", "digest")
    with ThreadPoolExecutor(1) as maker:  # the rows are made while the database is busy
        rows = maker.submit(list, map(row_of, batch))
        _mark_submitted(batch)
    insert_rows(Certificate, names, rows.result(), common)
    entries.save()


def _mark_submitted(batch: Sequence[Reviewed]) -> None:
    by_sender: dict[int, list[int]] = {}
    for item in batch:
        by_sender.setdefault(item.sample.sender_id, []).append(item.sample.id)
    for sender, ids in by_sender.items():
        Sample.objects.filter(among("pk", ids)).update(status=Sample.Status.SUBMITTED)
        announce("certificates.submitted", [sender], samples=ids)


def submit_certificate(
    user: User, draft: Draft, attachment: StoredFile | None = None
) -> Certificate:
    submit_certificates(user, [draft], attachment=attachment)
    certificate: Certificate = _numbered(user.organisation_id, [draft.number])[0]
    if attachment and attachment.sha256 != getattr(certificate.attachment, "sha256", None):
        late = f"Certificate {certificate} is already submitted, so this file was not attached."
        raise Refused(f"{late} {_cure(certificate)}", "conflict")
    attach([certificate], "sample__specification")
    attach([certificate], "lab", [user.organisation])
    return certificate
