from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import ncdex_delivery.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_suspended_clients"),
        ("warehouses", "0007_due_dates_required"),
    ]

    operations = [
        migrations.CreateModel(
            name="MemberStock",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("commodity", models.CharField(max_length=16)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("discounted", "Discounted"),
                            ("incomplete", "Incomplete"),
                            ("rejected", "Rejected"),
                        ],
                        max_length=10,
                    ),
                ),
                ("lots", models.PositiveIntegerField(default=0)),
                (
                    "physical_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3, default=Decimal("0"), max_digits=15
                    ),
                ),
                (
                    "credited_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3, default=Decimal("0"), max_digits=15
                    ),
                ),
                (
                    "reserved_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3, default=Decimal("0"), max_digits=15
                    ),
                ),
                (
                    "deliverable_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3, default=Decimal("0"), max_digits=15
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "warehouse",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.warehouse",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("member", "warehouse", "commodity", "outcome"),
                        name="one_member_stock",
                    )
                ],
            },
        ),
    ]
