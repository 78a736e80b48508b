import os
import secrets
from typing import Any

from django.conf import settings
from django.core.management.commands import check


class Command(check.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        # The settings can be checked before `metro init`, which makes a key like this one.
        if not settings.SECRET_KEY_FILE.exists() and not os.environ.get("METRO_SECRET_KEY"):
            settings.SECRET_KEY = secrets.token_urlsafe(50)
        super().handle(*args, **options)
