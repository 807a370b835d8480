"""Adds the holdings of each member's clients up."""

from typing import Any

from django.db import migrations
from django.db.models import F, Sum

TOTALS = ("lots", "physical_kg", "credited_kg", "reserved_kg", "deliverable_kg")


def forwards(apps: Any, schema_editor: Any) -> None:
    member_stock = apps.get_model("warehouses.MemberStock")
    groups = apps.get_model("warehouses.Holding").objects.values(
        "warehouse_id", "commodity", "outcome", member_id=F("client__member")
    )
    sums = groups.annotate(**{f"all_{name}": Sum(name) for name in TOTALS})
    member_stock.objects.bulk_create(
        member_stock(**{name.removeprefix("all_"): value for name, value in row.items()})
        for row in sums.order_by("member_id", "warehouse_id", "commodity", "outcome")
    )


class Migration(migrations.Migration):
    dependencies = [("warehouses", "0008_member_stock")]
    operations = [migrations.RunPython(forwards)]
