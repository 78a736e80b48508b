from django.db import models

from inspections.register.models import Person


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


class DirectoryAccount(models.Model):
    """The account in the directory that has been accepted as this person's."""

    person = models.OneToOneField(Person, models.PROTECT, related_name="directory_account")
    issuer = models.TextField()
    subject = models.TextField()  # unlike a login, it is never given to anyone else
    # Of the person's password hash at that time. So a new password, or leaving, ends the link.
    password_digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.subject
