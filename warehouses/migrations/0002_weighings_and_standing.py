from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.expressions
from django.conf import settings
from django.db import migrations, models

import ncdex_delivery.clock
import ncdex_delivery.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_api_tokens"),
        ("assaying", "0001_initial"),
        ("contracts", "0001_initial"),
        ("warehouses", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ClientCorrection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.TextField(max_length=6000)),
                ("asked_at", models.DateTimeField(default=ncdex_delivery.clock.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("asked", "Awaiting agreement"),
                            ("agreed", "Agreed"),
                            ("declined", "Declined"),
                        ],
                        default="asked",
                        max_length=8,
                    ),
                ),
                ("decision", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="GradedWeighing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "gone_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3, default=Decimal("0"), max_digits=15
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Loss",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(db_index=True, default=ncdex_delivery.clock.today)),
                ("lost_kg", ncdex_delivery.db.fields.ExactField(decimal_places=3, max_digits=15)),
                ("packages", models.PositiveIntegerField(default=0)),
                ("reason", models.TextField()),
                ("reversed", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name_plural": "losses",
            },
        ),
        migrations.CreateModel(
            name="SampleOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("inbound", "Inbound"),
                            ("outbound", "Outbound"),
                            ("retest", "Retest"),
                            ("revalidation", "Revalidation"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=ncdex_delivery.clock.now)),
                ("ended_at", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SetAside",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=ncdex_delivery.clock.now)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StockAudit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("opened_at", models.DateTimeField(default=ncdex_delivery.clock.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("counting", "Counting"),
                            ("completed", "Completed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="counting",
                        max_length=9,
                    ),
                ),
                ("ended_on", models.DateField(blank=True, null=True)),
                (
                    "auditor",
                    models.CharField(blank=True, max_length=200, verbose_name="counted by"),
                ),
                ("remarks", models.TextField(blank=True, max_length=6000)),
            ],
        ),
        migrations.CreateModel(
            name="StockCount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("book_packages", models.IntegerField()),
                ("book_kg", ncdex_delivery.db.fields.ExactField(decimal_places=3, max_digits=15)),
                (
                    "found_packages",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100000)],
                    ),
                ),
                (
                    "found_kg",
                    ncdex_delivery.db.fields.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                ("remarks", models.CharField(blank=True, max_length=200)),
            ],
        ),
        migrations.CreateModel(
            name="Truck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "purpose",
                    models.CharField(
                        choices=[("deposit", "Bringing goods"), ("collect", "Collecting goods")],
                        max_length=7,
                    ),
                ),
                ("commodity", models.CharField(blank=True, max_length=16)),
                ("vehicle", models.CharField(max_length=20)),
                (
                    "slip",
                    models.CharField(blank=True, max_length=40, verbose_name="weighbridge slip"),
                ),
                (
                    "first_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                ("warnings", models.JSONField(blank=True, default=list)),
                ("weighed_in_at", models.DateTimeField(default=ncdex_delivery.clock.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("in_yard", "In the yard"),
                            ("left", "Weighed out"),
                            ("sent_away", "Sent away"),
                        ],
                        default="in_yard",
                        max_length=9,
                    ),
                ),
                ("left_at", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Weighing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("gate", "At the gate"),
                            ("opening", "Opening stock"),
                            ("again", "Weighed again"),
                            ("part", "Split off"),
                            ("remainder", "Left after a split"),
                        ],
                        max_length=9,
                    ),
                ),
                ("vehicle", models.CharField(blank=True, max_length=20)),
                (
                    "gross_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                (
                    "tare_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                (
                    "others_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                (
                    "packaging_kg",
                    ncdex_delivery.db.fields.ExactField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("200000")),
                        ],
                    ),
                ),
                (
                    "packages",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ]
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("warnings", models.JSONField(blank=True, default=list)),
                ("at", models.DateTimeField(default=ncdex_delivery.clock.now)),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="gatepass",
            name="carries_something",
        ),
        migrations.RemoveField(
            model_name="delivery",
            name="corrected_kg",
        ),
        migrations.AddField(
            model_name="claim",
            name="client",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.client",
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="kind",
            field=models.CharField(
                choices=[("quality", "Quality"), ("weight", "Weight")],
                default="quality",
                max_length=7,
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="lot",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="claims",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="quantity_kg",
            field=ncdex_delivery.db.fields.ExactField(decimal_places=3, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="deposit",
            name="warnings",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="document",
            name="deposit",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="slips",
                to="warehouses.deposit",
            ),
        ),
        migrations.AddField(
            model_name="encumbrance",
            name="owner",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="gatepass",
            name="first",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="others",
                to="warehouses.gatepass",
            ),
        ),
        migrations.AddField(
            model_name="gatepass",
            name="others_kg",
            field=ncdex_delivery.db.fields.ExactField(
                decimal_places=3,
                default=Decimal("0"),
                max_digits=15,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("200000")),
                ],
            ),
        ),
        migrations.AddField(
            model_name="gatepass",
            name="warnings",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="lot",
            name="client_in_question",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="lot",
            name="deliver_by",
            field=models.DateField(blank=True, null=True, verbose_name="last delivery date"),
        ),
        migrations.AddField(
            model_name="lot",
            name="split_from",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="parts",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="time_barred",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="claim",
            name="outbound",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="claim",
                to="warehouses.outboundcheck",
            ),
        ),
        migrations.AlterField(
            model_name="claim",
            name="status",
            field=models.CharField(
                choices=[
                    ("open", "Open"),
                    ("upheld", "Upheld"),
                    ("dismissed", "Dismissed"),
                    ("void", "Void"),
                ],
                db_index=True,
                default="open",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="claim",
            name="withdrawal",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="claims",
                to="warehouses.withdrawal",
            ),
        ),
        migrations.AlterField(
            model_name="document",
            name="kind",
            field=models.CharField(
                choices=[
                    ("receipt", "Deposit receipt"),
                    ("delivery", "Delivery report"),
                    ("supplement", "Supplementary delivery report"),
                    ("outbound", "Outbound report"),
                    ("gate_pass", "Gate pass"),
                    ("statement", "Settlement statement"),
                    ("gate_slip", "Gate slip"),
                    ("count", "Count sheet"),
                    ("audit", "Stock audit report"),
                ],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="document",
            name="member",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AlterField(
            model_name="gatepass",
            name="document",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.document",
            ),
        ),
        migrations.AlterField(
            model_name="ledgerentry",
            name="kind",
            field=models.CharField(
                choices=[
                    ("deposit", "Deposit"),
                    ("credit", "Credit"),
                    ("regrade", "Regrade"),
                    ("reweigh", "Weighed again"),
                    ("title_out", "Title out"),
                    ("title_in", "Title in"),
                    ("withdrawal", "Withdrawal"),
                    ("storage", "Loss or gain in store"),
                    ("write_off", "Written off"),
                    ("split", "Split"),
                    ("client", "Client corrected"),
                    ("reversal", "Reversal"),
                ],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="lot",
            name="status",
            field=models.CharField(
                choices=[
                    ("deposited", "Awaiting sample"),
                    ("sampled", "With the lab"),
                    ("in_stock", "In stock"),
                    ("tendered", "Tendered"),
                    ("withdrawing", "Being withdrawn"),
                    ("withdrawn", "Withdrawn"),
                    ("reversed", "Reversed"),
                    ("written_off", "Written off"),
                ],
                default="deposited",
                max_length=12,
            ),
        ),
        migrations.AddConstraint(
            model_name="gatepass",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "gross_kg__gt",
                        django.db.models.expressions.CombinedExpression(
                            django.db.models.expressions.CombinedExpression(
                                models.F("tare_kg"), "+", models.F("others_kg")
                            ),
                            "+",
                            models.F("packaging_kg"),
                        ),
                    )
                ),
                name="carries_something",
            ),
        ),
        migrations.AddField(
            model_name="clientcorrection",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="client_corrections",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="clientcorrection",
            name="right",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.client",
            ),
        ),
        migrations.AddField(
            model_name="clientcorrection",
            name="wrong",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.client"
            ),
        ),
        migrations.AddField(
            model_name="gradedweighing",
            name="grading",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="weighed",
                to="assaying.grading",
            ),
        ),
        migrations.AddField(
            model_name="gradedweighing",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="graded",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="loss",
            name="gate_pass",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="loss",
                to="warehouses.gatepass",
            ),
        ),
        migrations.AddField(
            model_name="loss",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="losses",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="loss",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="loss",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="claims",
                to="warehouses.loss",
            ),
        ),
        migrations.AddField(
            model_name="sampleorder",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="setaside",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="setaside",
            name="certificate",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="set_aside",
                to="assaying.certificate",
            ),
        ),
        migrations.AddField(
            model_name="stockaudit",
            name="report",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.document",
            ),
        ),
        migrations.AddField(
            model_name="stockaudit",
            name="sheet",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.document",
            ),
        ),
        migrations.AddField(
            model_name="stockaudit",
            name="warehouse",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="audits",
                to="warehouses.warehouse",
            ),
        ),
        migrations.AddField(
            model_name="stockcount",
            name="audit",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="counts",
                to="warehouses.stockaudit",
            ),
        ),
        migrations.AddField(
            model_name="stockcount",
            name="hold",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.encumbrance",
            ),
        ),
        migrations.AddField(
            model_name="stockcount",
            name="lot",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="truck",
            name="client",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.client",
            ),
        ),
        migrations.AddField(
            model_name="truck",
            name="deposit",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="truck",
                to="warehouses.deposit",
            ),
        ),
        migrations.AddField(
            model_name="truck",
            name="gate_pass",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="truck",
                to="warehouses.gatepass",
            ),
        ),
        migrations.AddField(
            model_name="truck",
            name="warehouse",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="trucks",
                to="warehouses.warehouse",
            ),
        ),
        migrations.AddField(
            model_name="truck",
            name="weighed_in_by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="weighing",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="weighing",
            name="corrects",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="correction",
                to="warehouses.weighing",
            ),
        ),
        migrations.AddField(
            model_name="weighing",
            name="follows",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.weighing",
            ),
        ),
        migrations.AddField(
            model_name="weighing",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="weighings",
                to="warehouses.lot",
            ),
        ),
        migrations.AddField(
            model_name="weighing",
            name="moisture_from",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assaying.certificate",
            ),
        ),
        migrations.AddField(
            model_name="gradedweighing",
            name="weighing",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="graded",
                to="warehouses.weighing",
            ),
        ),
        migrations.AddField(
            model_name="delivery",
            name="weighing",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.weighing",
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="weighing",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.weighing",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(
                    ("deliver_by__isnull", False), ("physical_kg__gt", 0), ("time_barred", False)
                ),
                fields=["deliver_by"],
                name="to_bar",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(
                condition=models.Q(("doubted", True)), fields=["id"], name="in_doubt"
            ),
        ),
        migrations.AddConstraint(
            model_name="clientcorrection",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "asked")), fields=("lot",), name="one_client_question"
            ),
        ),
        migrations.AddConstraint(
            model_name="stockaudit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "counting")),
                fields=("warehouse",),
                name="one_audit_at_a_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="stockcount",
            constraint=models.UniqueConstraint(fields=("audit", "lot"), name="counted_once"),
        ),
        migrations.AddConstraint(
            model_name="truck",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "in_yard")),
                fields=("warehouse", "vehicle"),
                name="in_yard_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="weighing",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "gross_kg__gt",
                        django.db.models.expressions.CombinedExpression(
                            django.db.models.expressions.CombinedExpression(
                                models.F("tare_kg"), "+", models.F("others_kg")
                            ),
                            "+",
                            models.F("packaging_kg"),
                        ),
                    )
                ),
                name="weighs_something",
            ),
        ),
    ]
