import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import ncdex_delivery.clock


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_api_tokens"),
    ]

    operations = [
        migrations.CreateModel(
            name="Approval",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=30)),
                ("model", models.CharField(max_length=60)),
                ("row_id", models.PositiveBigIntegerField()),
                ("figures", models.JSONField()),
                ("summary", models.TextField()),
                ("reason", models.TextField()),
                ("asked_at", models.DateTimeField(default=ncdex_delivery.clock.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("asked", "Awaiting a second officer"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                        ],
                        db_index=True,
                        default="asked",
                        max_length=8,
                    ),
                ),
                ("decision", models.TextField(blank=True)),
                (
                    "asked_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
