"""Posting what is due, and taking it back. The caller holds the contract's lock."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Min, Sum

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import prepared
from ncdex_delivery.db.saving import insert_all, update_all
from warehouses.clearing.models import Balance, Delivery, Obligation


class Due(NamedTuple):
    to: Client | Obligation.Account
    description: str
    amount: Decimal


def closing_reference(contract: Contract) -> str:
    """One balance for each client holds all that closings and their corrections make due."""
    return f"{contract.commodity}-{contract.month}"


def _post(rows: Sequence[Obligation]) -> None:
    changed = {}
    for row in rows:
        if balance := row.balance:
            balance.amount += row.amount
            balance.open_amount += row.amount
            changed[balance.pk] = balance
    insert_all(rows)
    update_all(list(changed.values()), ["amount", "open_amount", "due_on", "description"])


@prepared
def _balances(contract: int, reference: str, clients: list[int]) -> Any:
    return Balance.objects.filter(among("client", clients), contract=contract, reference=reference)


def post_dues(
    contract: Contract,
    reference: str,
    due_on: date,
    dues: Sequence[Due],
    under: str = "",
    delivery: Delivery | None = None,
) -> dict[int, Balance]:
    """Gives each client's balance: the one named `under`, or else by the reference itself."""
    if unmatched := sum(due.amount for due in dues):
        raise ArithmeticError(f"{reference}: money in and out differ by {unmatched}")
    dues = [due for due in dues if due.amount]
    under = under or reference
    clients = {due.to.pk: due.to for due in dues if isinstance(due.to, Client)}
    balances = {each.client_id: each for each in _balances(contract.pk, under, list(clients))}
    opened = [
        Balance(
            contract=contract,
            reference=under,
            client=client,
            member_id=client.member_id,
            delivery=delivery,
            due_on=due_on,
        )
        for pk, client in clients.items()
        if pk not in balances
    ]
    insert_all(opened)
    balances |= {each.client_id: each for each in opened}
    rows = []
    for to, description, amount in dues:
        row = Obligation(
            contract=contract,
            reference=reference,
            description=description[:300],
            amount=amount,
            due_on=due_on,
        )
        if isinstance(to, Client):
            balance = balances[to.pk]
            whole = (
                row.description
                if not balance.amount
                else f"{balance.description}; {row.description}"
            )
            balance.due_on = due_on
            balance.description = whole[:300]
            row.account = Obligation.Account.MEMBER
            row.client = to
            row.balance = balance
        else:
            row.account = to
        rows.append(row)
    _post(rows)
    return balances


@prepared
def _standing(contract: int, reference: str) -> Any:
    return (
        Obligation.objects.filter(contract=contract, reference=reference)
        .values("account", "client_id", "balance_id", "due_on")
        .annotate(net=Sum("amount"), first=Min("pk"))
        .exclude(net=0)
        .order_by("first")
    )


def withdraw_dues(contract: Contract, reference: str, why: str) -> None:
    """Reverse whatever stands under a reference, on the days that it was due."""
    found = _standing(contract.pk, reference)
    balances = Balance.objects.in_bulk([each["balance_id"] for each in found if each["balance_id"]])
    rows = []
    for each in found:
        balance = balances.get(each["balance_id"])
        if balance:
            balance.description = f"{balance.description} (taken back: {why})"[:300]
        if balance and balance.paid:  # a refund is not due in the past
            balance.due_on = max(balance.due_on, clock.today())
        rows.append(
            Obligation(
                contract=contract,
                reference=reference,
                account=each["account"],
                client_id=each["client_id"],
                balance=balance,
                description=f"Reverses {reference}: {why}"[:300],
                amount=-each["net"],
                due_on=each["due_on"],
            )
        )
    _post(rows)
