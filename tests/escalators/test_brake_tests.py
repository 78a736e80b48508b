from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.deadlines.models import Deadline
from inspections.journal.labels import result_rows
from tests.pdfs import text_of
from tests.refusals import invalid
from tests.station import ALL_RUNS


def counts(hall):
    """A protocol, and not the earlier service that the machine came with."""
    return bool(
        Deadline.objects.get(asset=hall.first, period="escalator_brake_test").entry.procedure
    )


def test_a_protocol_counts_only_with_each_brake_in_each_direction(hall):
    hall.test_brakes(ALL_RUNS[:3])
    assert not counts(hall)
    hall.test_brakes()
    assert counts(hall)


def test_the_worst_run_decides(hall):
    hall.check()
    runs = hall.test_brakes([*ALL_RUNS, ("service", "down", 901)])
    assert (counts(hall), hall.state()) == (False, "stopped")
    act = Act.objects.get(sheet=runs[0].sheet)
    assert (len(act.content["entries"]), act.content["conclusion"]["verdict"]) == (5, "unfit")


def test_a_passing_run_of_the_failed_protocol_proves_no_repair(world, hall):
    failed, passed = hall.test_brakes([("service", "down", 901), ("service", "down", 800)])
    defect = failed.findings.get().defect
    defect.found_at -= (world.now - failed.counts_at) * 2
    defect.save()
    with invalid("remeasurement", "Another run of that protocol failed"):
        world.repair(defect, passed, hall.operator)


def test_a_protocol_stops_counting_when_a_run_is_corrected_to_a_failure_or_annulled(world, hall):
    runs = hall.test_brakes()
    readings = runs[3].readings | {"stopping_distance_mm": 701}
    given = {"by": hall.operator, "corrects": runs[3], "remark": "Misread"}
    world.inspect(hall.first, "escalator.brake_test", readings, **given)
    assert not counts(hall)
    runs = hall.test_brakes()
    assert counts(hall)
    world.annul(runs[2], hall.foreman)
    assert not counts(hall)


def test_a_deceleration_says_whether_it_was_measured(hall):
    [mean], [measured] = (
        hall.test_brakes(ALL_RUNS[:1], **more) for more in ({}, {"deceleration_ms2": "0.5"})
    )
    assert [
        (row["label"], row["value"]) for e in (mean, measured) for row in result_rows(e)[1:]
    ] == [
        ("Deceleration (mean from the distance)", "0.46875\xa0m/s²"),
        ("Deceleration (measured)", "0.5\xa0m/s²"),
    ]
    text = text_of(render_pdf(act_html(Act.objects.get(sheet=mean.sheet))))
    assert "Акт испытания тормозов эскалатора" in text
    assert "среднее по тормозному пути" in text


def test_a_narrower_range_is_judged_against_the_worst_run(world, hall):
    hall.test_brakes([("emergency", "down", 690), ("emergency", "down", 600)])
    world.change_passport(hall.first, emergency_stopping_max_mm=650)
    assert hall.state() == "stopped"


def test_t12_a_rejected_failing_correction_stops_counting_once_its_defect_is_voided(world, hall):
    def state_of_the_act():
        return Act.objects.with_state().get(sheet=runs[0].sheet, superseded_by=None).state

    runs = hall.test_brakes()
    readings = runs[3].readings | {"stopping_distance_mm": 701}
    given = {"by": hall.operator, "corrects": runs[3], "remark": "Misread"}
    correction = world.inspect(hall.first, "escalator.brake_test", readings, **given)
    world.sign(correction, hall.operator, rejection="The wrong sheet")
    assert (counts(hall), state_of_the_act()) == (False, "questioned")
    void = world.void(world.open_defects()[0], hall.foreman)
    assert (counts(hall), state_of_the_act()) == (True, "current")
    world.annul(void, hall.head)
    assert not counts(hall)
