from inspections.database.word_index import BLOCK
from inspections.register.models import Asset
from metro.search.page import ROWS


def test_nothing_of_another_depot_is_found(world, search):
    world.change_passport(world.car, type="81-717")
    world.fit_component("004512")
    act = world.sign(world.measure()).acts.get()
    defect, remark = world.thin_flange(remark="После юза"), world.remark(topic="doors")
    order = world.raise_order("maintenance.to2", note="Колодки")
    typed = ["1", "101", "вагон 101", "81-717", "4512", "обмер", "акт обмера", str(act.uuid)]
    typed += ["гребни", "юза", f"дефект {defect.id}", "двери", "sticks", "двери 101", "колодка"]
    typed += [f"наряд {order.id}", "ТО-2", f"замечание {remark.entry.number}"]
    assert [each for each in typed if not search(each).links] == []
    assert [each for each in typed if search(each, world.outsider).links] == []
    assert "Nothing was found." in search("101", world.outsider).text


def test_another_depots_hits_do_not_crowd_out_ones_own(world, search):
    car = world.add("car", "7000", "south")
    remark = world.remark(car, world.outsider, unsafe=True)
    defect = remark.entry.findings.get().defect
    order = world.raise_order(defect=defect, by=world.outsider)
    for n in range(ROWS + 1):
        world.add("car", f"7{n}")
        world.raise_order(defect=world.remark(unsafe=True).entry.findings.get().defect)
    found = search("doors", world.outsider)
    assert found.links == [each.get_absolute_url() for each in (defect, remark, order)]
    assert "Show more" not in found.text
    assert car in search("вагон 7", world.outsider)


def test_a_cars_remarks_follow_it_to_its_new_depot(world, search):
    # Far from the ids of either depot's other assets.
    far = {"id": Asset.objects.latest("id").id + 9 * BLOCK, "unit": world.units["north"]}
    car = Asset.objects.create(kind="car", number="900", **far)
    remark = world.remark(car)
    assert remark in search("doors")
    world.update(car, unit=world.units["south"])
    assert (remark in search("doors"), remark in search("doors", world.outsider)) == (False, True)


def test_a_post_that_reaches_across_units_finds_what_it_reaches(world, search):
    remark = world.remark()
    spare = world.add("car", "900")  # in no train, so beyond the dispatcher's reach
    aside = world.remark(spare)
    assert search("doors", world.dispatcher).among(remark, aside) == [remark]
    assert search("doors", world.auditor).among(remark, aside) == [aside, remark]
    assert world.car in search("вагон 101", world.dispatcher)
