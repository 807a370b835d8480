"""Who owes what on a contract, and each member's statement of it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction

from ncdex_delivery.accounts.models import OFFICER, Client, Organisation, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.figures import ZERO, to_paisa
from warehouses.clearing.models import Obligation
from warehouses.models import Document
from warehouses.services import documents, snapshots


class Due(NamedTuple):
    to: Client | Obligation.Account
    description: str
    amount: Decimal


def post_dues(contract: Contract, reference: str, due_on: date, dues: Sequence[Due]) -> None:
    if unmatched := sum(due.amount for due in dues):
        raise ArithmeticError(f"{reference}: money in and out differ by {unmatched}")
    Obligation.objects.bulk_create(
        (
            Obligation(
                contract=contract,
                reference=reference,
                account=Obligation.Account.MEMBER if isinstance(to, Client) else to,
                client=to if isinstance(to, Client) else None,
                description=description[:300],
                amount=amount,
                due_on=due_on,
            )
            for to, description, amount in dues
            if amount
        ),
        batch_size=1000,
    )


@transaction.atomic
def issue_statements(
    user: User, contract: Contract, members: Iterable[int | None] | None = None
) -> list[Document]:
    """A new statement for each member whose lines have changed since its last."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    owed: dict[Organisation, list[Obligation]] = defaultdict(list)
    for position in contract.positions.select_related("client__member"):
        owed.setdefault(position.client.member, [])
    for row in contract.obligations.select_related("client__member").order_by("pk"):
        if row.client:
            owed[row.client.member].append(row)
    wanted, issued = None if members is None else set(members), []
    for member, rows in owed.items():
        if wanted is not None and member.pk not in wanted:
            continue
        earlier = contract.statements.filter(member=member)
        old = earlier.filter(status=Document.Status.VALID).first()
        if old and len(old.snapshot["lines"]) == len(rows):
            continue
        if old:
            documents.end(user, old, Document.Status.SUPERSEDED)
        number = f"ST/{contract.commodity}/{contract.month}/{member.code}/{earlier.count() + 1}"
        content = _statement(contract, member, rows) | {"replaces": old.number if old else ""}
        kind = Document.Kind.STATEMENT
        issued.append(
            documents.issue(user, kind, number, content, contract=contract, member=member)
        )
    return issued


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
            **default.working,
        }
        for default in contract.defaults.filter(current=True).order_by("pk")
        if str(default) in references
    ]
    cash = contract.cash_settlements.filter(current=True, client__member=member).order_by("pk")
    return {
        "contract": str(contract),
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
                "client": f"{row.client.name} ({row.client.code})" if row.client else "",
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
