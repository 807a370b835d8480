from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_suspended_clients"),
        ("contracts", "0002_rates_exemptions_margins"),
        ("warehouses", "0009_member_stock_from_holdings"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="deposit",
            index=models.Index(fields=["vehicle", "date"], name="a_trucks_deposits"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["reference", "contract"], name="dues_of_reference"),
        ),
    ]
