from django.db import models


class Safeguard(models.Model):
    """How a routine that protects the records last went. It is about this installation, so no
    backup holds it."""

    BACKUP, BACKUP_CHECK, CHECKPOINT, STORAGE = "backup", "backup_check", "checkpoint", "storage"

    name = models.CharField(primary_key=True, max_length=20)
    watched_since = models.DateTimeField()
    succeeded_at = models.DateTimeField(null=True)
    file_name = models.TextField(blank=True)  # of the last success
    problem = models.TextField(blank=True)  # in English; empty unless the last try failed
    mailed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
