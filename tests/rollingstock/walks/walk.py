"""One seeded walk through a depot's days. Its steps are in steps/, by subject."""

from inspections.journal.models import Entry
from tests.rollingstock.walks.steps.formation import FormationSteps
from tests.rollingstock.walks.steps.running import RunningSteps
from tests.rollingstock.walks.steps.ways_out import WaysOut

STEPS_IN_A_WALK = 90
STEPS_BETWEEN_CLEARINGS = 30
WEIGHTS = {
    "measure": 9,
    "import_measurement": 3,
    "correct_measurement": 5,
    "maintain": 5,
    "turn_wheels": 2,
    "check_axle": 4,
    "sign": 7,
    "sign_as_a_stranger": 2,
    "reject": 3,
    "report_fault": 5,
    "give_later_date": 4,
    "hold": 2,
    "repair": 6,
    "countersign": 6,
    "swap_wheelsets": 3,
    "swap_onto_a_stricter_axle": 6,
    "swap_and_swap_back": 2,
    "remove_wheelset": 1,
    "swap_cars": 2,
    "reform": 3,
    "take_a_car_from_a_faulty_train": 1,
    "scrap": 1,
    "move_trip_valve": 2,
    "lend_to_another_depot": 1,
    "release": 24,
    "accept": 12,
    "run_of_a_turn": 12,
    "run_of_nothing": 3,
    "second_figure": 12,
    "run_impossibly": 1,
    "run_apart": 2,
    "run_entered_late": 3,
    "run_for_days": 2,
    "correct_run": 3,
    "approve_run": 6,
    "read_meter_twice": 2,
    "let_time_pass": 9,
    "change_hours_allowed": 1,
    "unset_a_period": 1,
    "waive": 6,
    "allow_distance": 1,
    "enter_earlier_service": 1,
    "permit": 1,
    "suspect_a_brake": 1,
    "remark_and_answer": 1,
    "recalibrate": 1,
    "annul": 14,
    # For each block: the more that blocks, the more mending, so that trains come back to ready.
    "mend_one_block": 14,
}


class Walk(WaysOut, FormationSteps, RunningSteps):
    def go(self, story=None):
        """The story is told while both trains are ready, when any effect on them would show."""
        before = Entry.objects.latest("id").id
        for number in range(1, STEPS_IN_A_WALK + 1):
            if number % STEPS_BETWEEN_CLEARINGS:
                self.step()
                continue
            self.clear_and_release()
            if story and number == STEPS_BETWEEN_CLEARINGS:
                self.tell(story)
        written = Entry.objects.filter(id__gt=before).values_list("kind", flat=True)
        self.twin.seen.update(f"kind: {kind}" for kind in written)
        self.twin.seen.update(f"lapse: {r.lapse}" for r in self.model.releases if r.lapse)
        self.twin.seen["never left"] += sum(not r.counts(True) for r in self.model.releases)

    def step(self):
        blocks = sum(len(self.model.blocks(train, True)) for train in self.trains)
        weights = WEIGHTS | {"mend_one_block": WEIGHTS["mend_one_block"] * min(blocks, 6)}
        while True:
            [name] = self.random.choices(list(weights), list(weights.values()))
            if getattr(self, name)() is not False:
                break
        self.twin.seen[f"step: {name}"] += 1
        self.twin.compare()

    def tell(self, story):
        for event in story(self.twin.world):
            self.twin.compare()
            self.twin.begin(event)
