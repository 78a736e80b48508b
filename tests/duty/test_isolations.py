from uuid import uuid4

from inspections.audit.journals import verify_journals
from inspections.defects.faults import report_fault
from inspections.defects.models import Hold
from inspections.journal.models import Entry
from inspections.mail.models import Message
from inspections.readiness.holds import lift_hold
from tests.refusals import invalid, refused


def message_of(entry):
    return Entry.objects.get(kind="phoned_message", refers_to=entry)


def test_it_is_out_of_use_from_the_consent_to_the_last_signature(world, hall):
    outage = hall.take_out(hall.supply, hall.mechanic)
    assert world.causes(hall.supply) == []
    with refused("not_out"):
        hall.put_back(outage, hall.mechanic)
    with refused("out_of_use"):
        hall.take_out(hall.supply, hall.mechanic)
    world.sign(outage.entry, hall.officer)
    with refused("own_way_out"):
        world.order(lift_hold, world.chief, hold=outage.entry.hold, reason="Hurry")
    with invalid("test"):
        hall.put_back(outage, hall.mechanic, test="")
    ending = hall.put_back(outage, hall.mechanic)
    assert world.causes(hall.supply) == ["hold"]
    world.sign(ending, hall.officer)
    assert (world.causes(hall.supply), world.fresh(outage).state) == ([], "ended")
    assert [r.problem for r in verify_journals() if r.problem] == []


def test_a_refused_return_can_be_made_again_and_a_refused_request_holds_nothing(world, hall):
    world.sign(hall.take_out(hall.supply, hall.mechanic).entry, hall.officer, rejection="Trains")
    assert hall.open_items().outages == []
    outage = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    world.sign(hall.put_back(outage, hall.mechanic), hall.officer, rejection="A lamp is dark")
    assert world.causes(hall.supply) == ["hold"]
    hall.put_back(outage, hall.mechanic, hall.officer)
    assert world.causes(hall.supply) == []


def test_under_dispatcher_control_the_dispatcher_consents(world, hall):
    world.sign(world.change_passport(world.line, dispatcher_control=True), world.chief)
    outage = hall.take_out(hall.supply, hall.mechanic)
    with refused("wrong_post"):
        world.sign(outage.entry, hall.officer)
    world.sign(outage.entry, hall.dispatcher)
    assert world.causes(hall.supply) == ["hold"]


def test_an_unfit_fault_must_be_repaired_and_countersigned_before_the_return(world, hall):
    given = {"asset": hall.supply, "description": "Dead", "severity": "unfit"}
    defect = world.do(report_fault, hall.officer, **given).findings.get().defect
    outage = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    with refused("not_ready"):
        hall.put_back(outage, hall.mechanic)
    world.sign(world.repair(defect, by=hall.mechanic), hall.mechanic, hall.officer)
    hall.put_back(outage, hall.mechanic, hall.officer)
    assert hall.open_items().keys == []


def test_a_phoned_entry_counts_at_once_and_is_listed_until_its_sender_signs(world, hall):
    given = {"sender": hall.mechanic, "id": uuid4()}
    outage = hall.take_out(hall.supply, hall.officer, **given)
    assert hall.take_out(hall.supply, hall.officer, **given) == outage
    assert world.causes(hall.supply) == ["hold"]
    ending = hall.put_back(outage, hall.officer, sender=hall.mechanic)
    assert (world.causes(hall.supply), ending.author) == ([], hall.mechanic)
    assert hall.open_items().messages == [message_of(outage.entry), message_of(ending)]
    with refused("wrong_person"):
        world.sign(message_of(ending), world.hire("other", "electromechanic", "plant"))
    world.sign(hall.open_items().messages, hall.mechanic)
    assert hall.open_items().messages == []
    assert [r.problem for r in verify_journals() if r.problem] == []


def test_a_return_that_its_sender_denies_is_undone(world, hall):
    outage = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    ending = hall.put_back(outage, hall.officer, sender=hall.mechanic)
    world.sign(message_of(ending), hall.mechanic, rejection="I did not call")
    assert (world.causes(hall.supply), world.fresh(outage).state) == (["hold"], "out_of_use")


def test_only_an_officer_takes_a_message_and_only_from_someone_who_could_sign(world, hall):
    with refused("wrong_post"):
        hall.take_out(hall.supply, world.chief, sender=hall.mechanic)
    for sender in (hall.officer, hall.relief, world.fitter):
        with invalid("sender"):
            hall.take_out(hall.supply, hall.officer, sender=sender)
    hall.mechanic.certificates.all().delete()
    with invalid("sender", "certificate"):
        hall.take_out(hall.supply, hall.officer, sender=hall.mechanic)


def test_verify_misses_the_hold_of_an_isolation(hall):
    hall.take_out(hall.supply, hall.mechanic, hall.officer)
    Hold.objects.all().delete()
    assert [r.problem for r in verify_journals() if r.problem] == ["entry 1 has lost its hold"]


def test_a_denied_return_and_a_later_isolation_each_have_their_way_out(world, hall):
    first = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    phoned = hall.put_back(first, hall.officer, sender=hall.mechanic)
    second = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    world.sign(message_of(phoned), hall.mechanic, rejection="I did not call")
    hall.put_back(first, hall.mechanic, hall.officer)
    assert world.causes(hall.supply) == ["hold"]
    hall.put_back(second, hall.mechanic, hall.officer)
    assert world.causes(hall.supply) == []


def test_a_leavers_message_and_scrapped_equipment_leave_the_open_items(world, hall):
    outage = hall.take_out(hall.supply, hall.officer, sender=hall.mechanic)
    world.annul(message_of(outage.entry), world.chief)
    assert (hall.open_items().messages, world.causes(hall.supply)) == ([], ["hold"])
    world.scrap(hall.supply, world.chief, world.hire("second", "foreman", "plant"))
    assert hall.open_items().keys == []


def test_t11_a_denied_return_is_struck_out_and_those_who_relied_on_it_are_told(world, hall, page):
    outage = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    ending = hall.put_back(outage, hall.officer, sender=hall.mechanic)
    world.sign(message_of(ending), hall.mechanic, rejection="I did not call")
    assert world.fresh(ending).state == "rejected"
    assert "I did not call" in page(hall.officer).get(ending.get_absolute_url()).text
    told = {each.person for each in Message.objects.all() if "I did not call" in each.text}
    assert told >= {hall.officer, hall.relief, hall.dispatcher}
    assert [r.problem for r in verify_journals() if r.problem] == []
