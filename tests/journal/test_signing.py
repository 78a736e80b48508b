from datetime import date, timedelta

from inspections.approvals.posts import save_appointment, save_certificate
from inspections.journal.signatures import sign_entries
from inspections.logins.credentials import change_credentials, confirm
from tests.refusals import invalid, refused
from tests.world import PASSWORD


def test_signers_sign_in_order_and_each_signature_states_its_meaning(world):
    entry = world.maintain("to2")
    with refused("wrong_post"):
        world.sign(entry, world.foreman)
    world.sign(entry, world.fitter, world.als, world.foreman)
    signed = world.fresh(entry)
    assert [s.meaning for s in signed.signatures.all()] == ["performed", "checked", "approved"]
    assert signed.state == "signed"


def test_the_cab_signalling_signer_is_needed_only_where_it_is_fitted(world):
    world.sign(world.change_passport(world.car, als_fitted=False), world.foreman)
    assert world.maintain("to2").signers == ["inspecting_fitter", "depot_foreman"]
    world.sign(world.change_passport(world.car, als_fitted=None), world.foreman)
    assert "als_responsible" in world.maintain("to2").signers


def test_a_signature_takes_the_password_or_the_pin(world):
    with invalid("secret"):
        confirm(world.fitter, "wrong")
    with invalid("secret"):
        confirm(world.fitter, "")
    change_credentials(person=world.fitter, current_password=PASSWORD, pin="246810")
    assert confirm(world.fitter, "246810") == confirm(world.fitter, PASSWORD)
    with invalid("secret"):
        confirm(world.fitter, "246811")


def test_a_signature_binds_to_what_the_signer_saw(world):
    entry, other = world.measure(), world.measure()
    with refused("changed"):
        sign_entries(
            seen={entry: other.hash}, signer=confirm(world.fitter, PASSWORD), now=world.now
        )


def test_the_author_cannot_approve(world):
    entry = world.sign(world.measure(by=world.foreman, crew=[world.fitter]), world.fitter)
    with refused("own_work"):
        world.sign(entry, world.foreman)
    world.sign(entry, world.deputy)


def test_one_person_fills_one_role_and_a_double_click_is_one_signature(world):
    entry = world.sign(world.measure(crew=[world.foreman]), world.foreman, world.foreman)
    assert entry.signatures.count() == 1
    assert world.fresh(entry).next_role == "wheel_supervisor"


def test_a_rejection_needs_a_reason_and_ends_the_signing(world):
    entry = world.sign(world.measure(), world.fitter)
    with invalid("reason"):
        world.sign(entry, world.foreman, rejection=" ")
    world.sign(entry, world.foreman, rejection="Not a full turn")
    with refused("not_awaiting"):
        world.sign(entry, world.deputy)
    assert world.fresh(entry).state == "rejected"


def test_several_entries_are_signed_all_or_nothing(world):
    mine, waiting = world.sign(world.measure(), world.fitter), world.maintain()
    with refused("wrong_post"):
        world.sign([mine, waiting], world.foreman)
    assert world.fresh(mine).state == "awaiting"


def test_a_certificate_is_good_through_its_last_local_day(world, clock):
    certificate = world.fitter.certificates.get(kind="car_inspection")
    world.save(save_certificate, certificate, expires_on=date(2026, 5, 12))
    clock.shift(timedelta(hours=19))  # 23:30
    world.sign(world.maintain(), world.fitter)
    clock.shift(timedelta(hours=1))
    with refused("no_certificate"):
        world.sign(world.maintain(), world.fitter)


def test_an_expired_knowledge_test_bars_any_signature_but_not_a_failing_entry(world):
    certificate = world.fitter.certificates.get(kind="knowledge_test")
    world.save(save_certificate, certificate, expires_on=date(2026, 5, 11))
    defect = world.thin_flange()
    with refused("no_certificate"):
        world.sign(defect.entry, world.fitter)


def test_the_post_must_be_held_now_and_in_that_unit(world):
    entry = world.sign(world.measure(), world.fitter)
    world.save(save_appointment, world.foreman.appointments.get(), ends_on=date(2026, 5, 11))
    for person in (world.foreman, world.outsider, world.admin, world.auditor):
        with refused("wrong_post"):
            world.sign(entry, person)


def test_a_wheelset_examination_is_signed_only_with_that_certificate(world):
    readings = world.measure().readings | {"faults": []}
    entry = world.inspect(world.wheelset, "wheelset.full_examination", readings)
    with refused("no_certificate"):
        world.sign(entry, world.foreman)
