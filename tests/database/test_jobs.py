from datetime import timedelta

from inspections.database.jobs import claim
from inspections.mail.models import Message


def test_of_two_workers_that_read_a_job_one_claims_it(world):
    world.thin_flange()
    first, second = (Message.objects.earliest("id") for _worker in range(2))
    until = world.now + timedelta(minutes=2)
    assert claim(first, until=until, counted_in="tries")
    assert not claim(second, until=until + timedelta(minutes=1), counted_in="tries")
    claimed = world.fresh(first)
    assert (claimed.next_attempt_at, claimed.tries) == (until, 1)
