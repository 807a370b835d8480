from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_suspended_clients"),
        ("assaying", "0003_one_sample_code"),
        ("imports", "0002_headings"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(
                condition=models.Q(("status", "returned")), fields=["lab"], name="returned_to_lab"
            ),
        ),
    ]
