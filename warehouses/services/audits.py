"""A stock audit: the count sheet, what was found, and the signed report of differences."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.figures import kilograms, plain
from warehouses import weighbridge
from warehouses.models import Document, Lot, StockAudit, StockCount, Warehouse
from warehouses.services import claims, documents, encumbrances, snapshots
from warehouses.services.packages import with_packages_left

Status = StockAudit.Status


class Found(NamedTuple):
    """With no `packages`, the lot is not counted yet."""

    lot: int
    packages: int | None
    net_kg: Decimal | None = None
    remarks: str = ""


def _note(user: User, stock_audit: StockAudit, action: str, summary: str, **details: Any) -> None:
    audit.record(user, stock_audit.warehouse.chain, action, stock_audit, summary, **details)
    announce(action, [stock_audit.warehouse.operator_id], audit=stock_audit.pk)


def _lots(stock_audit: StockAudit) -> QuerySet[Any]:
    return with_packages_left(stock_audit.warehouse.lots.select_related("specification"))


def _book(lot: Any) -> tuple[int, Decimal]:
    return (lot.packages_left if lot.physical_kg else 0), lot.physical_kg


def _line(stock_audit: StockAudit, lot: Lot) -> StockCount:
    packages, kg = _book(lot)
    return StockCount(audit=stock_audit, lot=lot, book_packages=packages, book_kg=kg)


def _about(lot: Lot) -> dict[str, Any]:
    return {
        "lot": str(lot),
        "goods": lot.specification.spec.name,
        "stack": lot.stack,
        "marks": lot.marks,
    }


def _issue(
    user: User, stock_audit: StockAudit, kind: Document.Kind, number: str, **content: Any
) -> Document:
    warehouse = stock_audit.warehouse
    about = {
        "warehouse": snapshots.place(warehouse),
        "opened_at": stock_audit.opened_at,
        "assumed": [],
    }
    return documents.issue(user, kind, number, about | content, warehouse=warehouse)


@transaction.atomic
def open_audit(user: User, warehouse: Warehouse) -> StockAudit:
    """The sheet gives no book figure, so that the count is not led by one."""
    user.require(OFFICER)
    lock("warehouse", warehouse.pk)
    if running := warehouse.audits.filter(status=Status.COUNTING).first():
        raise Refused(f"Audit {running} of {warehouse} is still being counted.", "conflict")
    stock_audit: StockAudit = StockAudit.objects.create(warehouse=warehouse)
    lots = list(_lots(stock_audit).filter(physical_kg__gt=0).order_by("stack", "pk"))
    StockCount.objects.bulk_create((_line(stock_audit, lot) for lot in lots), batch_size=1000)
    _note(user, stock_audit, "audit.opened", f"Stock audit {stock_audit} opened")
    lines = [_about(lot) for lot in lots]
    stock_audit.sheet = _issue(
        user, stock_audit, Document.Kind.COUNT_SHEET, f"{stock_audit}/C", lines=lines
    )
    stock_audit.save(update_fields=["sheet"])
    return stock_audit


def _counting(user: User, stock_audit: StockAudit) -> StockAudit:
    user.require(OFFICER)
    lock("warehouse", stock_audit.warehouse_id)
    stock_audit = StockAudit.objects.select_related("warehouse").get(pk=stock_audit.pk)
    if stock_audit.status != Status.COUNTING:
        raise Refused(f"Audit {stock_audit} is already {stock_audit.status}.", "wrong_state")
    return stock_audit


def plan_counts(stock_audit: StockAudit, counts: Sequence[Found]) -> list[StockCount]:
    """The lines as they would be. A problem's `row` is its place in `counts`, from 1."""
    lots = _lots(stock_audit).in_bulk([found.lot for found in counts])
    known = {line.lot_id: line for line in stock_audit.counts.all()}
    lines: dict[int, StockCount] = {}
    problems: list[Problem] = []
    for row, found in enumerate(counts, 1):
        lot = lots.get(found.lot)
        number = Lot.number_of(found.lot)
        if lot is None or found.lot in lines:
            fault = "is given twice" if lot else f"was never in {stock_audit.warehouse}"
            problems.append(Problem(f"Lot {number} {fault}.", "lot", row))
            continue
        line = lines[lot.pk] = known.get(lot.pk) or _line(stock_audit, lot)
        line.found_packages = found.packages
        line.found_kg = found.net_kg
        line.remarks = found.remarks
        fault = next((problem.message for problem in field_problems(line)), "")
        if not fault and found.net_kg:
            fault = "A weight needs the number of packages."
            if found.packages:
                fault = weighbridge.impossible(lot.specification.spec, found.net_kg, found.packages)
        if fault:
            problems.append(Problem(f"Lot {number}: {fault}", "packages", row))
    if problems:
        raise InputError(problems)
    return list(lines.values())


@transaction.atomic
def record_counts(user: User, stock_audit: StockAudit, counts: Sequence[Found]) -> StockAudit:
    stock_audit = _counting(user, stock_audit)
    was = {
        pk: figures
        for pk, *figures in stock_audit.counts.values_list("lot", "found_packages", "found_kg")
    }
    for line in plan_counts(stock_audit, counts):
        line.save()
    entered = {
        found.lot for found in counts if was.get(found.lot) != [found.packages, found.net_kg]
    }
    _hold_differences(
        user,
        stock_audit,
        [line for line in lines_of(stock_audit, entered) if line.lot_id in entered],
    )
    after = {
        Lot.number_of(found.lot): (found.packages, found.net_kg, found.remarks) for found in counts
    }
    _note(user, stock_audit, "audit.counted", f"{len(counts)} lines entered", after=after)
    return stock_audit


