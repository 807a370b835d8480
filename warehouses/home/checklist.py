"""What a new installation still needs, until its first receipt is issued."""

from typing import NamedTuple

from django.urls import reverse

from assaying.models import Empanelment
from ncdex_delivery.accounts.models import (
    ASSAYER,
    MEMBER,
    OFFICER,
    WAREHOUSE,
    Client,
    Organisation,
    User,
)
from ncdex_delivery.contracts.models import SpotPrice
from warehouses.models import Deposit, Document, Warehouse


class Step(NamedTuple):
    label: str
    url: str
    done: bool


def checklist() -> list[Step]:
    if Document.objects.filter(kind=Document.Kind.RECEIPT).exists():
        return []
    others = {WAREHOUSE, ASSAYER, MEMBER}
    users = User.objects.filter(is_active=True)

    def adding(label: str, model: str, done: bool) -> Step:
        return Step(label, reverse(f"admin:{model}_add"), done)

    return [
        adding(
            "Add a warehouse operator, a lab and a member",
            "accounts_organisation",
            others <= set(Organisation.objects.values_list("role", flat=True)),
        ),
        adding(
            "Add a user for each of them",
            "accounts_user",
            others <= set(users.values_list("organisation__role", flat=True)),
        ),
        adding(
            "Add a second officer, to publish rules",
            "accounts_user",
            users.filter(organisation__role=OFFICER).count() > 1,
        ),
        adding("Add warehouses", "warehouses_warehouse", Warehouse.objects.exists()),
        adding(
            "Empanel labs for their commodities",
            "assaying_empanelment",
            Empanelment.objects.exists(),
        ),
        adding(
            "Add a client, or have a member import its own",
            "accounts_client",
            Client.objects.exists(),
        ),
        Step(
            "Import spot prices, which value receipts and price tenders",
            reverse("upload", args=["spot-prices"]),
            SpotPrice.objects.exists(),
        ),
        Step("A warehouse records its first deposit", "", Deposit.objects.exists()),
        Step("It accepts the lab's certificate, which issues the first receipt", "", False),
    ]
