from inspections.rules.loading import load_rulebook
from inspections.rules.schema import Field
from inspections.tables.columns import Headings
from inspections.tables.targets import Target


def test_a_label_that_ends_like_a_time_zone_keeps_its_brackets():
    gap = Target("readings", "shoe", Field(label="Gap (Rail/Shoe)", type="number", unit="mm"))
    headings = Headings(load_rulebook("ru-model"), [("shoe", gap)])
    assert (headings.knows("Gap (Rail/Shoe), mm"), headings.knows("Gap, mm")) == (True, False)
