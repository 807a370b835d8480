"""What the audit trail says that each table should hold."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ncdex_delivery.accounts.models import AuditEntry


class LedgerEnd(NamedTuple):
    length: int
    head: str
    physical_kg: Decimal
    credited_kg: Decimal


@dataclass
class Vouched:
    """By the row's id, unless a comment says otherwise. Plain strings are digests.

    A check takes out each row that it finds, so what is left over is missing from its table.
    """

    lots: dict[int, tuple[list[str], str]] = field(default_factory=dict)  # fields, and their digest
    lots_at_checkpoint: dict[int, dict[str, Any]] = field(default_factory=dict)
    ledgers: dict[int, LedgerEnd] = field(default_factory=dict)  # by lot, from the ledger's chain
    deposits: dict[int, tuple[int, str]] = field(default_factory=dict)  # with the entry's id
    weighings: dict[int, str] = field(default_factory=dict)
    certificates: dict[tuple[int, str], Any] = field(default_factory=dict)  # by lab and number
    gradings: dict[int, str] = field(default_factory=dict)
    snapshots: dict[int, str] = field(default_factory=dict)
    document_statuses: dict[int, str] = field(default_factory=dict)
    pdfs: dict[int, str] = field(default_factory=dict)  # by document
    payments: dict[int, str] = field(default_factory=dict)
    payments_reversed: dict[int, bool] = field(default_factory=dict)
    specifications: dict[str, str] = field(default_factory=dict)  # by title
    draws: dict[str, tuple[str, Any]] = field(default_factory=dict)  # seed and buyers, by number

    def note(self, entry: AuditEntry) -> None:
        self._note_details(entry.pk, entry.after.get("details", {}))
        owner = entry.chain.partition(":")[2]
        if entry.action == "certificate.submitted":
            self.certificates[int(owner), entry.subject] = entry.after
        elif entry.action == "document.drawn":
            self.pdfs[int(owner)] = entry.after["file"]
        elif entry.action == "specification.published":
            self.specifications[entry.subject] = entry.after["sha256"]
        elif entry.action == "allocation.drawn":
            self.draws[entry.subject] = entry.after["seed"], entry.after["buyers"]

    def _note_details(self, entry_id: int, details: dict[str, Any]) -> None:
        if "weighing_digest" in details:
            self.weighings[details["weighing"]] = details["weighing_digest"]
        if "payment_digest" in details:
            self.payments[details["payment"]] = details["payment_digest"]
        if "payment_reversed" in details:
            self.payments_reversed[details["payment"]] = details["payment_reversed"]
        if "grading_digest" in details:
            self.gradings[details["grading"]] = details["grading_digest"]
        if "snapshot_digest" in details:
            self.snapshots[details["document"]] = details["snapshot_digest"]
        if "document_status" in details:
            self.document_statuses[details["document"]] = details["document_status"]
        if "deposit_digest" in details:
            # A correction may be on any of its lots' chains, so the latest entry wins.
            deposit = details["deposit"]
            said = entry_id, details["deposit_digest"]
            self.deposits[deposit] = max(said, self.deposits.get(deposit, said))
