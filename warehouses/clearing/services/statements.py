"""Who owes what on a contract, and each member's statement of it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER, Client, Organisation, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.prepared import has_any
from ncdex_delivery.digests import jsonable
from ncdex_delivery.figures import ZERO, to_paisa
from warehouses.clearing.models import Obligation
from warehouses.models import Document
from warehouses.services import documents, snapshots

NIL = Decimal("0.00")
COMPARED = ("lines", "open", "clients", "terms")


@transaction.atomic
def issue_statements(
    user: User, contract: Contract, members: Iterable[int | None] | None = None
) -> list[Document]:
    """A new statement for each member whose lines or open sums have changed since its last."""
    user.require(OFFICER)
    return _issue(user, locked_contract(contract), members)


def renew_statements(user: User | None, contract: Contract, members: Iterable[int | None]) -> None:
    """Once a contract has statements, none is left to disagree with a correction."""
    if has_any(contract, "statements"):
        _issue(user, contract, members)


def _issue(
    user: User | None, contract: Contract, members: Iterable[int | None] | None
) -> list[Document]:
    own = {} if members is None else {"client__member__in": set(filter(None, members))}
    owed: dict[Organisation, list[Obligation]] = defaultdict(list)
    for position in contract.positions.filter(**own).select_related("client__member"):
        owed.setdefault(position.client.member, [])
    for row in contract.obligations.filter(**own).select_related("client__member").order_by("pk"):
        if row.client:
            owed[row.client.member].append(row)
    issued = []
    for member, rows in owed.items():
        earlier = contract.statements.filter(member=member)
        old = earlier.filter(status=Document.Status.VALID).first()
        content = _statement(contract, member, _not_taken_back(rows))
        if old and all(old.snapshot.get(key) == jsonable(content[key]) for key in COMPARED):
            continue
        if old:
            documents.end(user, old, Document.Status.SUPERSEDED)
        number = f"ST/{contract.commodity}/{contract.month}/{member.code}/{earlier.count() + 1}"
        content["replaces"] = old.number if old else ""
        kind = Document.Kind.STATEMENT
        issued.append(
            documents.issue(user, kind, number, content, contract=contract, member=member)
        )
    return issued


def _not_taken_back(rows: list[Obligation]) -> list[Obligation]:
    """A sum and its reversal are left out. The statement that this replaces has the sum."""
    runs: dict[tuple[str, int | None], list[Obligation]] = defaultdict(list)
    for row in rows:
        run = runs[row.reference, row.client_id]
        run.append(row)
        if not sum(each.amount for each in run):
            run.clear()
    return sorted((row for run in runs.values() for row in run), key=lambda row: row.pk)


def _client(client: Client | None) -> str:
    return f"{client.name} ({client.code})" if client else ""


def _open_and_subtotals(contract: Contract, member: Organisation) -> dict[str, Any]:
    days: dict[date, dict[str, Any]] = {}
    clients: dict[Client, dict[str, Any]] = {}
    for balance in (
        contract.balances.filter(member=member).select_related("client").order_by("client__code")
    ):
        totals = clients.setdefault(
            balance.client, dict.fromkeys(("amount", "paid", "open_amount"), NIL)
        )
        for name in totals:
            totals[name] += getattr(balance, name)
        if balance.open_amount:
            day = days.setdefault(balance.due_on, {"to_pay": NIL, "to_receive": NIL})
            day["to_pay" if balance.open_amount < 0 else "to_receive"] += abs(balance.open_amount)
    return {
        "open": [{"due_on": day, **days[day]} for day in sorted(days)],
        "clients": [{"client": _client(client), **totals} for client, totals in clients.items()],
    }


def _statement(contract: Contract, member: Organisation, rows: list[Obligation]) -> dict[str, Any]:
    receivable = to_paisa(sum((row.amount for row in rows if row.amount > 0), ZERO))
    payable = to_paisa(-sum((row.amount for row in rows if row.amount < 0), ZERO))
    expiry = contract.expiries.filter(current=True).first()
    references = {row.reference for row in rows}
    defaults = [
        {
            "number": str(default),
            "side": default.side,
            "quantity_kg": default.quantity_kg,
            "count": default.count,
            "by_officer": default.by_officer,
            **default.working,
        }
        for default in contract.defaults.filter(current=True).order_by("pk")
        if str(default) in references
    ]
    cash = contract.cash_settlements.filter(current=True, client__member=member).order_by("pk")
    return {
        "contract": str(contract),
        "date": clock.today(),
        **_open_and_subtotals(contract, member),
        "member": {
            "name": member.name,
            "code": member.code,
            "address": member.address,
            "gstin": member.gstin,
        },
        "specification": expiry and snapshots.specification(expiry.specification),
        "terms": expiry and {key: expiry.terms[key] for key in ("expiry", "price", "spots")},
        "lines": [
            {
                "due_on": row.due_on,
                "reference": row.reference,
                "client": _client(row.client),
                "description": row.description,
                "amount": row.amount,
            }
            for row in rows
        ],
        "defaults": defaults,
        "cash_settlements": list(cash.values("quantity_kg", "last_price", "amount")),
        "receivable": receivable,
        "payable": payable,
        "net": receivable - payable,
        "assumed": [
            *(expiry.terms["price"]["assumed"] if expiry and expiry.terms["price"] else []),
            *(text for default in defaults for text in default["assumed"]),
        ],
    }
