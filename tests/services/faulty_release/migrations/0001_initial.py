import os
import signal

from django.db import migrations


def go_wrong(apps, _editor):
    apps.get_model("register.Asset").objects.update(name="Spoilt")
    if os.environ["METRO_TEST_FAULT"] == "error":
        raise RuntimeError("a fault in a migration")
    if os.environ["METRO_TEST_FAULT"] == "kill":
        os.kill(os.getpid(), signal.SIGKILL)


class Migration(migrations.Migration):
    # So that the real ones have run before it.
    dependencies = [(app, "__latest__") for app in ("audit", "journal", "register", "track")]
    operations = [migrations.RunPython(go_wrong)]
