"""What all the twin's writes share: the clock, the log, signatures and annulment."""

from collections import Counter
from datetime import timedelta

from inspections.register.models import Asset
from tests.rollingstock.walks.fleet import TRAINS, model_fleet
from tests.rollingstock.walks.model import Depot
from tests.world import START


class Writes:
    def __init__(self, world, clock, trains=TRAINS):
        """Without `build_fleet`, the product has only the world's own train."""
        self.world, self.clock = world, clock
        self.model = Depot(
            model_fleet(trains), START + timedelta(minutes=1), START - timedelta(days=1)
        )
        self.entries = {}  # the product's entry for each of the model's records
        self.log, self.seen = [], Counter()
        self.pass_time(timedelta(0))

    def asset(self, stock):
        return Asset.objects.get(kind=stock.kind, number=stock.number)

    def pass_time(self, span):
        self.model.lapse_releases()
        self.model.now += span
        self.clock.move_to(self.model.now, tick=False)
        self.model.lapse_releases()

    def wait_until(self, moment):
        if moment > self.model.now:
            self.log.append(f"  {moment - self.model.now} passes")
            self.pass_time(moment - self.model.now)

    def begin(self, text):
        """No two writes share a moment, so that "later" is never in doubt."""
        self.pass_time(timedelta(seconds=1))
        self.log.append(f"  {self.model.now:%m-%d %H:%M:%S} {text}")

    def keep(self, record, entry):
        self.entries[record] = entry
        self.log[-1] += f" [{self.name(record)}]"
        return record

    def name(self, record):
        return f"#{list(self.entries).index(record)}"

    def awaits_signature(self, entry):
        return bool(self.world.fresh(entry).next_role)

    def put_name_to(self, record, login, rejection=None):
        self.begin(f"{login} {'rejects' if rejection else 'signs'} {self.name(record)}")
        self.world.sign(self.entries[record], getattr(self.world, login), rejection=rejection)

    def second(self, entry, login):
        """Before the model is told of it, so that it must count for nothing while it waits."""
        assert self.awaits_signature(entry), f"One person was enough for this {entry.kind}"
        self.compare()
        self.begin(f"{login} signs that {entry.kind}")
        return self.world.sign(entry, getattr(self.world, login))

    def annul(self, record):
        entry = self.world.fresh(self.entries[record])
        self.begin(f"annul {entry.kind} {self.name(record)}")
        annulment = self.world.annul(entry, self.world.deputy)
        if entry.kind == "scrapping" or self.awaits_signature(annulment):
            self.second(annulment, "foreman")
        self.model.annul(record)
        self.seen[f"annulled: {entry.kind}"] += 1