def differs(line: StockCount) -> bool:
    """Any package, or a weight out by more than the allowance for loss in store."""
    if line.found_packages is None:
        return False
    weight_out = line.found_kg is not None and claims.beyond_allowance(
        line.lot, abs(line.found_kg - line.book_kg), line.book_kg
    )
    return line.found_packages != line.book_packages or weight_out


def lines_of(stock_audit: StockAudit, just_entered: Collection[int] = ()) -> list[StockCount]:
    """Trucks come and go during a count. One that fits the sheet was made before the lot moved;
    any other is held against the books as they were when it was entered, so that acting on a
    difference does not take it out of the report."""
    lines = list(
        stock_audit.counts.select_related("lot__specification").order_by("lot__stack", "lot")
    )
    if stock_audit.status == Status.COUNTING:
        now = {
            lot.pk: _book(lot)
            for lot in _lots(stock_audit).filter(pk__in=stock_audit.counts.values("lot"))
        }
        for line in lines:
            fixed = line.hold_id and line.lot_id not in just_entered
            if line.found_packages is None or (differs(line) and not fixed):
                line.book_packages, line.book_kg = now[line.lot_id]
    return lines


def _hold_differences(user: User, stock_audit: StockAudit, lines: Iterable[StockCount]) -> None:
    """From the moment that one is entered, and until it is typed over."""
    for line in lines:
        held = line.hold and not line.hold.released_at
        if differs(line) and line.lot.physical_kg and not held:
            why = f"Stock audit {stock_audit} found {_in_words(line.found_packages, line.found_kg)}"
            why += f", where the books have {_in_words(line.book_packages, line.book_kg)}."
            line.hold = encumbrances.place_hold(user, line.lot, why)
            line.save(update_fields=["hold", "book_packages", "book_kg"])
        elif line.hold and not differs(line):
            _release_hold(user, line, "The count now agrees with the books.")


def _release_hold(user: User, line: StockCount, why: str) -> None:
    if line.hold and not line.hold.released_at:
        encumbrances.release(user, line.hold, why)
    line.hold = None
    line.save(update_fields=["hold"])


def uncounted(lines: Iterable[StockCount]) -> list[StockCount]:
    return [line for line in lines if line.found_packages is None and line.book_kg]


def why_not_complete(lines: Iterable[StockCount]) -> Refused | None:
    if left := uncounted(lines):
        return Refused(
            f"Lots not counted yet: {len(left)}, the first being {left[0].lot}.", "wrong_state"
        )
    return None


@transaction.atomic
def complete_audit(
    user: User, stock_audit: StockAudit, auditor: str, remarks: str = ""
) -> StockAudit:
    """Each difference keeps its hold. No weight leaves the books until an officer writes it off."""
    stock_audit = _counting(user, stock_audit)
    lines = lines_of(stock_audit)
    if refusal := why_not_complete(lines):
        raise refusal
    if not auditor.strip():
        raise InputError("Say who counted the stock.", "auditor")
    stock_audit.auditor = auditor.strip()
    stock_audit.remarks = remarks
    stock_audit.status = Status.COMPLETED
    stock_audit.ended_on = clock.today()
    if problems := field_problems(stock_audit):
        raise InputError(problems)
    _hold_differences(user, stock_audit, lines)
    StockCount.objects.bulk_update(lines, ["book_packages", "book_kg"], batch_size=500)
    different = sum(map(differs, lines))
    _note(
        user, stock_audit, "audit.completed", f"Stock audit {stock_audit}: {different} lots differ"
    )
    weighed = [line.lot for line in lines if line.found_kg is not None]
    stock_audit.report = _issue(
        user,
        stock_audit,
        Document.Kind.AUDIT,
        str(stock_audit),
        auditor=stock_audit.auditor,
        remarks=remarks,
        differences=different,
        lines=[_reported(line) for line in lines if line.found_packages is not None],
        assumed=sorted({_weight_rule(lot) for lot in weighed}),
    )
    stock_audit.save(update_fields=StockAudit.may_change)
    return stock_audit


def _in_words(packages: int | None, kg: Decimal | None) -> str:
    return f"{packages} packages" + ("" if kg is None else f" of {kilograms(kg)}")


def _weight_rule(lot: Lot) -> str:
    spec = lot.specification.spec
    allowance = plain(spec.custody.loss_allowance_pct)
    return f"{spec.name}: a weight within {allowance} % of the books is no difference."


def _reported(line: StockCount) -> dict[str, Any]:
    figures = ("book_packages", "book_kg", "found_packages", "found_kg", "remarks")
    return {
        **_about(line.lot),
        **{name: getattr(line, name) for name in figures},
        "allowance_pct": line.lot.specification.spec.custody.loss_allowance_pct,
        "differs": differs(line),
        "hold": str(line.hold or ""),
    }


@transaction.atomic
def cancel_audit(user: User, stock_audit: StockAudit, reason: str) -> StockAudit:
    stock_audit = _counting(user, stock_audit)
    stock_audit.status = Status.CANCELLED
    stock_audit.ended_on = clock.today()
    stock_audit.remarks = audit.given(reason)
    stock_audit.save(update_fields=StockAudit.may_change)
    _note(
        user, stock_audit, "audit.cancelled", f"Stock audit {stock_audit} cancelled", reason=reason
    )
    for line in stock_audit.counts.exclude(hold=None):
        _release_hold(user, line, f"Stock audit {stock_audit} is cancelled.")
    if stock_audit.sheet:
        documents.end(user, stock_audit.sheet, Document.Status.CANCELLED)
    return stock_audit
