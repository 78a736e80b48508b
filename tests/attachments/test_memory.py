"""The largest photos, four at once, in a process that has loaded all that a web process does."""

import io
import json
import shutil

import pytest
from PIL import Image

from tests.capped import MOST_MEGABYTES, run_capped
from tests.photos import is_upright, picture
from tests.servers import ROOT

pytestmark = pytest.mark.process
WEB_PROCESS = """
import json, os, subprocess, sys, time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import metro.wsgi
from inspections.attachments.cleaning import clean
from inspections.rules.errors import InputError

def take(path):
    try:
        path.write_bytes(clean(path.read_bytes())[0])
    except InputError as error:
        return str(error)

def children():
    listing = subprocess.run(["ps", "-A", "-o", "ppid="], capture_output=True, text=True)
    return listing.stdout.split().count(str(os.getpid())) - 1

with ThreadPoolExecutor(4) as threads:
    taken, most = [threads.submit(take, Path(path)) for path in sys.argv[1:]], 0
    while not all(each.done() for each in taken):
        most = max(most, children())
        time.sleep(0.2)
print(json.dumps([[each.result() for each in taken], most]))
"""
PHONE = (8160, 6144)  # 50 megapixels


def refusals(folder, *files):
    """Each file that is taken is replaced by what would be stored."""
    done, peak = run_capped(WEB_PROCESS, *files, METRO_DATA_DIR=str(folder / "data"))
    assert done.returncode == 0, done.stderr
    reasons, decoders_at_once = json.loads(done.stdout)
    assert peak < MOST_MEGABYTES
    assert decoders_at_once <= 1
    return reasons


def test_the_largest_photo_of_each_kind_is_taken(tmp_path):
    files = [tmp_path / name for name in ("heic", "jpeg", "png", "webp")]
    shutil.copy(ROOT / "tests/data/50-megapixels.heic", files[0])  # in tiles, and turned
    files[1].write_bytes(picture(6, (9216, 6912)))
    files[2].write_bytes(picture(3, PHONE, "PNG"))
    files[3].write_bytes(picture(8, (4160, 3120), "WEBP"))
    assert refusals(tmp_path, *files) == [None] * 4
    for image in map(Image.open, files):
        with image:
            assert (image.width, is_upright(image)) == (1600, True)


def test_small_files_that_would_unpack_too_far_are_refused(tmp_path):
    def saved(image, form, **options):
        image.save(stream := io.BytesIO(), form, **options)
        return stream.getvalue()

    contents = [
        saved(Image.new("RGBA", (8000, 8000)), "PNG", compress_level=1),
        saved(Image.new("RGB", (5000, 4000)), "WEBP", method=0),
        # Unlike a plain JPEG, it is held whole while it is decoded.
        saved(Image.new("RGB", PHONE), "JPEG", progressive=True, subsampling=0),
        saved(Image.new("1", (50_000_000, 1)), "PNG"),
    ]
    files = [tmp_path / str(number) for number in range(4)]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content)
    causes = ["51 megapixels", "13 megapixels", "too large to be read", "too large to be read"]
    for cause, reason in zip(causes, refusals(tmp_path, *files), strict=True):
        assert cause in reason
