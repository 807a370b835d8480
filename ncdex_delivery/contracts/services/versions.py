"""Drafting and publishing specification versions."""

from collections.abc import Iterator

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce_to_all
from ncdex_delivery.accounts.models import EVERYONE, OFFICER, User
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.contracts.rules.errors import located
from ncdex_delivery.contracts.rules.rule import Fault
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.contracts.services.shipped import list_contracts
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import InputError, Refused


def previous_version(commodity: str, before: int | None = None) -> SpecificationVersion | None:
    published = SpecificationVersion.objects.filter(commodity=commodity).exclude(published_at=None)
    if before:
        published = published.filter(version__lt=before)
    return published.order_by("version").last()


def _conflicts(spec: Specification) -> Iterator[Fault]:
    last = previous_version(spec.commodity)
    if last and spec.version <= last.version:
        advice = f"{last} is published and frozen; number this one {last.version + 1}"
        yield Fault(("version",), advice)
    earlier = SpecificationVersion.objects.filter(commodity=spec.commodity)
    for old in (row.spec for row in earlier.exclude(published_at=None)):
        # Stored readings and prices carry no unit, so these would silently change their meaning.
        for index, now in enumerate(spec.parameters):
            was = old.by_name.get(now.name, now)
            if (was.kind, was.unit) != (now.kind, now.unit):
                yield Fault(
                    ("parameters", index),
                    f"its kind or unit differs from {old.title}, which stored readings follow; "
                    "give the new parameter a new name",
                )
        if old.valuation.quotation_kg != spec.valuation.quotation_kg:
            yield Fault(
                ("valuation", "quotation_kg"),
                f"stored prices are for {old.valuation.quotation_kg} kg; another quotation unit "
                "needs a new commodity code",
            )


def _check_follows(source: str, file: str = "") -> None:
    if faults := dict(_conflicts(parse_specification(source, file))):
        raise located(source, (Fault(*each) for each in faults.items()), file)


def _draft(row: SpecificationVersion) -> SpecificationVersion:
    lock("rules")
    fresh = SpecificationVersion.objects.filter(pk=row.pk, published_at=None).first()
    if fresh is None:
        raise Refused("This version is no longer a draft.", "frozen")
    return fresh


@transaction.atomic
def save_draft(
    user: User, source: str, draft: SpecificationVersion | None = None, file: str = ""
) -> SpecificationVersion:
    user.require(OFFICER)
    lock("rules")
    row = _draft(draft) if draft else SpecificationVersion()
    spec = parse_specification(source, file)
    _check_follows(source, file)
    same = SpecificationVersion.objects.filter(commodity=spec.commodity, version=spec.version)
    if same.exclude(pk=row.pk).exists():
        raise InputError(f"version: there is already a draft of {spec.title}; change that one")
    before = {"source": row.source}
    row.commodity = spec.commodity
    row.version = spec.version
    row.shipped = False
    row.source = source
    row.sha256 = sha256(source)
    row.save()
    row.authors.add(user)
    after = {"source": source, "sha256": row.sha256}
    audit.record(user, "rules", "specification.drafted", row, "Draft saved", before, after)
    return row


@transaction.atomic
def discard_draft(user: User, draft: SpecificationVersion) -> None:
    user.require(OFFICER)
    row = _draft(draft)
    before = {"sha256": row.sha256}
    audit.record(user, "rules", "specification.discarded", row, "Draft discarded", before)
    row.delete()


@transaction.atomic
def publish(
    user: User, draft: SpecificationVersion, reviewed: str, reason: str
) -> SpecificationVersion:
    """`reviewed` is the SHA-256 of the text that the officer was shown."""
    user.require(OFFICER)
    row = _draft(draft)
    reason = audit.given(reason)
    if row.authors.filter(pk=user.pk).exists():
        raise Refused("You wrote this draft, so a second officer must publish it.", "own_draft")
    if row.sha256 != reviewed:
        raise Refused("The draft changed after you opened it. Review it again.", "changed")
    _check_follows(row.source)
    row.published_by = user
    row.published_at = clock.now()
    row.save(update_fields=["published_by", "published_at"])
    after = {"sha256": row.sha256}
    audit.record(user, "rules", "specification.published", row, "Published", {}, after, reason)
    list_contracts()
    announce_to_all(
        "specification.published", EVERYONE, commodity=row.commodity, version=row.version
    )
    return row
