from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assaying", "0002_dispatches"),
    ]

    operations = [
        migrations.AlterField(
            model_name="sample",
            name="code",
            field=models.CharField(max_length=20),
        ),
        migrations.AddConstraint(
            model_name="sample",
            constraint=models.UniqueConstraint(fields=("code",), name="one_sample_code"),
        ),
    ]
