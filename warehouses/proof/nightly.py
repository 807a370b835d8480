"""A run that goes on from the last checkpoint, and leaves the next."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from django.db.models import Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.audit import Head
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.digests import digest, sha256
from warehouses.models import Lot
from warehouses.proof import changes, checkpoint, marks
from warehouses.proof.checkpoint import Checkpoint, Untrusted
from warehouses.proof.marks import Mark, Table
from warehouses.proof.records import UNREADABLE, Examination
from warehouses.proof.scope import EVERYTHING, Scope

PACKAGES = ("assaying", "ncdex_delivery", "warehouses")
NOT_SEEN = (
    "Older rows and files that nothing has touched since are not read. Only `verify` without "
    "--since-checkpoint shows a change to those."
)


@cache
def program() -> str:
    """Any upgrade may bring a new check or migrate old rows, whatever its version number says."""
    root = Path(__file__).parents[2]
    sources = sorted(path for package in PACKAGES for path in (root / package).rglob("*.py"))
    return digest([sha256(path.read_bytes()) for path in sources])


def _lost_heads(heads: Mapping[str, Head]) -> Iterator[str]:
    for some in batches(sorted(heads.items()), marks.ALTERNATIVES):
        places = Q(*(Q(chain=chain, position=at.position) for chain, at in some), _connector=Q.OR)
        found = dict(AuditEntry.objects.filter(places).values_list("chain", "hash"))
        for chain, head in some:
            if found.get(chain) != head.hash:
                yield f"entry {head.position} of the {chain} chain"


def _require_its_rows(last: Checkpoint, new: Mapping[Table, list[int]]) -> None:
    lost = list(_lost_heads(last.known.heads))
    for table, ids in new.items():
        if not marks.still_holds(table, last.marks[table._meta.db_table], ids):
            lost.append(f"the last rows of {table._meta.db_table}")
    if lost:
        raise Untrusted(
            f"saw {lost[0]}, which this database lacks or has otherwise. Rows were deleted or "
            "rewritten, or the database was restored to an earlier state, or is another one"
        )


class Night:
    """Made and used within one moment of the database."""

    def __init__(self) -> None:
        self.at = clock.now()
        self.fault = ""
        self.extent = "Checking everything."
        self._marks = dict.fromkeys(marks.TABLES, Mark())
        self._new: dict[Table, list[int]] = {}
        try:
            scope = self._scope()
        except Untrusted as why:
            scope = EVERYTHING
            self.fault = (
                f"the checkpoint {checkpoint.path()} {why}. It is not trusted. Once you know "
                "why, move it away, and the next run will make another."
            )
        self.examination = Examination(scope)

    def _scope(self) -> Scope:
        last = checkpoint.read()
        if last is None:
            self.extent = "There is no checkpoint. Checking everything."
            return EVERYTHING
        upgraded = last.program != program()
        # A migration may rebuild other tables, but only adds to the trail.
        tables = (AuditEntry,) if upgraded else marks.TABLES
        marked = {table: last.marks[table._meta.db_table] for table in tables}
        new = {table: marks.new_ids(table, mark) for table, mark in marked.items()}
        _require_its_rows(last, new)
        if upgraded:
            self.extent = "The checkpoint is from another release. Checking everything."
            return EVERYTHING
        try:
            scope = changes.scope_of(new, last.known)
        except UNREADABLE as error:
            self.extent = f"What changed cannot be told ({error!r}). Checking everything."
            return EVERYTHING
        self._marks = marked
        self._new = new
        self.extent = (
            f"Checking what changed since {last.at.astimezone(clock.IST):%d %b %Y, %H:%M} IST. "
            f"New audit entries: {len(new[AuditEntry]):,}. Lots: {len(scope.ids[Lot]):,}.\n"
            + NOT_SEEN
        )
        return scope

    def next_checkpoint(self, keep_gaps: bool) -> Checkpoint:
        """Once every check has passed."""
        advanced = {}
        for table, mark in self._marks.items():
            new = self._new[table] if self._new else marks.new_ids(table, mark)
            advanced[table._meta.db_table] = marks.advanced(table, mark, new, keep_gaps)
        return Checkpoint(self.at, program(), advanced, self.examination.known)
