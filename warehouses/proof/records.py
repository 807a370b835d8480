"""Checking an installation's records against their hash chains and against each other.

Each check yields what is wrong, first bad row first, and reads its table as a stream. A full run
and a nightly one make the same checks: the scope says only of which rows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from typing import Any

from assaying.models import Certificate, Grading
from assaying.rules.inputs import figures_of, grade_from
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.db import guards
from ncdex_delivery.digests import digest, jsonable, sha256
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO, exact
from ncdex_delivery.imports.models import StoredFile
from warehouses.clearing.models import Allocation, Payment
from warehouses.clearing.services.draws import replays
from warehouses.clearing.services.payments import payment_digest
from warehouses.models import Deposit, Document, Holding, LedgerEntry, Lot, Weighing, Withdrawal
from warehouses.proof import dealings, funds, holdings, prices, settlements, weights
from warehouses.proof.acts import Acts
from warehouses.proof.figures import differences, recheck
from warehouses.proof.scope import CHUNK as CHUNK  # a released name
from warehouses.proof.scope import EVERYTHING, OWN_CHAINS, HoldingKey, Known, Scope
from warehouses.proof.vouched import LedgerEnd, Vouched
from warehouses.services.deposits import deposit_digest

UNREADABLE = (
    ArithmeticError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    InputError,
    Refused,
)


def _absent(label: str, left_over: Iterable[object]) -> Iterator[str]:
    for key in left_over:
        yield f"{label} {key} is in the audit trail but not in its table"


class Examination:
    """The audit trail is read first; what it vouches for is then compared with the tables."""

    def __init__(self, scope: Scope = EVERYTHING) -> None:
        self.scope = scope
        self.vouched = Vouched(specifications=dict(scope.known.specifications))
        self.acts = Acts()
        # As of this run, once its checks have been read.
        self.known = Known(heads=dict(scope.known.heads), holdings=dict(scope.known.holdings))

    def checks(self) -> list[tuple[str, Callable[[], Iterator[str]]]]:
        return [
            ("audit chains", self.audit_chains),
            ("ledger chains", self.ledger_chains),
            ("balances", self.balances),
            ("specifications", self.specifications),
            ("deposits", self.deposits),
            ("certificates", self.certificates),
            ("gradings", self.gradings),
            ("weighings", self.weighings),
            ("documents", self.documents),
            ("stored files", self.stored_files),
            ("withdrawals", self.withdrawals),
            ("claims", self.claims),
            ("deliveries", self.deliveries),
            ("settlements", self.settlements),
            ("payments", self.payments),
            ("database guards", self.database_guards),
        ]

    def audit_chains(self) -> Iterator[str]:
        for row in self.scope.earlier_entries():
            self.vouched.note(row)
        for chain, rows in groupby(self.scope.entries(), key=lambda row: row.chain):
            start = self.scope.start(chain)
            lot_id = int(chain.removeprefix("lot:")) if chain.startswith("lot:") else None
            previous = start.hash
            state: dict[str, Any] = {}
            sound = True
            at_checkpoint: dict[str, Any] = {}
            for position, row in enumerate(rows, start.position + 1):
                if sound and (row.position != position or row.hash != row.hash_after(previous)):
                    sound = False
                    if row.position == position:
                        yield f"{row} does not match its hash"
                    else:
                        yield f"{row} follows a missing entry"
                previous = row.hash
                self.vouched.note(row)
                state.update(row.after)
                if sound and lot_id is not None:
                    self.acts.note(lot_id, state, row)
                if not self.scope.is_new(row):
                    at_checkpoint.update(row.after)
                elif at_checkpoint:  # for a field that the trail did not know until it changed
                    at_checkpoint = row.before | at_checkpoint
            if not chain.startswith(OWN_CHAINS):
                self.known.heads[chain] = audit.Head(position, previous)
            if lot_id is not None:
                state.pop("details", None)
                self.vouched.lots[lot_id] = sorted(state), digest(state)
                if at_checkpoint:
                    self.vouched.lots_at_checkpoint[lot_id] = at_checkpoint

    def ledger_chains(self) -> Iterator[str]:
        entries = self.scope.by("lot", LedgerEntry.objects.order_by("lot_id", "position"))
        for lot_id, rows in groupby(entries, key=lambda row: row.lot_id):
            previous = ""
            physical = ZERO
            credited = ZERO
            position = 0
            for position, row in enumerate(rows, 1):
                physical += row.physical_kg
                credited += row.credited_kg
                if row.position != position:
                    yield f"{row} follows a missing entry"
                    break
                if row.hash != row.hash_after(previous):
                    yield f"{row} does not match its hash"
                    break
                if (physical, credited) != (row.physical_balance, row.credited_balance):
                    yield f"{row} has balances that are not the sum of the entries"
                    break
                previous = row.hash
            self.vouched.ledgers[lot_id] = LedgerEnd(position, previous, physical, credited)

    def balances(self) -> Iterator[str]:
        promised: dict[int, Decimal] = defaultdict(Decimal)
        withdrawals = Withdrawal.objects.filter(status__in=Withdrawal.OPEN)
        for withdrawal in self.scope.by("lot", withdrawals):
            promised[withdrawal.lot_id] += withdrawal.remaining_kg
        added: dict[HoldingKey, Any] = {}
        for lot in self.scope.rows(Lot.objects.prefetch_related("specification").order_by("pk")):
            ledger = LedgerEnd(lot.ledger_length, lot.ledger_head, lot.physical_kg, lot.credited_kg)
            names, recorded = self.vouched.lots.pop(lot.pk, ((), None))
            state = jsonable(audit.state_of(lot))
            if self.vouched.ledgers.pop(lot.pk, None) != ledger:
                yield f"lot {lot} differs from its ledger"
            # Only the fields that the trail knows: a later release may have added others.
            elif recorded != digest({name: state.get(name) for name in names}):
                yield f"lot {lot} differs from its audit trail"
            elif lot.reserved_kg != promised[lot.pk] + (lot.physical_kg if lot.tendered else 0):
                yield f"lot {lot} has reserved other than its tender and withdrawals need"
            holdings.count(added, lot, 1)
            if earlier := self.vouched.lots_at_checkpoint.pop(lot.pk, None):
                holdings.count(added, holdings.as_it_was(lot, earlier), -1)
        yield from _absent("lot", self.vouched.lots)
        wrong_holdings = list(self._holdings(added))
        yield from wrong_holdings
        if not wrong_holdings:  # the members' totals are held against them
            yield from holdings.members_faults()

    def _holdings(self, added: dict[HoldingKey, Any]) -> Iterator[str]:
        """Each is what its lots came to at the checkpoint, if any, and what they have added."""
        totals = self.known.holdings
        for key, amounts in added.items():
            earlier = self.scope.known.holdings.get(key, holdings.NIL)
            totals[key] = [a + b for a, b in zip(earlier, amounts, strict=True)]
            if not any(totals[key]):
                del totals[key]
        rows = Holding.objects.values_list(
            "pk", "client", "warehouse", "commodity", "outcome", *Holding.TOTALS
        )
        clients = {client for client, *_ in added}
        for row in self.scope.by("client", rows, also=clients):
            pk, client, warehouse, commodity, outcome, *stated = row
            key = client, warehouse, commodity, outcome
            added.pop(key, None)
            if list(totals.get(key, holdings.NIL)) != stated:
                yield f"holding {pk} is not the sum of its lots"
        for key in added:
            if key in totals:
                yield f"no holding counts the lots of client {key[0]}"

    def weighings(self) -> Iterator[str]:
        for row in self.scope.rows(Weighing.objects.order_by("pk")):
            recorded = self.vouched.weighings.pop(row.pk, None)
            # One that an upgrade read from the trail has no digest there.
            if recorded not in (None, row.content_digest()):
                yield f"weighing {row} differs from its audit trail"
        yield from _absent("weighing", self.vouched.weighings)
        yield from weights.lots(self.scope)
        yield from weights.gradings(self.scope)
        yield from weights.splits(self.scope)
        yield from weights.trucks(self.scope)

    def specifications(self) -> Iterator[str]:
        for row in SpecificationVersion.objects.exclude(published_at=None):
            self.known.specifications[str(row)] = row.sha256
            published = self.vouched.specifications.pop(str(row), None)
            if sha256(row.source) != row.sha256 or row.sha256 != published:
                yield f"{row} is not the text that was published"
        yield from _absent("specification", self.vouched.specifications)

    def deposits(self) -> Iterator[str]:
        for deposit in self.scope.rows(Deposit.objects.order_by("pk")):
            _, recorded = self.vouched.deposits.pop(deposit.pk, (0, None))
            if deposit_digest(deposit) != recorded:
                yield f"deposit {deposit} differs from its audit trail"

    def certificates(self) -> Iterator[str]:
        rows = Certificate.objects.select_related("sample", "source", "attachment").order_by("pk")
        for row in self.scope.rows(rows):
            files = {
                "source": row.source and row.source.sha256,
                "attachment": row.attachment and row.attachment.sha256,
            }
            submitted = self.vouched.certificates.pop((row.lab_id, row.number), None)
            if row.digest != row.content_digest() or submitted != {"digest": row.digest, **files}:
                yield f"certificate {row.pk} ({row}) is not what the lab submitted"
            elif not dealings.has_its_status(self.acts, row):
                yield f"certificate {row.pk} ({row}) has a status other than its audit trail's"
        yield from _absent("certificate", self.vouched.certificates)

    def gradings(self) -> Iterator[str]:
        rows = Grading.objects.select_related("certificate", "specification").order_by("pk")
        for row in self.scope.rows(rows, also=list(self.vouched.gradings)):
            stated = figures_of(row.result)
            columns = [row.outcome, *map(exact, (row.discount_pct, row.net_kg, row.credited_kg))]
            if row.content_digest() != self.vouched.gradings.pop(row.pk, None):
                yield f"{row} differs from its audit trail"
            elif columns != [
                stated[key] for key in ("outcome", "discount_pct", "net_kg", "credited_kg")
            ]:
                yield f"{row} differs from its own working"
            elif stated != figures_of(
                grade_from(row.specification.spec, row.certificate.readings, row.inputs).as_json()
            ):
                yield f"{row} does not come out the same when worked again"
            else:
                spec = row.specification.spec
                month = row.inputs["month"]
                second_way = prices.graded(spec, row.certificate.readings, month, row.result)
                yield from (f"{row}: {text}" for text in differences(second_way))
        yield from _absent("grading", self.vouched.gradings)

    def documents(self) -> Iterator[str]:
        for row in self.scope.rows(Document.objects.select_related("file").order_by("pk")):
            if digest(row.snapshot) != self.vouched.snapshots.pop(row.pk, None):
                yield f"document {row} is not what was issued"
                continue
            if row.status != self.vouched.document_statuses.get(row.pk, Document.Status.VALID):
                yield f"document {row} has a status that the audit trail does not give it"
            if (row.file and row.file.sha256) != self.vouched.pdfs.pop(row.pk, None):
                yield f"document {row} points to a PDF other than the one that was signed"
            for name, head in row.snapshot["heads"].items():
                chain: Any = AuditEntry.objects.filter(chain=row.chain)
                if name == "ledger":
                    chain = LedgerEntry.objects.filter(lot=row.lot_id or 0)
                if head["hash"] and not chain.filter(**head).exists():
                    yield f"document {row} bears a head that is not in the {name} chain"
            yield from (f"document {row}: {fault}" for fault in recheck(row.snapshot)[1])
        yield from _absent("document", self.vouched.snapshots)

    def stored_files(self) -> Iterator[str]:
        for file in self.scope.rows(StoredFile.objects.order_by("pk")):
            try:
                file.read()
            except Refused as fault:
                yield f"file {file.pk}: {fault}"

    def withdrawals(self) -> Iterator[str]:
        yield from dealings.withdrawals(self.acts, self.scope)
        yield from _absent("withdrawal", self.acts.withdrawals)

    def claims(self) -> Iterator[str]:
        yield from dealings.claims(self.acts, self.scope)
        yield from _absent("claim", self.acts.claims)

    def deliveries(self) -> Iterator[str]:
        yield from dealings.deliveries(self.acts, self.scope)
        yield from _absent("delivery", self.acts.deliveries)

    def settlements(self) -> Iterator[str]:
        yield from settlements.reports(self.scope)
        yield from funds.deliveries(self.scope)
        for allocation in self.scope.rows(Allocation.objects.order_by("pk")):
            recorded = self.vouched.draws.get(str(allocation))
            if recorded != (allocation.seed, allocation.buyers) or not replays(allocation):
                yield f"draw {allocation} does not replay from its recorded seed"

    def payments(self) -> Iterator[str]:
        for row in self.scope.rows(Payment.objects.prefetch_related("applications").order_by("pk")):
            parts = [(part.balance_id, part.amount) for part in row.applications.all()]
            recorded = self.vouched.payments.pop(row.pk, None)
            # An upgrade records earlier settlements' payments, which are not in the trail.
            if recorded != payment_digest(row, parts) and (
                recorded or row.source == Payment.Source.BANK
            ):
                yield f"payment {row} differs from its audit trail"
            elif row.reversed != self.vouched.payments_reversed.get(row.pk, False):
                yield f"payment {row} has a status that the audit trail does not give it"
        yield from _absent("payment", self.vouched.payments)
        yield from funds.balances(self.scope)

    def database_guards(self) -> Iterator[str]:
        for name in guards.missing():
            yield f"the trigger {name} is missing; `init` lays it again"
