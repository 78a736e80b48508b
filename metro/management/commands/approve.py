from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from inspections.approvals.entries import RegisterChangeEntry, units_with_a_signer
from inspections.errors import Refused
from inspections.journal.labels import subject_of
from inspections.journal.models import Entry, Pending
from inspections.journal.transaction import writing
from inspections.register.access import access_of
from metro.management.base import require_metro


class Command(BaseCommand):
    help = (
        "Let a change to the register through when no supervisor is left who could sign it. "
        "With no id, list those that wait."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", nargs="?")

    def handle(self, *args: Any, id: str | None, **options: Any) -> None:
        require_metro()
        rows = Entry.objects.filter(kind=RegisterChangeEntry.key, pending__isnull=False)
        waiting, now = {str(entry.uuid): entry for entry in rows.order_by("id")}, timezone.now()
        if id is None:
            for key, each in waiting.items():
                self.stdout.write(f"{key}  {subject_of(each)}")
            return
        if (entry := waiting.get(id)) is None:
            raise CommandError("No such change awaits a signature.", returncode=2)
        unit, barred = entry.journal.unit, entry.typed_details.barred
        if signer_of := next(units_with_a_signer(unit, access_of(entry.author, now), barred), None):
            raise CommandError(
                f"A supervisor of {signer_of} can sign it. If they cannot see it, make it again."
            )
        try:
            with writing(by=entry.author, now=now, everything=True) as tx:
                Pending.objects.filter(entry=entry).delete()
                RegisterChangeEntry(entry).apply(tx)
        except Refused as refused:
            raise CommandError(refused.message) from None
        self.stdout.write(f"{subject_of(entry)}: done, with no second signature.")
