"""Within `scratch`, writes and reads behave as they do on the real tables."""

from contextlib import suppress

from django.apps import apps
from django.db import transaction
from django.db.models import Count, F

from inspections.database.scratch import scratch
from inspections.deadlines.models import Deadline
from inspections.journal.models import Entry
from inspections.register.models import Asset, Line


def names():
    return list(Line.objects.order_by("id").values_list("name", flat=True))


def test_rows_are_added_changed_and_removed_and_none_of_it_is_kept(world):
    with scratch():
        added = Line.objects.create(name="Green")
        assert Line.objects.filter(id=world.line.id).update(name="Blue") == 1
        assert Line.objects.filter(id=added.id).update(name="Grey") == 1
        assert names() == ["Blue", "Grey"]
        assert Line.objects.annotate(n=Count("asset")).get(n=0) == added
        assert Asset.objects.get(id=world.car.id).line.name == "Blue"
        assert Deadline.objects.filter(asset=world.car).delete()[0]
        assert not Deadline.objects.filter(asset=world.car)
    assert names() == ["Red"]
    assert Deadline.objects.filter(asset=world.car)


def test_an_upsert_meets_the_real_rows_as_they_have_been_changed(world):
    with scratch():
        Line.objects.create(name="Green")
        Line.objects.filter(name="Red").update(name="Blue")
        Line.objects.bulk_create([Line(name="Blue"), Line(name="Red")], ignore_conflicts=True)
        assert names() == ["Blue", "Green", "Red"]
    assert names() == ["Red"]


def test_a_write_after_one_that_was_rolled_back_is_not_kept_either(world):
    before = Entry.objects.count()
    with scratch():
        with suppress(LookupError), transaction.atomic():
            world.thin_flange()
            raise LookupError
        assert (Entry.objects.count(), world.open_defects()) == (before, [])
        world.thin_flange()
        assert world.causes() == ["defect"]
    assert Entry.objects.count() == before


def test_every_table_can_have_a_stand_in(world):
    with scratch():
        for model in apps.get_models(include_auto_created=True):
            rows, key = model._base_manager, model._meta.pk.attname
            # A table of which only some rows are copied is checked by the writes that use it.
            if not hasattr(model, "READ_BY_WRITES"):
                assert rows.count() == rows.update(**{key: F(key)})
