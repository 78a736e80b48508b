"""Passports, positions, lines and rulebooks: who must agree, and what is judged again."""

from datetime import timedelta

from inspections.journal.models import Entry
from inspections.register.models import Change, Line
from inspections.rule_changes.proposals import propose_period
from tests.refusals import invalid, refused

THICKER = "procedures: {wheelset.measurement: {checks: {flange_thickness: {limits: [{min: 29}]}}}}"


def judged_again():
    return list(Entry.objects.filter(kind="rejudgement").order_by("id"))


def move_to_the_trip_valve(world):
    world.remove(world.wheelset)
    world.remove(world.wheelsets[0])
    world.fit(world.wheelset, world.car, 1)
    world.fit(world.wheelsets[0], world.car, 2)


def test_fitting_a_wheelset_under_the_trip_valve_judges_it_again_as_a_new_entry(world):
    first = world.sign(world.measure(uneven_wear_left_mm="0.6"))
    move_to_the_trip_valve(world)
    [again] = judged_again()
    assert (world.fresh(first).verdict, again.verdict, again.refers_to) == ("fit", "unfit", first)
    assert [defect.check_key for defect in world.open_defects()] == ["uneven_wear"]


def test_an_optional_reading_stays_the_latest_until_it_is_taken_again(world):
    world.sign(world.measure(uneven_wear_left_mm="0.6", uneven_wear_right_mm="0.6"))
    world.sign(world.measure(uneven_wear_right_mm="0.1"))
    move_to_the_trip_valve(world)
    assert [(d.check_key, d.side) for d in world.open_defects()] == [("uneven_wear", "left")]


def test_an_unsigned_newer_reading_does_not_hide_the_one_that_stands(world):
    world.sign(world.measure(uneven_wear_left_mm="0.6"))
    world.measure(uneven_wear_left_mm="0.1")
    move_to_the_trip_valve(world)
    assert world.causes() == ["defect"]


def test_nothing_is_written_when_no_limit_has_moved(world):
    world.sign(world.measure())
    move_to_the_trip_valve(world)
    assert judged_again() == []


def test_a_voided_typo_does_not_come_back(world):
    world.void(world.thin_flange(uneven_wear_left_mm="0.1"))
    move_to_the_trip_valve(world)
    assert (len(judged_again()), world.causes()) == (1, [])


def test_a_cab_signalling_fault_becomes_unfit_on_a_line_that_depends_on_it(world):
    world.sign(world.maintain("to1", "als_ars"))
    world.sign(world.maintain("to1"))
    assert world.causes() == []
    world.update(world.train, line=Line.objects.create(name="Blue", passport={"als_primary": True}))
    [defect] = world.open_defects()
    assert (defect.severity, world.causes()) == ("unfit", ["defect"])


def test_a_line_that_takes_up_cab_signalling_does_so_at_once_but_not_the_reverse(world):
    world.sign(world.maintain("to1", "als_ars"))
    world.change_passport(world.line, als_primary=True)
    assert world.causes() == ["defect"]
    assert world.change_passport(world.line, als_primary=False).signers == ["supervisor"]
    assert world.fresh(world.line).passport == {"als_primary": True}


def test_a_tighter_passport_applies_at_once_and_is_logged(world):
    world.sign(world.measure(back_to_back_loaded_mm="1438"))
    world.change_passport(world.wheelset, back_to_back_mm="1 441,0")
    assert world.causes() == ["defect"]
    change = Change.objects.filter(record="asset").latest("id")
    assert change.by == world.admin
    assert change.before == {"passport": {"back_to_back_mm": "1440"}}
    assert change.after == {"passport": {"back_to_back_mm": "1441.0"}}


def test_a_looser_passport_waits_for_a_second_person(world):
    for values in ({"back_to_back_mm": 1438}, {"back_to_back_mm": None}, {"vehicle": "car_type_d"}):
        entry = world.change_passport(world.wheelset, world.foreman, **values)
        assert world.fresh(world.wheelset).passport == {"back_to_back_mm": "1440"}
    with refused("own_work"):
        world.sign(entry, world.foreman)
    world.sign(entry, world.deputy)
    assert world.fresh(world.wheelset).passport["vehicle"] == "car_type_d"


def test_a_looser_limit_closes_no_defect(world):
    world.measure(tread_wear_left_mm="3.5", tread_wear_right_mm="3")
    world.sign(world.change_passport(world.car, vehicle="car_type_d"), world.foreman)
    assert (judged_again()[0].verdict, world.causes()) == ("fit", ["defect"])


def test_losing_a_value_that_a_limit_needs_makes_the_latest_readings_incomplete(world):
    world.sign(world.measure())
    world.sign(world.change_passport(world.car, vehicle=None), world.foreman)
    assert world.causes() == ["incomplete"]


