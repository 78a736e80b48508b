from django.conf import settings
from django.db import migrations

import inspections.database.postgresql_index


class Migration(migrations.Migration):
    dependencies = [
        ("journal", "0006_word_index"),
        ("register", "0005_match_keys"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="entry",
            index=inspections.database.postgresql_index.PostgresqlIndex(
                fields=["procedure", "asset"], name="entry_procedures"
            ),
        ),
    ]
