"""The rule that places work, on made-up needs."""

from collections import Counter
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.planning.load import Limits, shifts_taken
from inspections.planning.scheduling import Job, Need, falling_due, schedule
from inspections.work_orders.shifts import Shift

FIRST, LAST = date(2026, 6, 1), date(2026, 6, 30)
MET_BY = {"to2": {"to2", "to3"}, "to3": {"to3"}, "wheels": {"wheels"}}
CYCLES = {"to2": 7, "to3": 14, "wheels": 60}


def need(whole, work, day, blocks=True):
    cycle = CYCLES[work]
    return Need(
        whole,
        work,
        frozenset([whole]),
        FIRST + timedelta(day - 1),
        frozenset(MET_BY[work]),
        cycle,
        lambda job, _by: job.runs_again_on + timedelta(cycle),
        blocks,
    )


def placed(needs, limits=None, fixed=(), last=LAST):
    plan = schedule(needs, fixed, limits or Limits(), FIRST, last)
    return [(job.whole, job.procedure, job.shift.day.day, job.shift.part) for job in plan.jobs]


def test_work_goes_on_its_last_safe_night_and_a_higher_kind_covers_a_lower():
    assert placed([need(1, "to2", 3), need(1, "to3", 12)]) == [
        (1, "to2", 3, "night"),
        (1, "to3", 10, "night"),
        (1, "to2", 17, "night"),
        (1, "to3", 24, "night"),
    ]


def test_a_job_joins_a_visit_that_is_near_enough():
    jobs = placed(
        [need(1, "to2", 3), need(1, "wheels", 8), need(2, "wheels", 8)], last=FIRST + timedelta(8)
    )
    assert jobs == [(1, "to2", 3, "night"), (1, "wheels", 3, "night"), (2, "wheels", 8, "night")]


def test_a_full_night_sends_work_earlier_and_what_cannot_fit_is_said():
    limits = Limits(night_visits=(1, 1), day_visits=(0, 0))
    plan = schedule([need(whole, "wheels", 2) for whole in (1, 2, 3)], [], limits, FIRST, LAST)
    assert sorted(job.shift.day.day for job in plan.jobs) == [1, 2, 3]
    assert [(each.by.day, each.placed.day.day) for each in plan.misfits] == [(2, 3)]


def test_day_work_leaves_enough_trains_and_ends_by_its_date():
    limits = Limits(in_service=(2, 3), fleet=frozenset({1, 2, 3}), long_work={"wheels": 2})
    # The 6th and 7th are a weekend, when every train is needed.
    assert placed([need(1, "wheels", 8), need(2, "wheels", 8)], limits) == [
        (2, "wheels", 2, "day"),
        (1, "wheels", 4, "day"),
    ]


def test_an_order_in_time_is_kept_and_one_too_late_gets_work_before_it():
    def ordered(day):
        return [Job(1, "wheels", frozenset([1]), Shift(date(2026, 6, day), "night"))]

    assert placed([need(1, "wheels", 8)], fixed=ordered(7)) == []
    assert placed([need(1, "wheels", 8)], fixed=ordered(9)) == [(1, "wheels", 8, "night")]


def test_what_is_overdue_and_stops_nothing_takes_no_room_from_what_would():
    limits = Limits(night_visits=(1, 1), day_visits=(0, 0))
    needs = [need(1, "wheels", -5, blocks=False), need(2, "wheels", 1)]
    assert placed(needs, limits) == [(2, "wheels", 1, "night"), (1, "wheels", 2, "night")]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    days=st.lists(
        st.tuples(st.integers(-2, 8), st.integers(-2, 15), st.integers(-2, 60)), max_size=12
    ),
    night=st.integers(0, 3),
    by_day=st.integers(0, 3),
    spare=st.integers(0, 3),
    long_work=st.dictionaries(st.sampled_from(list(CYCLES)), st.integers(1, 3)),
)
def test_no_limit_is_broken_and_nothing_is_late_unsaid(days, night, by_day, spare, long_work):
    def needs():
        return [
            need(n, w, day)
            for n, own in enumerate(days)
            for w, day in zip(CYCLES, own, strict=True)
        ]

    needed = max(len(days) - spare, 0)
    limits = Limits(
        (night, night), (by_day, by_day), (needed, needed), frozenset(range(len(days))), long_work
    )
    plan = schedule(needs(), [], limits, FIRST, LAST)

    visits = {
        (shift, job.whole) for job in plan.jobs for shift in shifts_taken(job.shift, job.days)
    }
    for shift, count in Counter(shift for shift, _whole in visits).items():
        assert shift.day >= FIRST
        assert count <= (night if shift.is_night else min(by_day, spare))
    assert not [job for job in plan.jobs if job.procedure in long_work and job.shift.is_night]
    said = {each.need.whole for each in plan.misfits}
    for each in needs():
        own = [job for job in plan.jobs if job.whole == each.whole]
        assert each.whole in said or all(is_met for _day, is_met in falling_due(each, own, LAST))
