"""The quick ways give what the plain ways do."""

from datetime import timedelta

import pytest
from django.utils import timezone
from rest_framework import serializers

from inspections.approvals.settings import save_settings
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import FOR_EVER
from inspections.journal.models import Entry
from inspections.journal.serializers import EntrySerializer
from inspections.register.models import Asset, Metro
from inspections.rule_changes.proposals import propose_plan
from tests.refusals import refused
from tests.world import START


def test_entries_read_as_their_serializers_fields_say(world, clock):
    first = world.sign(world.measure())
    world.measure(corrects=first, remark="Misread")
    release = world.release()
    clock.shift(timedelta(hours=4))
    world.run(hours=3, planned_in=release)
    world.sign(world.maintain(), world.fitter, rejection="Not done")
    world.repair(world.thin_flange(), world.measure())
    entries = list(Entry.objects.with_state())
    with timezone.override("Europe/Kyiv"):
        plain = [serializers.Serializer.to_representation(EntrySerializer(), e) for e in entries]
        quick = EntrySerializer(entries, many=True).data
    assert {entry["state"] for entry in quick} >= {"signed", "corrected", "rejected", "awaiting"}
    for expected, found in zip(plain, quick, strict=True):
        for key in ("corrects", "refers_to"):
            expected[key] = expected[key] and str(expected[key])
        for signature in expected["signatures"]:
            signature["entry"] = str(signature["entry"])
        assert found == expected


def test_a_tree_is_found_by_an_asset_that_has_moved_since_it_was_read(world):
    spare, fitted = world.add_spare(), world.fresh(world.wheelset)
    world.swap(fitted, spare)
    trees = Asset.objects.trees([spare, fitted])
    assert (trees[spare.id].head, trees[fitted.id].head) == (world.train, None)


def test_a_stored_time_is_not_believed_once_the_calendar_has_changed(world, clock):
    due = Deadline.objects.get(asset=world.car, period="to2")
    clock.move_to(due.clear_until - timedelta(hours=1))
    assert world.causes() == []
    world.save(save_settings, Metro.objects.get(), time_zone="Asia/Yekaterinburg")
    assert world.causes() == ["overdue"]


def test_a_period_with_no_row_blocks(world):
    Deadline.objects.filter(asset=world.car, period="kr").delete()
    assert world.causes() == ["overdue"]


class TestASignatureIgnoresTheStoredTime:
    """Each leaves a period overdue, while its row still says that it is clear."""

    def spoil(self, asset, period):
        assert Deadline.objects.filter(asset=asset, period=period).update(
            done_at=START - timedelta(days=3000), clear_until=FOR_EVER
        )

    def test_a_drivers_acceptance(self, world):
        world.release()
        self.spoil(world.car, "to2")
        with refused("not_ready"):
            world.accept()

    def test_a_return_to_use(self, hall):
        outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
        hall.check()
        self.spoil(hall.first, "escalator_examination")
        with refused("not_ready"):
            hall.put_back(outage, hall.operator)

    @pytest.fixture
    def spoilt_turnout(self, world, district):
        plan = {"label": "Oiling", "procedure": "turnout.inspection", "every": {"days": "30"}}
        plan |= {"asset": district.turnout, "blocks": True, "reason": "Order 5"}
        entry = world.sign(world.do(propose_plan, world.admin, **plan), world.chief)
        self.spoil(district.turnout, entry.typed_details.plan)

    def test_a_tracks_report(self, district, spoilt_turnout):
        with refused("not_ready"):
            district.report_ready(1)

    def test_a_tracks_opening(self, district, spoilt_turnout):
        with refused("not_ready"):
            district.open(district.closed("ПК 14 – ПК 16"))
