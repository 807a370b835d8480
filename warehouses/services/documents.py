"""Issuing, ending and drawing documents."""

import secrets
from datetime import date
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, Organisation, User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.digests import digest, jsonable
from ncdex_delivery.imports.models import StoredFile
from warehouses.models import Document

SNAPSHOT_FORMAT = 2
DRAW_TASK = "warehouses.tasks.draw_document"


@prepared
def _exchange_names() -> Any:
    return Organisation.objects.filter(role=OFFICER).order_by("pk").values_list("name", flat=True)


def issue(
    user: User | None,
    kind: Document.Kind,
    number: str,
    content: dict[str, Any],
    valid_until: date | None = None,
    **owners: Any,
) -> Document:
    """Freeze `content`. `owners` are the lot or contract, and who may fetch the document."""
    document = Document(
        kind=kind,
        number=number,
        token=secrets.token_urlsafe(18),
        issued_at=clock.now(),
        valid_until=valid_until,
        **owners,
    )
    exchange = first(_exchange_names())
    heads = {"audit": audit.head(document.chain)}
    if document.lot:
        heads["ledger"] = audit.Head(document.lot.ledger_length, document.lot.ledger_head)
    document.snapshot = jsonable(
        {
            **content,
            "format": SNAPSHOT_FORMAT,
            "kind": kind.value,
            "title": kind.label,
            "number": number,
            "issued_at": document.issued_at,
            "issued_by": (user.get_full_name() or user.username) if user else "",
            "exchange": exchange or "",
            "check_url": settings.PUBLIC_URL + reverse("check", args=[document.token]),
            "heads": {name: head._asdict() for name, head in heads.items()},
            "demo": settings.DEMO,
        }
    )
    document.save()
    after = {"details": {"document": document.pk, "snapshot_digest": digest(document.snapshot)}}
    summary = f"{kind.label} {number} issued"
    audit.record(user, document.chain, "document.issued", document, summary, after=after)
    told = [document.member_id, document.counterparty_id]
    told += [document.warehouse.operator_id] if document.warehouse else []
    announce("document.issued", told, document=document.pk, document_kind=kind.value)
    jobs.enqueue(DRAW_TASK, document.pk)
    return document


def end(user: User | None, document: Document, status: Document.Status) -> None:
    """Its PDF stays as it was; its public page says what became of it."""
    document.status, document.ended_on = status, clock.today()
    document.save(update_fields=["status", "ended_on"])
    summary = f"{document.get_kind_display()} {document} {status.value}"
    after = {"details": {"document": document.pk, "document_status": status.value}}
    audit.record(user, document.chain, f"document.{status.value}", document, summary, after=after)


def pdf_of(document_id: int) -> StoredFile:
    """Drawn once. Of two workers that draw it together, the first to finish is kept."""
    from warehouses.pdf import signed_pdf  # slow to import, and most requests never draw

    documents = Document.objects.select_related("file")
    document = documents.get(pk=document_id)
    if document.file is None:
        content = signed_pdf(document.snapshot)
        with transaction.atomic():
            lock("once", f"document:{document_id}")
            document = documents.get(pk=document_id)
            if document.file is None:
                document.file = StoredFile.keep(f"{document.file_name}.pdf", content)
                document.save(update_fields=["file"])
                after = {"file": document.file.sha256}
                audit.record(
                    None, f"pdf:{document_id}", "document.drawn", document, "Signed", after=after
                )
        jobs.forget_failures(DRAW_TASK, document_id)  # a download may succeed before the job does
    file: StoredFile = document.file
    return file
