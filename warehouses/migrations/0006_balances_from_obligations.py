"""Adds stored obligations up into balances, and records what earlier settling stated.

Settling said that the price was paid, so that much is recorded as the officer's statement. Nothing
said so of supplements, penalties or cash settlements, and those stay open until it is recorded.
"""

from datetime import timedelta, timezone
from typing import Any

from django.db import migrations

from ncdex_delivery.digests import digest

INDIA = timezone(timedelta(hours=5, minutes=30))


def number(prefix: str, row: Any) -> str:
    return f"{prefix}-{row.pk:06}"


def open_balances(apps: Any, contract: Any) -> None:
    reports = apps.get_model("warehouses.Settlement").objects.filter(delivery__contract=contract)
    homes = {name: (name, pk) for name, pk in reports.values_list("report__number", "delivery")}
    for default in contract.defaults.exclude(delivery=None).select_related("delivery"):
        homes[number("DF", default)] = (number("DL", default.delivery) + "/D", default.delivery_id)
    closing = (f"{contract.commodity}-{contract.month}", None)
    for row in list(contract.obligations.exclude(client=None).order_by("pk")):
        reference, delivery = homes.get(row.reference, closing)
        balance, _ = contract.balances.get_or_create(
            reference=reference,
            client_id=row.client_id,
            defaults={
                "member_id": row.client.member_id,
                "delivery_id": delivery,
                "due_on": row.due_on,
            },
        )
        words = f"{balance.description}; {row.description}" if balance.amount else row.description
        balance.description, balance.due_on = words[:300], row.due_on
        balance.amount = balance.open_amount = balance.amount + row.amount
        balance.save()
        contract.obligations.filter(pk=row.pk).update(balance=balance)


def record_as_paid(apps: Any, delivery: Any) -> None:
    trail = apps.get_model("accounts.AuditEntry").objects.filter(chain=f"lot:{delivery.lot_id}")
    settled = next(
        entry
        for entry in trail.filter(action="delivery.settled")
        if entry.after["details"]["delivery"] == delivery.pk
    )
    officer = apps.get_model("accounts.User").objects.get(username=settled.actor)
    for balance in list(delivery.balances.filter(reference=number("DL", delivery)).order_by("pk")):
        bought = balance.client_id == delivery.buyer_id
        payment = apps.get_model("warehouses.Payment").objects.create(
            member_id=balance.member_id,
            direction="in" if bought else "out",
            source="stated" if bought else "pay_out",
            date=settled.at.astimezone(INDIA).date(),
            amount=abs(balance.amount),
            recorded_by=officer,
            recorded_at=settled.at,
        )
        payment.applications.create(balance=balance, amount=balance.amount)
        balance.paid, balance.open_amount = balance.amount, 0
        balance.save()
        if bought:
            delivery.pay_in_balance = balance
            delivery.save(update_fields=["pay_in_balance"])


def complete(apps: Any, contract: Any) -> None:
    for delivery in list(contract.deliveries.filter(status="settled").order_by("pk")):
        record_as_paid(apps, delivery)
        for settlement in delivery.settlements.all():
            due = contract.obligations.filter(reference=settlement.report.number).first()
            settlement.due_on = due.due_on if due else settlement.pay_in
            settlement.save(update_fields=["due_on"])
    # Positions could not change after a closing, so these are the ones that it was made on.
    held = contract.positions.exclude(open_quantity=0).order_by("client_id")
    book = digest(list(held.values_list("client", "open_quantity", "last_price")))
    contract.expiries.update(book=book)
    contract.defaults.exclude(delivery=None).update(by_officer=True)
    clients = apps.get_model("accounts.Client").objects
    for draw in contract.allocations.all():
        longs = clients.filter(pk__in=[client for client, *_ in draw.longs])
        sold = contract.deliveries.filter(pk__in=draw.deliveries)
        draw.members.set(
            {
                *longs.values_list("member", flat=True),
                *sold.values_list("selling_member", flat=True),
            }
        )
    if contract.deliveries.filter(status="allocated").exists():  # the review prices them
        contract.review_due = True
        contract.save(update_fields=["review_due"])


def forwards(apps: Any, schema_editor: Any) -> None:
    for contract in list(apps.get_model("contracts.Contract").objects.order_by("pk")):
        open_balances(apps, contract)
        complete(apps, contract)


class Migration(migrations.Migration):
    dependencies = [("warehouses", "0005_funds")]
    operations = [migrations.RunPython(forwards)]
