from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from inspections.journal.models import Entry
from inspections.register.models import Person, Unit
from inspections.register.models.base import Scope


class Import(models.Model):
    """A file on its way in. Nothing of it is in the records until it is applied."""

    SCOPE = Scope(unit="unit")

    class State(models.TextChoices):
        READING = "reading", _("Being read")
        MAPPING = "mapping", _("Awaiting its columns")
        CHECKING = "checking", _("Being checked")
        CHECKED = "checked", _("Checked, and not yet applied")
        APPLYING = "applying", _("Being applied")
        APPLIED = "applied", _("Applied")
        STOPPED = "stopped", _("Stopped part of the way")
        TAKING_BACK = "taking_back", _("Being taken back")
        TAKEN_BACK = "taken_back", _("Taken back")

    BUSY = (State.READING, State.CHECKING, State.APPLYING, State.TAKING_BACK)

    uuid = models.UUIDField(default=uuid4, unique=True)
    kind = models.CharField(max_length=20)
    variant = models.CharField(max_length=60, blank=True)  # a kind of asset, or a procedure
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    language = models.CharField(max_length=2)
    file_name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    uploaded_at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=State, default=State.READING, db_index=True)
    # What the person has said: the layout, date_order, decimal_mark, mode, and unused columns.
    options = models.JSONField(default=dict)
    columns = models.JSONField(default=dict)  # by key, the index of the column that holds it
    fixed = models.JSONField(default=dict)  # by key, the text that stands in for a column
    preview = models.JSONField(null=True)  # the header and first rows, as they were read
    summary = models.JSONField(null=True)
    problem = models.TextField(blank=True)  # of the whole file
    entry = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    # The ids of the `entries` and the register's `changes` that it made, and of the entries that
    # it `relied_on` in skipping a row. Not known for 0.1.0.
    effects = models.JSONField(default=dict)
    taken_back_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    taken_back_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # for taking it back

    refusal: Exception | None = None  # behind `problem`, in the process that met it

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.uuid])

    @property
    def folder(self) -> Path:
        return Path(settings.MEDIA_ROOT) / "imports" / str(self.uuid)

    @property
    def original(self) -> Path:
        return self.folder / "original"

    @property
    def bad_rows(self) -> Path:
        return self.folder / "bad-rows.jsonl"

    @property
    def weights_file(self) -> Path:
        """How much each asset's readings are to store. A hint from the check, for the parts."""
        return self.folder / "weights.part"

    @property
    def progress_file(self) -> Path:
        """Progress is kept in a file, since a column could not be read until the import commits."""
        return self.folder / "progress.part"

    @property
    def tries_file(self) -> Path:
        return self.folder / "tries.part"

    @property
    def progress(self) -> int:
        try:
            return int(self.progress_file.read_text())
        except (OSError, ValueError):
            return 0

    @property
    def is_busy(self) -> bool:
        return self.state in self.BUSY

    @property
    def can_be_applied(self) -> bool:
        return self.state == self.State.CHECKED and not (self.problem or self.summary["bad"])

    @property
    def entry_ids(self) -> list[int]:
        return list(self.effects.get("entries") or filter(None, [self.entry_id]))

    @property
    def can_be_taken_back(self) -> bool:
        has_effects = self.entry_ids or self.effects.get("changes")
        return self.state in (self.State.APPLIED, self.State.STOPPED) and bool(has_effects)
