from pathlib import Path

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.journal.models import Entry
from inspections.register.models import Appointment, Asset, Instrument, Person
from inspections.register.models.base import Scope


class Profile(models.Model):
    """How an instrument's files are read. Each recording's entry keeps the copy that it used."""

    SCOPE = Scope(unit="instrument__unit")

    instrument = models.OneToOneField(Instrument, models.PROTECT, related_name="+")
    columns = models.JSONField()
    encoding = models.CharField(max_length=40, blank=True)

    def __str__(self) -> str:
        return str(self.instrument)


class Recording(models.Model):
    """An uploaded file on its way to the journal. Its entry takes the same UUID."""

    SCOPE = Scope(asset="track")

    class State(models.TextChoices):
        WAITING = "waiting", _("Being processed")
        ASKING = "asking", _("Needs your answer")
        FAILED = "failed", _("Not accepted")
        DONE = "done", _("Processed")

    uuid = models.UUIDField(unique=True)
    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    language = models.CharField(max_length=2)
    uploaded_at = models.DateTimeField()
    measured_at = models.DateTimeField()
    is_undated = models.BooleanField(default=False)  # then `measured_at` is that of the upload
    remark = models.TextField(blank=True)
    file_name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)
    encoding = models.CharField(max_length=40, blank=True)
    sheet = models.CharField(max_length=100, blank=True)
    run = models.CharField(max_length=10, blank=True)  # of several in the file; see recordings.runs
    columns = models.JSONField(null=True)
    preview = models.JSONField(null=True)  # its headings and first rows, to choose columns by
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    percent = models.PositiveSmallIntegerField(default=0)
    problem = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField()
    entry = models.OneToOneField(Entry, models.PROTECT, null=True, related_name="recording")
    # Too long to load with every entry, so the entry holds its hash.
    report = models.JSONField(null=True)
    judged_under = models.CharField(max_length=64, blank=True)  # a digest of the limits

    class Meta:
        indexes = [
            models.Index(fields=["next_attempt_at"], condition=~Q(state="done"), name="to_process")
        ]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("recording", args=[self.uuid])

    @property
    def may_be_answered(self) -> bool:
        """A refused file is kept for a while too, if it could be opened."""
        is_kept = self.state == self.State.FAILED and self.preview is not None
        return is_kept or self.state == self.State.ASKING

    @property
    def folder(self) -> Path:
        return Path(settings.MEDIA_ROOT) / "recordings" / str(self.uuid)

    @property
    def original(self) -> Path:
        return self.folder / self.sha256

    @property
    def traces(self) -> Path:
        return self.folder / "traces.npz"


class Rejudging(models.Model):
    """The queue of tracks whose recordings may now have other limits."""

    track = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    post = models.ForeignKey(Appointment, models.PROTECT, related_name="+")
    next_attempt_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.track)


class Roughness(models.Model):
    """A run's standard deviations, with its odometer brought into line with the runs before it.

    The worker derives it from the run's traces. It guides the plan, and judges nothing.
    """

    recording = models.OneToOneField(Recording, models.PROTECT, primary_key=True, related_name="+")
    shifts = models.JSONField()  # pairs: a distance by its odometer, and what is added there
    sections = models.JSONField()  # each: its start, its end, and the millimetres by channel

    def __str__(self) -> str:
        return str(self.recording)
