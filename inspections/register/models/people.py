from datetime import date
from functools import partial

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import check_password, make_password
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.database.row_changes import Seal
from inspections.register.hashers import keep_logged_in
from inspections.register.models.base import Approvable, Identified, Scope, Searchable
from inspections.register.models.places import Line, Station, Unit

# What a person or a login changes without a write to the journals.
OWN_SETTINGS = (
    *("password", "last_login", "pin", "authenticator_key", "authenticator_step"),
    *("language", "digest_hour", "digested_on", "search_key", "match_key"),
)


class Person(Searchable, Identified, Approvable, AbstractBaseUser):
    SEAL = Seal("id", without=OWN_SETTINGS)
    SCOPE = Scope(unit="unit")
    SEARCHED = ("name", "username")
    USERNAME_FIELD = KNOWN_BY = "username"
    TAKEN = _("Someone has this login already, spelt “%(name)s”.")

    username = models.CharField(
        _("login"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(_("full name"), max_length=200)
    email = models.EmailField(_("email"), blank=True, help_text=_("Reminders are sent here."))
    language = models.CharField(_("language"), max_length=2, choices=settings.LANGUAGES, blank=True)
    unit = models.ForeignKey(Unit, models.PROTECT, verbose_name=_("unit"))
    is_active = models.BooleanField(_("may log in"), default=True)
    digest_hour = models.PositiveSmallIntegerField(
        _("hour of the daily digest"),
        null=True,
        blank=True,
        default=7,
        choices=[(hour, f"{hour:02}:00") for hour in range(24)],
        help_text=_("With no hour, each reminder is mailed as it comes."),
    )
    digested_on = models.DateField(null=True, editable=False)
    pin = models.CharField(max_length=128, blank=True, editable=False)
    authenticator_key = models.CharField(
        _("Authenticator app"), max_length=64, blank=True, editable=False
    )
    authenticator_step = models.BigIntegerField(default=0, editable=False)  # the last one used
    # A printed one-time code, hashed as a password is.
    code = models.CharField(_("One-time code"), max_length=128, blank=True, editable=False)
    code_expires_at = models.DateTimeField(null=True, editable=False)
    code_given_by = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )
    # The administrator who gave their address, until a supervisor has confirmed a reset by it.
    email_set_by = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )

    objects = BaseUserManager()

    class Meta:
        verbose_name = _("person")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("person", args=[self.id])

    def clean(self) -> None:
        AbstractBaseUser.clean(self)
        Identified.clean(self)

    @property
    def has_secret(self) -> bool:
        """A password or a PIN. One who logs in through the directory starts with neither."""
        return self.has_usable_password() or bool(self.pin)

    def check_password(self, raw_password: str | None) -> bool:
        return check_password(raw_password, self.password, partial(self._rehash, "password"))

    def check_pin(self, pin: str) -> bool:
        return check_password(pin, self.pin, partial(self._rehash, "pin"))

    def _rehash(self, field: str, secret: str) -> None:
        """Replace an older kind of hash, unless the secret itself has been changed meanwhile."""
        old, new, in_sessions = (
            getattr(self, field),
            make_password(secret),
            self.get_session_auth_hash(),
        )
        with transaction.atomic():
            if Person.objects.filter(id=self.id, **{field: old}).update(**{field: new}):
                setattr(self, field, new)
                if field == "password":
                    keep_logged_in(old=in_sessions, new=self.get_session_auth_hash())


class AppointmentQuerySet(models.QuerySet["Appointment"]):
    def held_on(self, day: date) -> "AppointmentQuerySet":
        return self.filter(
            models.Q(ends_on=None) | models.Q(ends_on__gte=day),
            starts_on__lte=day,
            person__is_active=True,
        )


class Appointment(Approvable):
    """A post held in a unit. It covers that unit, those below it, and what it reaches."""

    SEAL = Seal("person")
    SCOPE = Scope(unit="person__unit")

    person = models.ForeignKey(
        Person, models.PROTECT, related_name="appointments", verbose_name=_("person")
    )
    post = models.CharField(_("post"), max_length=60)
    unit = models.ForeignKey(Unit, models.PROTECT, verbose_name=_("unit"))
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), null=True, blank=True)
    line = models.ForeignKey(
        Line,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("reach: line"),
        help_text=_("The post also covers other units’ assets that match every reach given."),
    )
    station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, verbose_name=_("reach: station")
    )
    kind = models.CharField(_("reach: kind of asset"), max_length=60, blank=True)

    objects = AppointmentQuerySet.as_manager()

    class Meta:
        verbose_name = _("post")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.person}, {self.unit}"

    def clean(self) -> None:
        if self.starts_on and self.ends_on and self.ends_on < self.starts_on:
            raise ValidationError({"ends_on": _("The end is before the start.")})

    @property
    def has_reach(self) -> bool:
        return bool(self.line_id or self.station_id or self.kind)


class Certificate(Approvable):
    SEAL = Seal("person")
    SCOPE = Scope(unit="person__unit")

    person = models.ForeignKey(
        Person, models.PROTECT, related_name="certificates", verbose_name=_("person")
    )
    kind = models.CharField(_("certificate"), max_length=60)
    number = models.CharField(_("number"), max_length=60, blank=True)
    issued_on = models.DateField(_("issued on"))
    expires_on = models.DateField(_("valid through"))

    class Meta:
        verbose_name = _("certificate")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.person} {self.number}".strip()

    def clean(self) -> None:
        if self.issued_on and self.expires_on and self.expires_on < self.issued_on:
            raise ValidationError({"expires_on": _("The end is before the start.")})


class Token(models.Model):
    """A key to the API, or to a calendar feed and nothing else. Only its hash is kept."""

    is_feed = models.BooleanField(default=False)
    person = models.ForeignKey(Person, models.PROTECT, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
