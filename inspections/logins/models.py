from django.db import models


class Attempts(models.Model):
    """The tries at one kind of secret since `since`: for a login, from an address, or both."""

    secret = models.CharField(max_length=20)
    login = models.CharField(max_length=150, blank=True)
    address = models.CharField(max_length=60, blank=True)
    count = models.PositiveIntegerField(default=0)
    since = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["login", "secret", "address"], name="one_count")
        ]

    def __str__(self) -> str:
        return f"{self.secret}: {self.count}"
