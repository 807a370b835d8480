"""What members are told of deliveries and money."""

from decimal import Decimal

from django.urls import reverse

from ncdex_delivery.accounts.models import MEMBER, OFFICER, Client, Event
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.figures import rupees
from ncdex_delivery.notices.wording import Said, Topic, Wording
from ncdex_delivery.web.filters import day
from warehouses.clearing.models import Balance, Default, Delivery, Payment
from warehouses.models import Lot

DELIVERY = {
    "delivery.allocated": "is allocated",
    "delivery.settled": "is settled, and title has moved",
    "delivery.cancelled": "is cancelled",
    "delivery.defaulted": "has ended in the buyer's default",
    "delivery.reversed": "has had its settlement reversed",
    "delivery.reinstated": "stands again, as the buyer's default is undone",
    "delivery.supplemented": "has a supplementary settlement",
}


def _delivery(event: Event, role: str) -> Said | None:
    if role != MEMBER:
        return None
    deliveries = Delivery.objects.select_related("contract", "lot", "seller", "buyer")
    delivery = deliveries.get(pk=event.data["delivery"])
    sides = [
        f"{client.name} {verb}"
        for client, verb in ((delivery.seller, "sells"), (delivery.buyer, "buys"))
        if client and client.member_id == event.organisation_id
    ]
    text = (
        f"Delivery {delivery} of lot {delivery.lot}, {delivery.contract}, {DELIVERY[event.kind]}."
    )
    text += f" Your client {' and '.join(sides)}." if sides else ""
    return Said(Topic.DELIVERIES, text, delivery.get_absolute_url())


def _owed(event: Event, role: str) -> Said:
    balance = Balance.objects.select_related("client", "member").get(pk=event.data["obligation"])
    amount = rupees(Decimal(event.data["amount"]))
    due_on = day(event.data["due_on"])
    whose = balance.member.name if role == OFFICER else balance.client.name
    about = f"{balance.full_reference}, {whose}: {balance.description}"
    if event.kind == "obligation.due":
        return Said(Topic.DUE, f"Pay {amount} on {due_on}. {about}", balance.get_absolute_url())
    text = f"{amount} was due on {due_on}, and is not paid. {about}"
    return Said(Topic.OVERDUE, text, balance.get_absolute_url())


def _cleared(event: Event, role: str) -> Said:
    balance = Balance.objects.select_related("client").get(pk=event.data["obligation"])
    about = f"{balance.full_reference}, {balance.client.name}: {balance.description}"
    back = f", and {rupees(balance.open_amount)} is due to you" if balance.open_amount > 0 else ""
    return Said(Topic.DUE, f"Nothing more to pay{back}. {about}", balance.get_absolute_url())


def _transferred(event: Event, role: str) -> Said | None:
    lot = Lot.objects.select_related("holder").get(pk=event.data["lot"])
    if lot.member_id != event.organisation_id:
        return None
    text = f"Lot {lot} has passed to your client {lot.holder.name}."
    return Said(Topic.DELIVERIES, text, lot.get_absolute_url())


def _payment_reversed(event: Event, role: str) -> Said:
    payment = Payment.objects.get(pk=event.data["payment"])
    text = f"Payment {payment} of {rupees(payment.amount)} is reversed."
    return Said(Topic.DUE, text, payment.get_absolute_url())


def _default(event: Event, role: str) -> Said:
    default = Default.objects.select_related("contract", "client").get(pk=event.data["default"])
    what = "waived" if event.kind == "default.waived" else "assessed"
    text = f"The penalty for default {default}, in {default.contract}, is {what}."
    if default.client.member_id == event.organisation_id:
        text += f" The default is that of your client {default.client.name}."
    else:
        text += " Your client is one that it let down."
    return Said(Topic.DELIVERIES, text, default.get_absolute_url())


def _short(event: Event, role: str) -> Said:
    contract = Contract.objects.get(pk=event.data["contract"])
    client = Client.objects.get(pk=event.data["client"])
    lots = event.data["lots"]
    text = (
        f"{client.name} is still short in {contract}. Lots to tender by "
        f"{day(event.data['deliver_by'])}, or it defaults: {lots}."
    )
    return Said(Topic.DELIVERIES, text, contract.get_absolute_url())


def _closed(event: Event, role: str) -> Said:
    text = f"{Contract.objects.get(pk=event.data['contract'])} is closed. See your statement."
    return Said(Topic.DELIVERIES, text, reverse("contract", args=[event.data["contract"]]))


WORDINGS: dict[str, Wording] = {
    **dict.fromkeys(DELIVERY, _delivery),
    "obligation.due": _owed,
    "obligation.overdue": _owed,
    "obligation.cleared": _cleared,
    "lot.transferred": _transferred,
    "lot.client_corrected": _transferred,
    "payment.reversed": _payment_reversed,
    "default.assessed": _default,
    "default.waived": _default,
    "position.short_open": _short,
    "contract.closed": _closed,
}
