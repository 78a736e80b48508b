"""Tell what a file is by its content. A photo is drawn anew: upright, with no metadata."""

import io

from django.utils.translation import gettext as _

from inspections.attachments.models import PDF, PHOTO
from inspections.rules.errors import InputError

MOST_MEGABYTES = 15
MOST_MEGAPIXELS = 64
LONGEST_SIDE = 1600
FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")


def clean(content: bytes) -> tuple[bytes, str]:
    """What to store, and its media type."""
    if len(content) > MOST_MEGABYTES * 1024 * 1024:
        raise InputError.at("file", _("The file is larger than %(n)s MB.") % {"n": MOST_MEGABYTES})
    if content.startswith(b"%PDF-") and b"%%EOF" in content[-1024:]:
        return content, PDF
    return _redrawn(content), PHOTO


def _redrawn(content: bytes) -> bytes:
    import pi_heif  # with Pillow: large, and seldom needed
    from PIL import Image, ImageOps

    pi_heif.register_heif_opener()
    too_large = _("The photo has more than %(n)s megapixels.") % {"n": MOST_MEGAPIXELS}
    try:
        photo = Image.open(io.BytesIO(content), formats=FORMATS)
        if photo.width * photo.height > MOST_MEGAPIXELS * 10**6:
            raise Image.DecompressionBombError
        photo.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        upright = ImageOps.exif_transpose(photo).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError.at("file", too_large) from None
    except Exception:  # each decoder has errors of its own
        message = _("This is not a whole JPEG, PNG, WebP, HEIC or PDF file.")
        raise InputError.at("file", message) from None
    plain = Image.new("RGB", upright.size, "white")
    plain.paste(upright, mask=upright)
    plain.save(stored := io.BytesIO(), "JPEG", quality=85)
    return stored.getvalue()
