"""Draw a photo anew: small, upright, with no metadata. This runs in a capped process.

Pillow is imported within the functions, since a web process only names them.
"""

import io
from collections.abc import Callable
from math import ceil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image as Picture

LONGEST_SIDE = 1600
# A JPEG is decoded at a fraction of its size. The others take 4 bytes a pixel, and WebP 16.
MOST_MEGAPIXELS = {"JPEG": 64, "HEIC": 51, "PNG": 51, "WEBP": 13}
STRIP_PIXELS = 500_000

Size = tuple[int, int]
Strips = Callable[[int, int], "Picture"]  # gives the rows from a top to a bottom


class NotAPhoto(Exception):
    pass


class NotDecoded(Exception):
    """Damaged or too large. A decoder that is denied memory says only that it failed."""


class TooManyPixels(Exception):
    """Its argument is the most megapixels for a photo of this kind."""


def redraw(content: bytes) -> bytes:
    import pi_heif
    from PIL import ExifTags, Image, ImageOps

    # A WebP's memory is claimed as it is opened, before its size is known.
    may_lack_memory = content[8:12] == b"WEBP"
    try:
        if pi_heif.is_supported(content):
            pi_heif.options.DECODE_THREADS = 0  # their stacks would count against the cap
            heif = pi_heif.open_heif(io.BytesIO(content), remove_stride=False)
            may_lack_memory = _is_large(heif.size, "HEIC")
            # Read in place, since Pillow's copy would double it. It is upright already.
            pixels, mode, stride = heif.data, heif.mode, heif.stride
            small = _reduced(
                heif.size,
                lambda top, bottom: Image.frombytes(
                    mode, (heif.size[0], bottom - top), pixels[top * stride :], "raw", mode, stride
                ),
            )
        else:
            photo = Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP"))
            # A phone's JPEG with a second picture in it is called MPO.
            may_lack_memory = _is_large(photo.size, str(photo.format).replace("MPO", "JPEG"))
            if (scale := max(photo.size) // LONGEST_SIDE) > 1:
                photo.draft(None, (max(photo.width // scale, 1), max(photo.height // scale, 1)))
            small = _reduced(photo.size, lambda top, end: photo.crop((0, top, photo.width, end)))
            turn = ExifTags.Base.Orientation
            small.getexif()[turn] = photo.getexif().get(turn, 1)
    except Image.DecompressionBombError:
        raise TooManyPixels(max(MOST_MEGAPIXELS.values())) from None
    except (TooManyPixels, MemoryError):
        raise
    except Exception:  # each decoder has errors of its own
        raise (NotDecoded if may_lack_memory else NotAPhoto) from None
    small.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    ImageOps.exif_transpose(small).save(stored := io.BytesIO(), "JPEG", quality=85)
    return stored.getvalue()


def _is_large(size: Size, kind: str) -> bool:
    """True if it may not fit in memory. Raise if it is over the limit for its kind."""
    megapixels = size[0] * size[1] / 10**6
    if megapixels > MOST_MEGAPIXELS[kind]:
        raise TooManyPixels(MOST_MEGAPIXELS[kind])
    return megapixels > min(MOST_MEGAPIXELS.values())


def _reduced(size: Size, strips: Strips) -> "Picture":
    """On white, and under twice the final size. No second copy is ever held at full size."""
    from PIL import Image

    (width, height), factor = size, max(max(size) // LONGEST_SIDE, 1)
    small = Image.new("RGB", (ceil(width / factor), ceil(height / factor)), "white")
    step = factor * max(STRIP_PIXELS // (width * factor), 1)
    for top in range(0, height, step):
        strip = strips(top, min(top + step, height)).convert("RGBA").reduce(factor)
        small.paste(strip, (0, top // factor), mask=strip)
    return small
