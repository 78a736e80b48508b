from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse

from inspections.database.append_only import AppendOnly
from inspections.defects.models import Defect
from inspections.files import unaltered_bytes
from inspections.journal.models import Entry
from inspections.register.models import Person
from inspections.register.models.base import Scope

PHOTO, PDF = "image/jpeg", "application/pdf"


def path_of(sha256: str) -> Path:
    return Path(settings.MEDIA_ROOT) / "attachments" / sha256[:2] / sha256


def stored_content(sha256: str) -> bytes | None:
    return unaltered_bytes(path_of(sha256), sha256)


class Attachment(AppendOnly):
    SCOPE = Scope(asset="entry__asset", unit="entry__journal__unit")

    uuid = models.UUIDField(unique=True)
    # One that was added to a defect is chained under the entry that found it.
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="attachments")
    defect = models.ForeignKey(Defect, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=200)
    media_type = models.CharField(max_length=40)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    sent_sha256 = models.CharField(max_length=64)  # before cleaning, to tell a retry
    author = models.ForeignKey(Person, models.PROTECT, related_name="+")
    author_name = models.CharField(max_length=200)
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.uuid])

    @property
    def is_photo(self) -> bool:
        return self.media_type == PHOTO
