"""The metro's web application, as it is without the packages that only tests need."""

import sys

# DRF imports these wherever it finds them.
sys.modules.update(requests=None, pygments=None)

from metro.wsgi import application  # noqa: E402, F401
