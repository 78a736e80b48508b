"""SQLite in a scratch folder, or the PostgreSQL that METRO_TEST_DATABASE_URL names."""

import atexit
import os
import shutil
import tempfile

# Whatever metro the developer's shell points at, tests must not touch it.
for name in ("REDIS_URL", "EMAIL_URL", "METRO_URL", "METRO_OIDC_ISSUER"):
    os.environ.pop(name, None)
os.environ["DATABASE_URL"] = os.environ.get("METRO_TEST_DATABASE_URL", "")
os.environ["METRO_DATA_DIR"] = scratch = tempfile.mkdtemp(prefix="metro-tests-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)

from inspections.keys import make_key  # noqa: E402
from metro.settings import *  # noqa: E402, F403
from metro.settings import CHECKPOINT_KEY, DATABASES, SECRET_KEY_FILE  # noqa: E402

# Some tests set up no metro, and some do so in another folder.
make_key(SECRET_KEY_FILE)
make_key(CHECKPOINT_KEY)

if not os.environ["DATABASE_URL"]:
    # A file, as in use: threads cannot share a database in memory.
    DATABASES["default"]["TEST"] = {"NAME": f"{scratch}/test.sqlite3"}
WHITENOISE_AUTOREFRESH = True  # or each test client would first list every static file
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
