import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="effects",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="import",
            name="reason",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="import",
            name="taken_back_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="import",
            name="taken_back_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="import",
            name="state",
            field=models.CharField(
                choices=[
                    ("reading", "Being read"),
                    ("mapping", "Awaiting its columns"),
                    ("checking", "Being checked"),
                    ("checked", "Checked, and not yet applied"),
                    ("applying", "Being applied"),
                    ("applied", "Applied"),
                    ("stopped", "Stopped part of the way"),
                    ("taking_back", "Being taken back"),
                    ("taken_back", "Taken back"),
                ],
                db_index=True,
                default="reading",
                max_length=20,
            ),
        ),
    ]
