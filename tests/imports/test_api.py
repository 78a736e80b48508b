from uuid import uuid4

from django.core.files.base import ContentFile

from inspections.imports.tasks import process_imports
from inspections.register.models import Station
from tests.importing import workbook


def test_a_program_uploads_maps_mends_and_applies(world, api):
    client = api(world.admin)

    def checked(text):
        body = {"id": uuid4(), "kind": "stations", "unit": world.units["north"].id}
        body["file"] = ContentFile(text.encode(), "stops.csv")
        made = client.post("/api/v1/imports/upload/", body, format="multipart").json()
        address = f"/api/v1/imports/{made['id']}/"
        process_imports()
        assert client.get(address).json()["preview"]["headings"] == ["stop", "route"]
        assert client.post(f"{address}columns/", {"columns": {"name": 7}}).status_code == 400
        client.post(f"{address}columns/", {"columns": {"name": 0, "line": 1}})
        process_imports()
        return address

    bad = checked("stop;route\nHill;Red\nPort;\n")
    assert client.post(f"{bad}apply/").status_code == 409
    [row] = workbook(client.get(f"{bad}bad-rows/"))
    assert (row["Row of the file"], row["stop"]) == (3, "Port")
    assert "This field is required." in row["What is wrong"]
    assert api(world.outsider).get(bad).status_code == 404

    good = checked("stop;route\nHill;Red\nPort;Red\n")
    assert api(world.chief).post(f"{good}apply/").status_code == 403
    client.post(f"{good}apply/")
    process_imports()
    assert (client.get(good).json()["state"], Station.objects.count()) == ("applied", 2)
