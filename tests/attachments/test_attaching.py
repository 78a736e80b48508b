import io
from uuid import uuid4

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from PIL import Image
from pypdf import PdfReader

from inspections.acts.rendering import act_html, render_pdf
from inspections.attachments.models import Attachment, path_of, stored_content
from inspections.errors import Refused
from inspections.journal.models import Event
from inspections.rules.errors import InputError
from tests.photos import attach, is_upright, picture
from tests.servers import ROOT


def stored(attachment):
    return Image.open(io.BytesIO(stored_content(attachment.sha256)))


def test_any_orientation_is_upright_on_the_page_and_in_the_act_with_no_location(world, page):
    entry, client = world.measure(), page(world.foreman)
    for orientation in range(1, 9):
        file = attach(world, picture(orientation, shade=10 * orientation), entry=entry)
        served = Image.open(io.BytesIO(client.get(file.get_absolute_url()).content))
        assert (is_upright(served), dict(served.getexif())) == (True, {}), orientation
    assert client.get(entry.get_absolute_url()).text.count('<img src="/attachments/') == 8
    pdf = PdfReader(io.BytesIO(render_pdf(act_html(world.sign(entry).acts.get()))))
    printed = {image.data: image.image for sheet in pdf.pages for image in sheet.images}
    assert [is_upright(image) for image in printed.values()] == [True] * 8


def test_heic_becomes_an_upright_jpeg(world):
    heic = (ROOT / "tests/data/turned.heic").read_bytes()
    file = attach(world, heic, "IMG_1.HEIC", entry=world.measure())
    image = stored(file)
    assert (file.name, image.format, image.size) == ("IMG_1.jpg", "JPEG", (64, 128))
    assert (image.getpixel((60, 5))[0] > 200, dict(image.getexif())) == (True, {})


def test_a_large_photo_is_made_smaller(world):
    file = attach(world, picture(size=(4000, 3000), form="PNG"), entry=world.measure())
    assert stored(file).size == (1600, 1200)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg onload='alert(1)'/>", "not a whole"),
        (picture(size=(600, 400))[:2000], "not a whole"),
        (b"%PDF-1.7 cut short", "not a whole"),
        (b"\xff" * (15 * 1024 * 1024 + 1), "larger than 15 MB"),
    ],
    ids=["svg", "cut photo", "cut pdf", "large"],
)
def test_a_file_is_refused_by_its_content_and_the_entry_is_kept(world, content, cause):
    entry = world.measure()
    with pytest.raises(InputError, match=cause):
        attach(world, content, "photo.jpg", entry=entry)
    assert (world.fresh(entry).state, Attachment.objects.count()) == ("awaiting", 0)


def test_a_small_file_of_very_many_pixels_is_refused(world):
    Image.new("1", (9000, 8000)).save(stream := io.BytesIO(), "PNG")
    with pytest.raises(InputError, match="51 megapixels"):
        attach(world, stream.getvalue(), entry=world.measure())


def test_a_retry_gives_the_first_and_another_file_under_its_id_is_a_conflict(world):
    given = {"id": uuid4(), "entry": world.measure()}
    assert attach(world, picture(), **given) == attach(world, picture(), **given)
    with pytest.raises(Refused, match="Another file"):
        attach(world, picture(3), **given)


def test_the_chain_covers_a_photo_and_a_swapped_one_is_found_and_not_served(world, page, capsys):
    file = attach(world, picture(shade=99), defect=world.thin_flange())
    assert file.sha256 in Event.objects.get(kind="attachment").text
    call_command("verify")
    path_of(file.sha256).write_bytes(picture())
    with pytest.raises(CommandError):
        call_command("verify")
    assert f"attachment {file.uuid}" in capsys.readouterr().out
    assert page(world.foreman).get(file.get_absolute_url()).status_code == 409


def test_files_are_added_and_served_only_within_scope(world, api, page):
    defect = world.thin_flange()

    def post(person):
        body = {
            "id": uuid4(),
            "defect": defect.id,
            "file": ContentFile(b"%PDF-1.4\n%%EOF", "a.html"),
        }
        return api(person).post("/api/v1/attachments/", body, format="multipart")

    assert [post(who).status_code for who in (world.outsider, world.auditor)] == [400, 403]
    address = f"/api/v1/attachments/{post(world.fitter).json()['id']}/file/"
    assert api(world.auditor).get(address)["Content-Disposition"] == 'attachment; filename="a.pdf"'
    assert api(world.outsider).get(address).status_code == 404
    assert api(world.outsider).get("/api/v1/attachments/").json()["results"] == []
    assert "a.pdf" in page(world.foreman).get(defect.get_absolute_url()).text


def test_a_fault_of_the_disk_is_not_taken_for_a_fault_of_the_photo(world, api, settings, tmp_path):
    """A phone stops sending what is refused."""
    entry, client = world.measure(), api(world.fitter)
    client.raise_request_exception = False
    body = {"id": uuid4(), "entry": entry.uuid}

    def post():
        file = ContentFile(picture(), "a.jpg")
        return client.post("/api/v1/attachments/", body | {"file": file}, format="multipart")

    settings.MEDIA_ROOT = tmp_path / "files"
    settings.MEDIA_ROOT.touch()  # so that no folder can be made there
    assert (post().status_code >= 500, Attachment.objects.count()) == (True, 0)
    settings.MEDIA_ROOT.unlink()
    assert post().status_code == 201
