from metro.settings import *  # noqa: F403
from metro.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.services.faulty_release"]
