"""How far a run has read a table, and so which rows are new to the next.

PostgreSQL hands out ids in another order than commits. So a mark keeps the ids below its highest
that had no row, and they are looked for again until no transaction can still hold them.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Q

from assaying.models import Certificate, Grading
from ncdex_delivery.accounts.models import AuditEntry, Event
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.db.rows import Row
from ncdex_delivery.imports.models import StoredFile
from warehouses.clearing.models import (
    Allocation,
    Application,
    Balance,
    Delivery,
    Obligation,
    Payment,
    Settlement,
)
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

Table = type[Row]
Gap = tuple[int, int]  # the first id and the last

# No row is ever deleted from these.
TABLES: tuple[Table, ...] = (
    AuditEntry, Event, StoredFile, Certificate, Grading,
    Deposit, Lot, LedgerEntry, Holding, Weighing, GradedWeighing, Withdrawal, GatePass, Loss,
    Claim, Document, Allocation, Delivery, Settlement, Balance, Obligation, Payment, Application,
)  # fmt: skip
# What tells a row from another that is given its id after a restore.
SEALS: dict[Table, str] = {AuditEntry: "hash", LedgerEntry: "hash", StoredFile: "sha256"}
TAIL = 1000
ALTERNATIVES = 100  # in one query: SQLite limits the depth of an expression


class Mark(NamedTuple):
    highest: int = 0
    gaps: Sequence[Gap] = ()
    tail: int = 0  # how many of the last TAIL ids had a row
    seal: str = ""  # of the highest row


def new_ids(table: Table, mark: Mark) -> list[int]:
    ids = table.objects.order_by().values_list("pk", flat=True)
    found = list(ids.filter(pk__gt=mark.highest))
    for gaps in batches(list(mark.gaps), ALTERNATIVES):
        found += ids.filter(Q(*(("pk__range", gap) for gap in gaps), _connector=Q.OR))
    return sorted(found)


def _unfilled(first: int, last: int, ids: list[int]) -> Iterator[Gap]:
    for pk in ids[bisect_left(ids, first) : bisect_right(ids, last)]:
        if pk > first:
            yield first, pk - 1
        first = pk + 1
    if first <= last:
        yield first, last


def _tail(table: Table, highest: int) -> int:
    return int(table.objects.filter(pk__gt=highest - TAIL, pk__lte=highest).count())


def _seal(table: Table, pk: int) -> str:
    seals = table.objects.filter(pk=pk).values_list(SEALS.get(table, "pk"), flat=True)
    return str(seals.first() or "")


def advanced(table: Table, mark: Mark, new: list[int], keep_gaps: bool) -> Mark:
    highest = max([mark.highest, *new[-1:]])
    spans = [*mark.gaps] if keep_gaps else []
    spans.append((mark.highest + 1, highest))
    gaps = [gap for first, last in spans for gap in _unfilled(first, last, new)]
    return Mark(highest, gaps, _tail(table, highest), _seal(table, highest))


def still_holds(table: Table, mark: Mark, new: list[int]) -> bool:
    """Whether the table has the last rows that it had when it was marked."""
    late = sum(mark.highest - TAIL < pk <= mark.highest for pk in new)
    now = _tail(table, mark.highest) - late, _seal(table, mark.highest)
    return now == (mark.tail, mark.seal)
