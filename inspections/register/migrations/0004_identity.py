from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0003_components"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="asset",
            name="asset_number_once",
        ),
        migrations.AddField(
            model_name="asset",
            name="match_key",
            field=models.TextField(blank=True, db_index=True, editable=False),
        ),
        migrations.AddField(
            model_name="asset",
            name="station_name",
            field=models.CharField(blank=True, editable=False, max_length=200),
        ),
        migrations.AddField(
            model_name="line",
            name="match_key",
            field=models.TextField(blank=True, db_index=True, editable=False),
        ),
        migrations.AddField(
            model_name="person",
            name="match_key",
            field=models.TextField(blank=True, db_index=True, editable=False),
        ),
        migrations.AddField(
            model_name="station",
            name="match_key",
            field=models.TextField(blank=True, db_index=True, editable=False),
        ),
        migrations.AddField(
            model_name="unit",
            name="match_key",
            field=models.TextField(blank=True, db_index=True, editable=False),
        ),
        migrations.AddConstraint(
            model_name="asset",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    models.Q(("kind__in", ("escalator",)), _negated=True),
                    ("station", None),
                    _connector="OR",
                ),
                fields=("kind", "number_key"),
                name="asset_number_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="asset",
            constraint=models.UniqueConstraint(
                fields=("kind", "number_key", "station"), name="asset_number_once_at_a_station"
            ),
        ),
    ]
