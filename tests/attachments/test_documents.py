from tests.audit.forging import verify
from tests.refusals import refused


def names(api, person, asset):
    return [
        each["name"] for each in api(person).get(f"/api/v1/assets/{asset.id}/documents/").json()
    ]


def test_a_types_manual_shows_on_every_asset_of_the_type_in_any_depot(world, api):
    ours, other = world.add_car("7", type="81-717"), world.add_car("8", type="81-714")
    theirs = world.add_car("9", "south", type="81-717")
    manual = world.add_document(ours, "Doors", for_type=True)
    own = world.add_document(ours, "Its own repair sketch")

    assert names(api, world.fitter, ours) == ["Doors", "Its own repair sketch"]
    assert (names(api, world.fitter, other), names(api, world.outsider, theirs)) == ([], ["Doors"])
    replies = (
        api(world.outsider).get(f"/api/v1/assets/{theirs.id}/documents/{e.uuid}/")
        for e in (manual, own)
    )
    assert [reply.status_code for reply in replies] == [200, 404]
    assert verify() == []


def test_annulling_one_withdraws_it_and_a_fitter_adds_none(world, api):
    world.annul(world.add_document(), world.deputy)
    assert names(api, world.fitter, world.car) == []
    with refused("forbidden"):
        world.add_document(by=world.fitter)
