from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import ncdex_delivery.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_approvals"),
        ("contracts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AnnouncedMargin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("commodity", models.CharField(max_length=16)),
                ("valid_from", models.DateField()),
                (
                    "valid_until",
                    models.DateField(
                        blank=True, help_text="Blank for until it is ended.", null=True
                    ),
                ),
                ("authority", models.CharField(max_length=200, verbose_name="circular or letter")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("additional", "Additional margin"),
                            ("special", "Special margin"),
                            ("concentration", "Concentration margin"),
                        ],
                        max_length=13,
                    ),
                ),
                (
                    "month",
                    models.CharField(
                        blank=True,
                        help_text="Blank for all of the commodity's contracts.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^20[0-9]{2}-(0[1-9]|1[0-2])$", "Write the month like 2026-12."
                            )
                        ],
                        verbose_name="contract month",
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        choices=[("both", "Both"), ("buy", "Buy"), ("sell", "Sell")],
                        default="both",
                        max_length=4,
                    ),
                ),
                (
                    "pct",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=2,
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="rate, %",
                    ),
                ),
                (
                    "above_open_interest",
                    ncdex_delivery.db.fields.ExactField(
                        blank=True,
                        decimal_places=3,
                        help_text="For a concentration margin, in MT or bales. The highest slab passed applies.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="contract",
            name="schedules",
            field=models.JSONField(blank=True, default=dict, verbose_name="rates by version"),
        ),
        migrations.CreateModel(
            name="HedgeExemption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("commodity", models.CharField(max_length=16)),
                ("valid_from", models.DateField()),
                (
                    "valid_until",
                    models.DateField(
                        blank=True, help_text="Blank for until it is ended.", null=True
                    ),
                ),
                ("authority", models.CharField(max_length=200, verbose_name="circular or letter")),
                (
                    "overall",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        help_text="Over the limit, in MT or bales.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "near_month",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "client",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.client",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
