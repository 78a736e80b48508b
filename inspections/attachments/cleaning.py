"""Tell what a file is by its content. A photo is drawn anew: upright, with no metadata."""

import threading

from django.utils.translation import gettext as _

from inspections.attachments.models import PDF, PHOTO
from inspections.attachments.redrawing import NotAPhoto, NotDecoded, TooManyPixels, redraw
from inspections.capped import TooCostly, call_capped
from inspections.rules.errors import InputError

MOST_MEGABYTES = 15
MOST_SECONDS = 20  # of processor time
# Or else each of a web process's threads could take a capped process's memory at once.
_one_at_a_time = threading.Lock()


def clean(content: bytes) -> tuple[bytes, str]:
    """What to store, and its media type."""
    if len(content) > MOST_MEGABYTES * 1024 * 1024:
        raise InputError.at("file", _("The file is larger than %(n)s MB.") % {"n": MOST_MEGABYTES})
    if content.startswith(b"%PDF-") and b"%%EOF" in content[-1024:]:
        return content, PDF
    try:
        with _one_at_a_time:
            return call_capped(redraw, content, seconds=MOST_SECONDS), PHOTO
    except TooManyPixels as error:
        message = _("The photo has more than %(n)s megapixels.") % {"n": error.args[0]}
    except (NotDecoded, TooCostly):
        message = _("The photo is damaged, or too large to be read. Send a smaller copy as JPEG.")
    except NotAPhoto:
        message = _("This is not a whole JPEG, PNG, WebP, HEIC or PDF file.")
    raise InputError.at("file", message)
