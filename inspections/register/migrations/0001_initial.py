import datetime

import django.contrib.auth.validators
import django.core.serializers.json
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import inspections.register.models.metro


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Person",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="login",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="full name")),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Reminders are sent here.",
                        max_length=254,
                        verbose_name="email",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=[("en", "English"), ("ru", "Русский"), ("uk", "Українська")],
                        max_length=2,
                        verbose_name="language",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may log in")),
                (
                    "digest_hour",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        choices=[
                            (0, "00:00"),
                            (1, "01:00"),
                            (2, "02:00"),
                            (3, "03:00"),
                            (4, "04:00"),
                            (5, "05:00"),
                            (6, "06:00"),
                            (7, "07:00"),
                            (8, "08:00"),
                            (9, "09:00"),
                            (10, "10:00"),
                            (11, "11:00"),
                            (12, "12:00"),
                            (13, "13:00"),
                            (14, "14:00"),
                            (15, "15:00"),
                            (16, "16:00"),
                            (17, "17:00"),
                            (18, "18:00"),
                            (19, "19:00"),
                            (20, "20:00"),
                            (21, "21:00"),
                            (22, "22:00"),
                            (23, "23:00"),
                        ],
                        default=7,
                        help_text="With no hour, each reminder is mailed as it comes.",
                        null=True,
                        verbose_name="hour of the daily digest",
                    ),
                ),
                ("digested_on", models.DateField(editable=False, null=True)),
                ("pin", models.CharField(blank=True, editable=False, max_length=128)),
                (
                    "authenticator_key",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="Authenticator app"
                    ),
                ),
                ("authenticator_step", models.BigIntegerField(default=0, editable=False)),
            ],
            options={
                "verbose_name": "person",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Edition",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                ("passport", models.JSONField(blank=True, default=dict, verbose_name="passport")),
            ],
            options={
                "verbose_name": "line",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=60, verbose_name="certificate")),
                ("number", models.CharField(blank=True, max_length=60, verbose_name="number")),
                ("issued_on", models.DateField(verbose_name="issued on")),
                ("expires_on", models.DateField(verbose_name="valid through")),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "station",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_feed", models.BooleanField(default=False)),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField()),
                ("revoked_at", models.DateTimeField(null=True)),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Unit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "path",
                    models.CharField(blank=True, db_index=True, editable=False, max_length=250),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.unit",
                        verbose_name="part of",
                    ),
                ),
            ],
            options={
                "verbose_name": "unit",
                "ordering": ["path"],
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("kind", models.CharField(max_length=60, verbose_name="kind")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("number", models.CharField(max_length=60, verbose_name="number")),
                ("calibrated_on", models.DateField(verbose_name="calibrated on")),
                ("calibrated_until", models.DateField(verbose_name="valid through")),
                ("in_use", models.BooleanField(default=True, verbose_name="in use")),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.unit",
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "ordering": ["name", "number"],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record", models.CharField(max_length=40)),
                ("record_id", models.BigIntegerField()),
                ("record_name", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "before",
                    models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                ("after", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Asset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("search_key", models.TextField(blank=True, editable=False)),
                ("start_mm", models.BigIntegerField(editable=False, null=True)),
                ("end_mm", models.BigIntegerField(editable=False, null=True)),
                ("kind", models.CharField(max_length=60, verbose_name="kind")),
                ("number", models.CharField(max_length=60, verbose_name="number")),
                ("number_key", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("in_service", "In service"),
                            ("stored", "Stored"),
                            ("scrapped", "Scrapped"),
                        ],
                        default="in_service",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("passport", models.JSONField(blank=True, default=dict, verbose_name="passport")),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="position"
                    ),
                ),
                (
                    "head",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.asset",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.asset",
                        verbose_name="fitted to",
                    ),
                ),
                (
                    "responsible",
                    models.ForeignKey(
                        blank=True,
                        help_text="Reminded first. If empty, the nearest supervisors are.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="responsible person",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.line",
                        verbose_name="line",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.station",
                        verbose_name="station",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.unit",
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "asset",
                "ordering": ["kind", "number"],
            },
        ),
        migrations.CreateModel(
            name="Appointment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("post", models.CharField(max_length=60, verbose_name="post")),
                ("starts_on", models.DateField(verbose_name="first day")),
                ("ends_on", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "kind",
                    models.CharField(
                        blank=True, max_length=60, verbose_name="reach: kind of asset"
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="appointments",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        blank=True,
                        help_text="The post also covers other units’ assets that match every reach given.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.line",
                        verbose_name="reach: line",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.station",
                        verbose_name="reach: station",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.unit",
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "post",
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="person",
            name="unit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="register.unit", verbose_name="unit"
            ),
        ),
        migrations.CreateModel(
            name="Metro",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "time_zone",
                    models.CharField(
                        max_length=60,
                        validators=[inspections.register.models.metro.validate_time_zone],
                        verbose_name="time zone",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("ru", "Русский"), ("uk", "Українська")],
                        max_length=2,
                        verbose_name="language of acts",
                    ),
                ),
                (
                    "day_starts_at",
                    models.TimeField(
                        default=datetime.time(3, 0),
                        help_text="An hour in the night break. Releases lapse then.",
                        verbose_name="the operating day starts at",
                    ),
                ),
                ("rulebook_origin", models.JSONField(editable=False)),
                ("is_demo", models.BooleanField(default=False, editable=False)),
                (
                    "edition",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="register.edition",
                        verbose_name="Rules",
                    ),
                ),
            ],
            options={
                "verbose_name": "metro",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_metro")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.UniqueConstraint(fields=("line", "name"), name="station_once"),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(
                fields=["record", "record_id"], name="register_ch_record_d1ac91_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="asset",
            constraint=models.UniqueConstraint(
                fields=("kind", "number_key"), name="asset_number_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="asset",
            constraint=models.UniqueConstraint(
                fields=("parent", "position"), name="one_part_to_a_position"
            ),
        ),
        migrations.AddConstraint(
            model_name="asset",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("head", None), ("parent", None), ("position", None)),
                    models.Q(
                        ("head__isnull", False),
                        ("parent__isnull", False),
                        ("position__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="a_part_has_a_position",
            ),
        ),
    ]
