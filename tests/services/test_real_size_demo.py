from datetime import UTC, datetime

import pytest

from inspections.acts.models import Owed
from inspections.register.models import Asset, Metro
from metro.demo.loading import load_demo
from rollingstock.night_sheet import night_sheets


@pytest.mark.slow
def test_it_loads_in_the_first_minute_of_an_hour_with_half_a_night_done(clean_database, clock):
    clock.move_to(now := datetime(2026, 5, 16, 14, 1, tzinfo=UTC))
    load_demo(language="en", now=now)
    metro = Metro.objects.get()
    north = night_sheets(Asset.objects.filter(kind="train"), metro=metro, now=now)[0]
    assert now.astimezone(metro.calendar.zone).hour == 3
    assert sorted(len(row.train.fitted) for row in north.rows) == [4] * 4 + [8] * 31
    assert [row.train.number for row in north.rows if row.is_at_risk] == ["111"]
    assert 0 < len(north.covered) < len(north.day.departures) == 32
    assert Owed.objects.filter(next_attempt_at__lte=now).count() <= 1 < Owed.objects.count()