def test_a_proposal_cannot_be_signed_once_the_passport_has_moved_on(world):
    proposal = world.change_passport(world.wheelset, back_to_back_mm=1438)
    world.change_passport(world.wheelset, back_to_back_mm=1442)
    with refused("changed"):
        world.sign(proposal, world.foreman)


def test_a_passport_takes_only_the_values_of_its_kind(world):
    with invalid("passport.trip_valve"):
        world.change_passport(world.wheelset, trip_valve=False)


def test_a_new_rulebook_applies_when_the_head_of_the_metro_signs_and_judges_again(world):
    first = world.sign(world.measure())
    proposal = world.propose_rules(THICKER)
    with refused("wrong_post"):
        world.sign(proposal, world.foreman)
    assert world.causes() == []
    world.sign(proposal, world.chief)
    [finding] = [result for result in judged_again()[0].judged if result.outcome]
    assert (finding.side, finding.document, finding.standing) == ("right", "ours", "operator")
    assert (world.causes(), world.fresh(first).verdict) == (["defect"], "fit")


def test_a_shorter_period_is_overdue_from_the_work_already_done(world, clock):
    world.adopt_rules("periods: {tr1: {every: {days: 1}}}")
    assert world.causes() == []
    clock.shift(timedelta(days=1))
    assert world.causes() == ["overdue"]


def test_a_mistake_in_a_proposed_rulebook_is_named_by_file_and_key(world):
    with invalid("text", "rulebook.yaml: periods.tr1.evry"):
        world.propose_rules("periods: {tr1: {evry: {days: 1}}}")


def test_a_proposal_made_against_an_older_rulebook_cannot_undo_a_newer_one(world):
    stale = world.propose_rules("periods: {tr1: {every: {days: 100}}}")
    world.adopt_rules(THICKER)
    with refused("changed"):
        world.sign(stale, world.chief)


def test_earlier_service_moves_a_deadline_only_when_a_second_person_signs(world):
    spare = world.add("wheelset", "used")
    work = ("wheelset.full_examination", "wheelset.measurement")
    entries = [world.earlier_service(spare, procedure) for procedure in work]
    assert world.causes(spare) == ["overdue"] * 3
    world.sign(entries, world.foreman)
    assert world.causes(spare) == []


def test_earlier_service_cannot_stand_in_for_work_since_the_records_began(world):
    world.run_far(4751)
    with invalid("done_at", "Record this work as an inspection"):
        world.earlier_service(world.train, "maintenance.to3", days_ago=0)


def test_moving_the_trip_valve_in_the_passport_waits_for_a_second_person(world):
    assert world.change_passport(world.car, trip_valve_axle="none").signers == ["supervisor"]
    assert world.measure(world.wheelsets[0], uneven_wear_left_mm="0.6").verdict == "unfit"


def test_a_defect_voided_off_the_trip_valve_comes_back_under_it(world):
    world.sign(world.measure(uneven_wear_left_mm="0.6"))
    move_to_the_trip_valve(world)
    world.remove(world.wheelset)
    world.void(world.open_defects()[0])
    world.fit(world.wheelset, world.car, 1)
    assert world.causes() == ["defect"]


def test_an_older_reading_is_judged_again_when_the_newer_one_is_annulled(world):
    world.sign(world.measure(uneven_wear_left_mm="0.6"))
    newer = world.sign(world.measure(uneven_wear_left_mm="0.1"))
    move_to_the_trip_valve(world)
    assert world.causes() == []
    world.annul(newer)
    assert world.causes() == ["defect"]


def test_several_periods_can_await_signature_side_by_side(world):
    proposals = [
        world.do(propose_period, world.admin, period=key, every={"days": days}, reason="Order")
        for key, days in (("tr1", "100"), ("tr2", "200"))
    ]
    for proposal in proposals:
        world.sign(proposal, world.chief)
    periods = world.metro.rulebook.periods
    assert (periods["tr1"].every.days, periods["tr2"].every.days) == (100, 200)
    assert str(world.metro.rulebook.title).startswith("Model Rules")


def test_a_kind_cannot_be_dropped_once_an_asset_of_it_exists(world):
    dropped = (
        "kinds: {sump: null}\nprocedures: {sump.inspection: null}\nperiods: {sump_inspection: null}"
    )
    proposal = world.propose_rules(dropped)
    world.add("sump", "1")
    with invalid("", "must keep it"):
        world.sign(proposal, world.chief)


def test_nobody_voids_what_their_own_reading_shows_when_it_is_judged_again(world):
    world.measure(by=world.foreman, uneven_wear_left_mm="0.6")
    world.swap(world.wheelset, world.wheelsets[0], world.deputy)
    [defect] = world.open_defects()
    with refused("own_work"):
        world.void(defect)
    world.void(defect, world.deputy)
