"""Which rows the checks read: all of them, or those that changes since a checkpoint concern."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from ncdex_delivery.accounts.audit import Head
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.db.bulk import batches

CHUNK = 500
# Chains of one record each, which are short. The others grow for ever.
OWN_CHAINS = ("lot:", "pdf:", "payment:")
HoldingKey = tuple[Any, ...]  # client, warehouse, commodity and outcome


@dataclass
class Known:
    """What a run that passed hands on, so that the next need not read history for it."""

    heads: dict[str, Head] = field(default_factory=dict)  # of the chains that grow for ever
    specifications: dict[str, str] = field(default_factory=dict)  # SHA-256, as the trail has it
    holdings: dict[HoldingKey, Sequence[Any]] = field(default_factory=dict)  # summed from the lots


def by_keys(rows: QuerySet[Any, Any], name: str, keys: Iterable[Any]) -> Iterator[Any]:
    """In the order of the keys, a few at a time. All the rows of one key come together."""
    for some in batches(sorted(keys), CHUNK):
        yield from rows.filter(**{f"{name}__in": some}).iterator(CHUNK)


class Scope:
    """Everything, with nothing taken as known."""

    def __init__(self) -> None:
        self.known = Known()

    def rows(self, rows: QuerySet[Any, Any], also: Iterable[int] = ()) -> Iterator[Any]:
        """Those that are in scope, and `also` these."""
        return rows.iterator(CHUNK)

    def by(self, name: str, rows: QuerySet[Any, Any], also: Iterable[Any] = ()) -> Iterator[Any]:
        """Those whose lot, client, document or reference, as `name` says, is in scope."""
        return rows.iterator(CHUNK)

    def entries(self) -> Iterator[AuditEntry]:
        """Chain by chain, each in order from its `start`."""
        return AuditEntry.objects.order_by("chain", "position").iterator(CHUNK)

    def start(self, chain: str) -> Head:
        return Head()

    def earlier_entries(self) -> Iterable[AuditEntry]:
        """Those before a chain's `start` that vouch for a row in scope."""
        return ()

    def is_new(self, entry: AuditEntry) -> bool:
        return True


@dataclass
class Narrowed(Scope):
    known: Known
    ids: Mapping[type, Collection[int]]  # by table
    keys: Mapping[str, Collection[Any]]  # by the name of a column
    whole_chains: Collection[str]
    starts: Mapping[str, Head]  # of the chains that are read only from there
    earlier: Sequence[AuditEntry]
    new_entries: Collection[int]

    def rows(self, rows: QuerySet[Any, Any], also: Iterable[int] = ()) -> Iterator[Any]:
        return by_keys(rows, "pk", {*self.ids[rows.model], *also})

    def by(self, name: str, rows: QuerySet[Any, Any], also: Iterable[Any] = ()) -> Iterator[Any]:
        return by_keys(rows, name, {*self.keys[name], *also})

    def entries(self) -> Iterator[AuditEntry]:
        ordered = AuditEntry.objects.order_by("chain", "position")
        yield from by_keys(ordered, "chain", self.whole_chains)
        for chain, start in sorted(self.starts.items()):
            yield from ordered.filter(chain=chain, position__gt=start.position).iterator(CHUNK)

    def start(self, chain: str) -> Head:
        return self.starts.get(chain, Head())

    def earlier_entries(self) -> Iterable[AuditEntry]:
        return self.earlier

    def is_new(self, entry: AuditEntry) -> bool:
        return entry.pk in self.new_entries


EVERYTHING = Scope()
