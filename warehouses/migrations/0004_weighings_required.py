import django.db.models.deletion
from django.db import migrations, models

import ncdex_delivery.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_api_tokens"),
        ("warehouses", "0003_weighings_from_the_trail"),
    ]

    operations = [
        migrations.AlterField(
            model_name="claim",
            name="client",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.client"
            ),
        ),
        migrations.AlterField(
            model_name="claim",
            name="lot",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="claims",
                to="warehouses.lot",
            ),
        ),
        migrations.AlterField(
            model_name="claim",
            name="quantity_kg",
            field=ncdex_delivery.db.fields.ExactField(decimal_places=3, max_digits=15),
        ),
        migrations.AlterField(
            model_name="delivery",
            name="weighing",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.weighing",
            ),
        ),
        migrations.AlterField(
            model_name="encumbrance",
            name="owner",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
    ]
