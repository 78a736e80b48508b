from typing import Any

from django.core.management.base import BaseCommand
from django.utils import timezone

from inspections.audit.checkpoints import public_key, write_checkpoint
from metro.management.base import require_metro


class Command(BaseCommand):
    help = "Sign the journals' heads now, and print the file's name and the public key."

    def handle(self, *args: Any, **options: Any) -> None:
        require_metro()
        self.stdout.write(f"{write_checkpoint(now=timezone.now())}\nPublic key: {public_key()}")
