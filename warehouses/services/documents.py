"""Issuing, ending and drawing documents."""

import secrets
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import News, announce_each
from ncdex_delivery.accounts.models import OFFICER, Organisation, User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.digests import digest, jsonable
from ncdex_delivery.imports.models import StoredFile
from warehouses.models import Document

SNAPSHOT_FORMAT = 2
DRAW_TASK = "warehouses.tasks.draw_document"


@prepared
def _exchange_names() -> Any:
    return Organisation.objects.filter(role=OFFICER).order_by("pk").values_list("name", flat=True)


def draft(
    kind: Document.Kind,
    number: str,
    content: dict[str, Any],
    valid_until: date | None = None,
    **owners: Any,
) -> Document:
    """For `issue_each`. `owners` are the lot or contract, and who may fetch the document."""
    return Document(kind=kind, number=number, snapshot=content, valid_until=valid_until, **owners)


def issue(
    user: User | None,
    kind: Document.Kind,
    number: str,
    content: dict[str, Any],
    valid_until: date | None = None,
    **owners: Any,
) -> Document:
    document = draft(kind, number, content, valid_until, **owners)
    issue_each(user, [document])
    return document


def issue_each(user: User | None, drafts: Sequence[Document]) -> None:
    """Freezes what each says, and has it drawn."""
    if not drafts:
        return
    shared = {
        "format": SNAPSHOT_FORMAT,
        "issued_by": (user.get_full_name() or user.username) if user else "",
        "exchange": first(_exchange_names()) or "",
        "demo": settings.DEMO,
    }
    heads = audit.heads(document.chain for document in drafts)
    for document in drafts:
        _freeze(document, shared, heads[document.chain])
    insert_all(drafts)
    entries = []
    news = []
    for document in drafts:
        vouched = {"snapshot_digest": digest(document.snapshot)}
        entries.append(_entry(document, "issued", vouched))
        told = [document.member_id, document.counterparty_id]
        told += [document.warehouse.operator_id] if document.warehouse else []
        about = {"document": document.pk, "document_kind": document.kind}
        news.append(News("document.issued", told, about))
        jobs.enqueue(DRAW_TASK, document.pk)
    audit.record_each(user, entries)
    announce_each(news)


def _freeze(document: Document, shared: dict[str, Any], head: audit.Head) -> None:
    document.token = secrets.token_urlsafe(18)
    document.issued_at = clock.now()
    heads = {"audit": head}
    if document.lot:
        heads["ledger"] = audit.Head(document.lot.ledger_length, document.lot.ledger_head)
    document.snapshot = jsonable(
        {
            **document.snapshot,
            **shared,
            "kind": document.kind,
            "title": Document.Kind(document.kind).label,
            "number": document.number,
            "issued_at": document.issued_at,
            "check_url": settings.PUBLIC_URL + reverse("check", args=[document.token]),
            "heads": {name: head._asdict() for name, head in heads.items()},
        }
    )


def _entry(document: Document, done: str, vouched: dict[str, str]) -> tuple[str, audit.Change]:
    summary = f"{Document.Kind(document.kind).label} {document} {done}"
    after = {"details": {"document": document.pk, **vouched}}
    return document.chain, audit.change(f"document.{done}", document, summary, after=after)


def end(user: User | None, document: Document, status: Document.Status) -> None:
    end_each(user, {document: status})


def end_each(user: User | None, endings: Mapping[Document, Document.Status]) -> None:
    """Their PDFs stay as they were; their public pages say what became of them."""
    entries = []
    for document, status in endings.items():
        document.status = status
        document.ended_on = clock.today()
        entries.append(_entry(document, status.value, {"document_status": status.value}))
    update_all(list(endings), ["status", "ended_on"])
    audit.record_each(user, entries)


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
