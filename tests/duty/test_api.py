from uuid import uuid4

from tests.station import SOUND
from tests.world import PASSWORD


def post(client, address, signed=True, **given):
    given |= {"id": uuid4()} | ({"secret": PASSWORD} if signed else {})
    reply = client.post(f"/api/v1/{address}/", given)
    assert reply.status_code == 201, reply.json()
    return reply.json()


def sign(client, entry):
    seen = [{"id": entry["id"], "hash": entry["hash"]}]
    assert (
        client.post("/api/v1/signatures/", {"entries": seen, "secret": PASSWORD}).status_code == 201
    )


def test_an_escalators_day(world, hall, api):
    operator, dispatcher, here = (
        api(hall.operator),
        api(hall.dispatcher),
        f"escalators/{hall.first.id}",
    )

    def state():
        return dispatcher.get(f"/api/v1/escalators/?station={hall.station.id}").json()["results"][
            -1
        ]["state"]

    def check():
        given = {"asset": hall.first.id, "procedure": "escalator.prestart", "readings": SOUND}
        sign(operator, post(operator, "entries", signed=False, **given))

    check()
    assert state() == "ready"
    stop = post(dispatcher, f"{here}/stop", signed=False)
    assert state() == "stopped"
    post(operator, f"stops/{stop['id']}/clear", cause="interlock", remedy="Reset")
    asked = post(operator, f"assets/{hall.first.id}/outage", reason="Greasing")
    sign(dispatcher, asked)
    assert state() == "in_repair"
    check()
    sign(dispatcher, post(operator, f"outages/{asked['id']}/end", work_done="Greased"))
    assert state() == "ready"
    assert post(operator, f"{here}/hours", signed=False, hours="19,5")["details"]["km"] == "52.65"
    assert len(operator.get(f"/api/v1/{here}/brakes/").json()[0]["points"]) == 2
    report = operator.get(
        "/api/v1/escalators/availability/?since=2026-05-01&until=2026-05-31"
    ).json()
    assert [(row["cause"], row["count"]) for row in report["causes"]] == [("interlock", 1)]
    backwards = operator.get("/api/v1/escalators/availability/?since=2026-05-02&until=2026-05-01")
    assert backwards.json()["error"]["fields"][0]["field"] == "until"
    assert api(world.fitter).get(f"/api/v1/{here}/").status_code == 404


def test_a_shift_at_a_station(world, hall, api):
    officer, here = api(hall.officer), f"stations/{hall.station.id}"
    post(officer, f"assets/{hall.supply.id}/outage", reason="Smoke", sender=hall.mechanic.id)
    items = officer.get(f"/api/v1/{here}/open/").json()
    assert ([o["state"] for o in items["outages"]], len(items["messages"])) == (["out_of_use"], 1)
    assert len(officer.get("/api/v1/outages/?open=true").json()["results"]) == 1
    sign(
        api(hall.relief),
        post(officer, f"{here}/handover", relief=hall.relief.id, seen=items["fingerprint"]),
    )
    kinds = [entry["kind"] for entry in officer.get(f"/api/v1/{here}/journal/").json()["results"]]
    assert kinds == ["handover", "phoned_message", "isolation"]
    assert (
        post(officer, f"{here}/print", signed=False, since="2026-05-12", until="2026-05-12")[
            "state"
        ]
        == "waiting"
    )
    assert api(world.fitter).get(f"/api/v1/{here}/open/").json()["outages"] == []
