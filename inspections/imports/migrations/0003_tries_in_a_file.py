from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0002_taking_back"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="import",
            name="attempts",
        ),
    ]
