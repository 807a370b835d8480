"""From the rows that are new since a checkpoint to every row that they concern.

An act that changes an old row also adds an audit entry, and most add an event. Either brings the
row into scope, as does any new row that points to it, so deleting one of them hides nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from assaying.models import Certificate, Grading
from ncdex_delivery.accounts.audit import Head
from ncdex_delivery.accounts.models import AuditEntry, Event
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.db.bulk import batches
from warehouses.clearing.models import (
    Application,
    Balance,
    Delivery,
    Obligation,
    Payment,
    Settlement,
)
from warehouses.clearing.services.dues import closing_reference
from warehouses.models import (
    Claim,
    Deposit,
    Document,
    GatePass,
    GradedWeighing,
    Holding,
    LedgerEntry,
    Loss,
    Lot,
    Weighing,
    Withdrawal,
)
from warehouses.proof.marks import Table
from warehouses.proof.scope import CHUNK, Known, Narrowed, by_keys

Ids = dict[type, set[int]]

CHAINS: dict[str, Table] = {"lot": Lot, "pdf": Document, "payment": Payment}
NAMED: dict[str, Table] = {
    "lot": Lot,
    "deposit": Deposit,
    "document": Document,
    "delivery": Delivery,
    "payment": Payment,
}
WAYS_TO_A_LOT: dict[Table, str] = {
    LedgerEntry: "lot",
    Weighing: "lot",
    GradedWeighing: "lot",
    Withdrawal: "lot",
    GatePass: "withdrawal__lot",
    Loss: "lot",
    Claim: "lot",
    Document: "lot",
    Delivery: "lot",
    Settlement: "delivery__lot",
}
# The first entry about a row that a long chain vouches for.
OPENINGS = ("certificate.submitted", "document.issued")
STRIDE = 5000


def _find(wanted: str, table: Table, name: str, keys: Iterable[Any]) -> set[Any]:
    return set(by_keys(table.objects.order_by().values_list(wanted, flat=True), name, keys)) - {
        None
    }


def _add_named(ids: Ids, data: Mapping[str, Any]) -> None:
    for name, table in NAMED.items():
        if isinstance(data.get(name), int):
            ids[table].add(data[name])


def _read_trail(ids: Ids) -> dict[str, int]:
    """Adds what new entries and events name. Gives each chain's first new position."""
    firsts: dict[str, int] = {}
    entries = AuditEntry.objects.values_list("chain", "position", "after")
    for chain, position, after in by_keys(entries, "pk", ids[AuditEntry]):
        firsts[chain] = min(position, firsts.get(chain, position))
        kind, _, key = chain.partition(":")
        if kind in CHAINS:
            ids[CHAINS[kind]].add(int(key))
        _add_named(ids, after.get("details", {}))
    for data in by_keys(Event.objects.values_list("data", flat=True), "pk", ids[Event]):
        _add_named(ids, data)
    return firsts


def _add_lots(ids: Ids) -> None:
    """A lot is checked whole, and with it the rest of its deposit, which has any split's parts."""
    for table, way in WAYS_TO_A_LOT.items():
        ids[Lot] |= _find(way, table, "pk", ids[table])
    ids[Deposit] |= _find("deposit", Lot, "pk", ids[Lot])
    ids[Lot] |= _find("pk", Lot, "deposit", ids[Deposit])
    for table in (Weighing, GradedWeighing, Document, Delivery):
        ids[table] |= _find("pk", table, "lot", ids[Lot])
    ids[Grading] |= _find("grading", GradedWeighing, "pk", ids[GradedWeighing])
    ids[Certificate] |= _find("certificate", Grading, "pk", ids[Grading])
    ids[Certificate] |= _find("pk", Certificate, "sample__draw__lot", ids[Lot])


def _add_money(ids: Ids, chains: Iterable[str]) -> None:
    ids[Payment] |= _find("payment", Application, "pk", ids[Application])
    ids[Balance] |= _find("balance", Application, "payment", ids[Payment])
    ids[Balance] |= _find("balance", Application, "confirms", ids[Payment])
    ids[Balance] |= _find("balance", Obligation, "pk", ids[Obligation])
    contracts = [int(chain.partition(":")[2]) for chain in chains if chain.startswith("contract:")]
    for contract in by_keys(Contract.objects.all(), "pk", contracts):
        of_closing = contract.balances.filter(reference=closing_reference(contract))
        ids[Balance].update(of_closing.values_list("pk", flat=True))
    ids[Delivery] |= _find("delivery", Balance, "pk", ids[Balance])
    ids[Balance] |= _find("pk", Balance, "delivery", ids[Delivery])
    # Also by their obligations, in case one no longer points to its delivery.
    numbers = map(Delivery.number_of, ids[Delivery])
    ids[Balance] |= _find("balance", Obligation, "reference", numbers)
    ids[Obligation] |= _find("pk", Obligation, "balance", ids[Balance])
    ids[Settlement] |= _find("pk", Settlement, "delivery", ids[Delivery])


def _looking_back(chain: str, position: int, subjects: Iterable[str]) -> Iterator[AuditEntry]:
    """No index leads to a subject, so go back by strides, and no further than the oldest."""
    sought = set(subjects)
    while sought and position > 0:
        stride = AuditEntry.objects.filter(
            chain=chain, position__gt=position - STRIDE, position__lte=position, subject__in=sought
        )
        for entry in stride:
            if entry.action in OPENINGS:
                sought.discard(entry.subject)
            if entry.action.startswith(("certificate.", "document.")):
                yield entry
        position -= STRIDE


def _earlier_entries(
    ids: Ids, new: Mapping[Table, Collection[int]], heads: Mapping[str, Head]
) -> list[AuditEntry]:
    """What the long chains said, before the checkpoint, of old rows that are in scope."""
    subjects: dict[str, list[str]] = defaultdict(list)
    certificates = Certificate.objects.order_by("pk").values_list("lab", "number")
    for lab, number in by_keys(certificates, "pk", ids[Certificate].difference(new[Certificate])):
        subjects[f"lab:{lab}"].append(number)
    documents = Document.objects.filter(lot=None).defer("snapshot").order_by("pk")
    for document in by_keys(documents, "pk", ids[Document].difference(new[Document])):
        subjects[document.chain].append(document.number)
    found: list[AuditEntry] = []
    for chain, numbers in subjects.items():
        for some in batches(numbers, CHUNK):
            found += _looking_back(chain, heads.get(chain, Head()).position, some)
    return sorted(found, key=lambda entry: entry.position)


def scope_of(new: Mapping[Table, Collection[int]], known: Known) -> Narrowed:
    ids: Ids = {table: set(each) for table, each in new.items()}
    firsts = _read_trail(ids)
    _add_lots(ids)
    _add_money(ids, firsts)
    starts = {chain: known.heads[chain] for chain in firsts.keys() & known.heads.keys()}
    if any(firsts[chain] <= start.position for chain, start in starts.items()):
        raise ValueError("a new audit entry has taken the place of an old one")
    own_chains = {f"{kind}:{pk}" for kind, table in CHAINS.items() for pk in ids[table]}
    keys = {
        "lot": ids[Lot],
        "client": _find("client", Holding, "pk", ids[Holding]),
        "document": _find("document", GatePass, "withdrawal__lot", ids[Lot]),
        "reference": _find("reference", Obligation, "pk", ids[Obligation]),
    }
    return Narrowed(
        known=known,
        ids=ids,
        keys=keys,
        whole_chains=own_chains | (firsts.keys() - starts.keys()),
        starts=starts,
        earlier=_earlier_entries(ids, new, known.heads),
        new_entries=ids[AuditEntry],
    )
