import io
from uuid import uuid4

from django.core.files.base import ContentFile
from PIL import ExifTags, Image

from inspections.attachments.attaching import attach_file

Turn = Image.Transpose
# By EXIF orientation: how a camera's stored pixels lie, for a picture that is shown upright.
STORED = {2: Turn.FLIP_LEFT_RIGHT, 3: Turn.ROTATE_180, 4: Turn.FLIP_TOP_BOTTOM, 5: Turn.TRANSPOSE}
STORED |= {6: Turn.ROTATE_90, 7: Turn.TRANSVERSE, 8: Turn.ROTATE_270}


def picture(orientation=1, size=(120, 80), form="JPEG", shade=0):
    """Wider than tall, red in its top left quarter, and with a place in its metadata."""
    image = Image.new("RGB", size, (0, shade, 255))
    image.paste("red", (0, 0, size[0] // 2, size[1] // 2))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (50.0, 27.0, 0.0)}
    image = image.transpose(STORED[orientation]) if orientation in STORED else image
    image.save(stream := io.BytesIO(), form, exif=exif)
    return stream.getvalue()


def is_upright(image):
    corners = [(x, y) for y in (3, image.height - 4) for x in (3, image.width - 4)]
    reds = [image.convert("RGB").getpixel(corner)[0] > 200 for corner in corners]
    return image.width > image.height and reds == [True, False, False, False]


def attach(world, content, name="photo.jpg", by=None, **given):
    given.setdefault("id", uuid4())
    file = ContentFile(content, name)
    return attach_file(file=file, author=by or world.fitter, now=world.now, **given)
