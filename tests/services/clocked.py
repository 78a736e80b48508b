"""Settings for real processes whose clock a test moves, through the file that it names."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.utils import timezone

from metro.settings import *  # noqa: F403

OFFSET = Path(os.environ["METRO_TEST_CLOCK"])
timezone.now = lambda: datetime.now(UTC) + timedelta(seconds=float(OFFSET.read_text()))
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
