"""Other services' work, and plans. Each story yields after a write, for the trains to be compared.

The model is told nothing of them, since none may change a train's readiness.
"""

from datetime import time, timedelta

from inspections.defects.seen_again import confirm_defect
from inspections.journal.models import Entry
from inspections.register.models import Asset
from tests.district import District, run_file, wide
from tests.night import Night
from tests.station import Hall
from track.warnings.ending import note_trains_passed


def on_the_track(world):
    district = District(world)
    yield "a track is laid out"
    district.sign(district.record(run_file(end=100, off=wide(50, 55))))
    yield "a recording finds a wide gauge"
    district.event("rail_change", "ПК 1 – ПК 2")
    yield "a rail is changed"
    first_trains = district.warn(term="first_trains", place="ПК 1 – ПК 2")
    yield "the first trains are warned"
    district.report_ready(2)
    yield "a section is reported ready"
    world.order(note_trains_passed, world.dispatcher, warning=first_trains)
    yield "they have passed"
    world.sign(district.cancel(district.warn(hours=2)), world.dispatcher)
    yield "a warning is cancelled"
    closure = district.closed()
    yield "the track is closed"
    world.sign(district.open(closure), district.roadmaster, world.dispatcher)
    yield "it is opened"


def in_the_night_window(world):
    district = District(world)
    night = Night(district)
    yield "a track is laid out"
    district.lay_rails({"place": "ПК 10 – ПК 11"})
    yield "its rails are entered"
    flaw = district.flaw("ПК 10+30").findings.get().defect
    yield "one has a flaw"
    world.do(confirm_defect, district.worker, defect=flaw)
    yield "a walker sees it again"
    late = {"ends": time(11)}  # the walk may be at any hour
    night.withdraw(night.ask("ПК 3 – ПК 4", **late))
    gang, train = night.ask("ПК 10 – ПК 11", **late), night.ask_for_train("ПК 12 – ПК 20", **late)
    yield "night work is requested"
    night.power_off()
    earth = night.earth()
    yield "power is off"
    for booking in (gang, train):
        night.go_in(booking)
    yield "a gang and a works train are in"
    replacement = district.replace_rail("ПК 10+25 – ПК 10+50")
    district.sign(list(Entry.objects.filter(sheet=replacement.sheet, pending__isnull=False)))
    yield "the rail is replaced"
    for booking in (gang, train):
        night.come_out(booking)
    night.unearth(earth)
    yield "all are out"
    district.warn(term="first_trains", place="ПК 10 – ПК 11")
    district.report_ready(
        *(n for n, state in enumerate(district.states()) if state == "unreported")
    )
    night.clear(with_shut_sections=True)
    night.power_on()
    yield "power is on"


def at_the_station(world):
    periods = world.metro.rulebook_origin["periods"]  # as the walk has left them
    world.adopt_rules("stop_causes: {overload: {one_restart: true}}", periods)
    hall = Hall(world)
    yield "a station gets its escalators"
    hall.check()
    yield "one is checked"
    hall.set_mode("up")
    yield "it runs up"
    stop = hall.stop()
    yield "it stops"
    hall.clear(stop, cause="overload", restart=True)
    yield "it is restarted"
    stop = hall.stop()
    yield "it stops again"
    hall.clear(stop)
    yield "the cause is removed"
    until = world.now + timedelta(hours=2)
    maintenance = hall.take_out(hall.first, hall.operator, hall.dispatcher, planned_until=until)
    yield "it is taken out for maintenance"
    hall.check()
    yield "it is checked"
    hall.put_back(maintenance, hall.operator, hall.dispatcher)
    yield "it is back in service"
    isolation = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    yield "a supply is isolated"
    ending = hall.put_back(isolation, hall.officer, sender=hall.mechanic)
    yield "it is restored by phone"
    world.sign(Entry.objects.get(kind="phoned_message", refers_to=ending), hall.mechanic)
    world.sign(hall.hand_over(), hall.relief)
    yield "the duty is handed over"


def at_the_planners_desk(world):
    train = Asset.objects.filter(kind="train", unit=world.units["north"]).first()
    car = Asset.objects.filter(parent=train).first()
    card = world.job_card("Drain the reservoirs", procedure="maintenance.to1")
    yield "a job card is entered"
    world.add_document(car)
    yield "a manual is added"
    order = world.raise_order("maintenance.to3", train, days_ahead=1, person=world.fitter)
    yield "work is ordered"
    month = order.day.replace(day=1)
    assert world.draft(month).state == "ready"
    yield "the month is drafted"
    proposal = world.propose_month(month)
    yield "the plan awaits the head"
    world.sign(proposal, world.chief)
    yield "it is approved"
    world.move(order, shift="day")
    yield "an order is moved"
    change = world.approve_month(month)
    yield "the change is agreed"
    world.sign(world.annul(change), world.deputy)
    yield "that is annulled"
    world.annul(card)
    yield "and so is the card"


STORIES = (on_the_track, at_the_station, at_the_planners_desk, in_the_night_window)
