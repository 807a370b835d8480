from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("warehouses", "0006_balances_from_obligations")]
    operations = [
        migrations.AlterField(model_name="settlement", name="due_on", field=models.DateField())
    ]
