"""Telling members what they have to pay. It goes by the balances, whatever made them due."""

from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts.events import REMINDED_AT_ONCE, announce, not_reminded, note_reminder
from ncdex_delivery.db.locks import lock
from warehouses.clearing.models import Balance


def tell_of_dues() -> None:
    # The second condition lets the index of open balances be used.
    unpaid, today = Balance.objects.filter(open_amount__lt=0).exclude(open_amount=0), clock.today()
    _remind("obligation.due", unpaid.filter(due_on__gte=today))
    _remind("obligation.overdue", unpaid.filter(due_on__lt=today))


def _remind(kind: str, balances: Any) -> None:
    untold = balances.filter(not_reminded(kind, "due_on", "amount")).order_by("due_on", "pk")
    while untold.exists():
        with transaction.atomic():
            lock("once", "reminders")
            for balance in untold[:REMINDED_AT_ONCE]:
                note_reminder(kind, balance.pk, balance.due_on, balance.amount)
                figures = {"amount": -balance.open_amount, "due_on": balance.due_on}
                announce(kind, [balance.member_id], obligation=balance.pk, **figures)
