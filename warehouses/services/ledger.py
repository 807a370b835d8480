"""Writing a lot's ledger. The caller is inside `changing`."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.db.saving import insert_all
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, to_kg
from warehouses.models import LedgerEntry, Lot

Kind = LedgerEntry.Kind
CHANGE_OF_TITLE = (Kind.TITLE_OUT, Kind.TITLE_IN)


def post(
    lot: Lot,
    kind: str,
    reference: object,
    physical: Decimal = ZERO,
    credited: Decimal = ZERO,
    *,
    on: date | None = None,
    reverses: LedgerEntry | None = None,
) -> None:
    """Append to the lot's ledger."""
    insert_all([_entry(lot, kind, reference, physical, credited, on, reverses)])


def _entry(
    lot: Lot,
    kind: str,
    reference: object,
    physical: Decimal,
    credited: Decimal,
    on: date | None = None,
    reverses: LedgerEntry | None = None,
) -> LedgerEntry:
    """The lot's balances already count it, so it must be saved."""
    if lot.physical_kg + physical < 0 or lot.credited_kg + credited < 0:
        raise Refused(f"This would take the balance of lot {lot} below nil.", "negative_balance")
    lot.physical_kg = to_kg(lot.physical_kg + physical)
    lot.credited_kg = to_kg(lot.credited_kg + credited)
    lot.ledger_length += 1
    entry = LedgerEntry(
        lot=lot,
        position=lot.ledger_length,
        at=clock.now(),
        date=on or clock.today(),
        kind=kind,
        client_id=lot.holder_id,
        physical_kg=to_kg(physical),
        credited_kg=to_kg(credited),
        physical_balance=lot.physical_kg,
        credited_balance=lot.credited_kg,
        reference=str(reference)[:100],
        reverses=reverses,
    )
    entry.hash = lot.ledger_head = entry.hash_after(lot.ledger_head)
    return entry


def reverse(lot: Lot, entry: LedgerEntry) -> None:
    reference = f"Reverses entry {entry.position}"
    post(lot, Kind.REVERSAL, reference, -entry.physical_kg, -entry.credited_kg, reverses=entry)


def credit_due(lot: Lot, physical_kg: Decimal) -> Decimal:
    """Credited weight stays in the proportion to physical weight that the grading found."""
    if lot.grading is None or lot.grading.credited_kg is None:
        return ZERO
    return to_kg(lot.grading.credited_kg * physical_kg / lot.grading.net_kg)


def settle_credit(lot: Lot, reference: object) -> None:
    settle_credits({lot: reference})


def settle_credits(references: Mapping[Lot, object]) -> None:
    entries = []
    for lot, reference in references.items():
        if change := credit_due(lot, lot.physical_kg) - lot.credited_kg:
            kind = Kind.REGRADE if lot.credited_kg else Kind.CREDIT
            entries.append(_entry(lot, kind, reference, ZERO, change))
    insert_all(entries)


def take_back_credit(lot: Lot) -> None:
    if lot.credited_kg:
        post(lot, Kind.REVERSAL, "Reverses the credit", credited=-lot.credited_kg)


def take_out(lot: Lot, kind: str, reference: object, kg: Decimal) -> Decimal:
    """Credited weight goes with it in proportion. Gives how much."""
    credited = lot.credited_kg - credit_due(lot, lot.physical_kg - kg)
    post(lot, kind, reference, -kg, -credited)
    return credited


def put_back(lot: Lot, reference: object) -> None:
    """Reverse what a gate pass or a write-off took out."""
    for entry in lot.ledger.filter(reference=str(reference)).order_by("-position"):
        reverse(lot, entry)
    settle_credit(lot, f"After reversing {reference}")


def move_title(
    lot: Lot, to: Client, reference: object, kinds: tuple[str, str] = CHANGE_OF_TITLE
) -> None:
    move_titles([(lot, to, reference)], kinds)


def move_titles(
    moves: Iterable[tuple[Lot, Client, object]], kinds: tuple[str, str] = CHANGE_OF_TITLE
) -> None:
    entries = []
    for lot, to, reference in moves:
        physical = lot.physical_kg
        credited = lot.credited_kg
        entries.append(_entry(lot, kinds[0], reference, -physical, -credited))
        lot.holder = to
        lot.member_id = to.member_id
        entries.append(_entry(lot, kinds[1], reference, physical, credited))
    insert_all(entries)
