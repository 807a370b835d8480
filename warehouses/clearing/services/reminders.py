"""Telling members what they have to pay. It goes by the balances, whatever made them due."""

from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef

from ncdex_delivery import clock
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import Reminder
from ncdex_delivery.accounts.reminders import not_reminded, note_reminder, tell_of_each
from warehouses.clearing.models import Balance

DUE = "obligation.due"
OVERDUE = "obligation.overdue"


def tell_of_dues() -> None:
    """The last that a member has heard of an obligation is always how it stands."""
    # The second condition lets the index of open balances be used.
    unpaid = Balance.objects.filter(open_amount__lt=0).exclude(open_amount=0)
    today = clock.today()
    _remind(DUE, unpaid.filter(due_on__gte=today))
    _remind(OVERDUE, unpaid.filter(due_on__lt=today))
    cleared = _reminders().exclude(Exists(unpaid.filter(pk=OuterRef("row_id")))).order_by("pk")
    tell_of_each(cleared, _tell_cleared)


def _reminders() -> Any:
    return Reminder.objects.filter(kind__in=(DUE, OVERDUE))


def _remind(kind: str, balances: Any) -> None:
    untold = balances.filter(not_reminded(kind, day="due_on", amount="open_amount"))
    tell_of_each(untold.order_by("due_on", "pk"), partial(_tell_open, kind))


def _tell_open(kind: str, balance: Balance) -> None:
    _reminders().filter(row_id=balance.pk).delete()
    note_reminder(kind, balance, day=balance.due_on, amount=balance.open_amount)
    figures = {"amount": -balance.open_amount, "due_on": balance.due_on}
    announce(kind, [balance.member_id], obligation=balance.pk, **figures)


def _tell_cleared(reminder: Reminder) -> None:
    announce("obligation.cleared", [reminder.member_id], obligation=reminder.row_id)
    reminder.delete()
