"""The register of rails, their flaws and wear, and replacing them."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.mail.models import Message
from inspections.printouts.rendering import render_next
from tests.audit.forging import verify
from tests.importing import bring, check, counts, problems
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from track.rails.book import print_rail_book
from track.rails.flaws import FlawEntry
from track.rails.register import rails_of

HEAD = "Путь;Нить;Начало;Конец;Тип рельса;Дата укладки;Сварные стыки\n"


def register(district):
    return [
        (rail.laid.side, district.locator.text(rail.span), rail.laid.rail_type)
        for rail in rails_of(district.track.id)
    ]


def wear(district, place, **readings):
    readings = {f"side_wear_{side}_mm": mm for side, mm in readings.items()}
    entry = district.inspect("rail.wear", place, **readings)
    return district.world.sign(entry, district.worker)


def sign_sheet(district, replacement):
    awaiting = Entry.objects.filter(sheet=replacement.sheet, pending__isnull=False)
    district.sign(list(awaiting))
    return replacement


def test_a_replacement_cuts_into_the_rail_that_was_there(world, district):
    district.lay_rails({"place": "ПК 0 – ПК 8", "welds": "ПК 2; ПК 5+10"})
    replacement = district.replace_rail("ПК 5 – ПК 5+25", rail_type="r65")
    assert len(register(district)) == 1

    sign_sheet(district, replacement)

    assert register(district) == [
        ("left", "ПК 0 – ПК 5", "r50"),
        ("left", "ПК 5 – ПК 5+25", "r65"),
        ("left", "ПК 5+25 – ПК 8", "r50"),
    ]
    assert [rail.welds for rail in rails_of(district.track.id)] == [[200_000], [], []]
    world.annul(replacement, district.district_head)
    assert register(district) == [("left", "ПК 0 – ПК 8", "r50")]


def test_an_old_book_entered_late_mends_the_register_but_brings_back_no_rail(district):
    sign_sheet(district, district.replace_rail("ПК 5 – ПК 5+25", rail_type="r65"))
    district.lay_rails({"place": "ПК 5 – ПК 6", "rail_type": "r65", "laid_on": date(2024, 1, 1)})
    district.lay_rails({"place": "ПК 5 – ПК 6", "laid_on": date(2014, 1, 1)})

    assert register(district) == [
        ("left", "ПК 5 – ПК 5+25", "r65"),
        ("left", "ПК 5+25 – ПК 6", "r50"),
    ]


@pytest.mark.parametrize(
    ("field", "rail"),
    [
        ("place", {"place": "ПК 0+50 – ПК 2"}),
        ("place", {"place": "ПК 3"}),
        ("welds", {"place": "ПК 3 – ПК 4", "welds": "ПК 5"}),
        ("rail_type", {"place": "ПК 3 – ПК 4", "rail_type": "r75"}),
        ("laid_on", {"place": "ПК 3 – ПК 4", "laid_on": date(2027, 1, 1)}),
    ],
)
def test_a_slip_in_the_register_names_its_row(district, field, rail):
    with invalid(f"rails.1.{field}"):
        district.lay_rails({"place": "ПК 0 – ПК 1"}, rail)


def test_the_register_imports_once_and_names_a_bad_row(world, district):
    rows = "1;левая;ПК 0;ПК 0+25;Р50;02.05.2019;\n1;правая;ПК 0;ПК 4;Р65;;ПК 1\n"
    given = {"by": district.roadmaster, "unit": "track"}
    bad = check(world, (HEAD + rows + "1;левая;ПК 0+20;ПК 1;Р50;;\n").encode(), "rails", **given)
    [(row, _column, message)] = problems(bad)
    assert (row, "overlaps" in message) == (4, True)

    bring(world, (HEAD + rows).encode(), "rails", **given)
    assert register(district) == []
    world.sign(Entry.objects.get(kind="rails"), district.district_head)

    assert register(district) == [
        ("left", "ПК 0 – ПК 0+25", "r50"),
        ("right", "ПК 0 – ПК 4", "r65"),
    ]
    assert counts(check(world, (HEAD + rows + "\n").encode(), "rails", **given)) == {"skipped": 2}


def test_a_defective_rail_keeps_its_finders_speed_and_the_dispatcher_is_told(world, district):
    district.lay_rails({"place": "ПК 5 – ПК 6", "laid_on": date(2019, 5, 2)})
    entry = district.flaw("ПК 5+10", code="21,2", size_mm=Decimal(12), speed_limit_kmh=40)

    assert (entry.verdict, district.speed_at(510)) == ("defect", 40)
    assert (entry.details["code"], entry.details["catalogue"]) == ("21.2", "2499р (2024)")
    assert entry.details["rail"] == "Р50, laid on 02.05.2019"
    assert Message.objects.filter(person=world.dispatcher).exists()


@pytest.mark.parametrize("given", [{"flaw_class": "acute"}, {"code": "70.1"}, {"code": "79"}])
def test_an_acute_flaw_and_any_break_stop_traffic(district, given):
    entry = district.flaw("ПК 5+10", **given)
    assert (entry.details["flaw_class"], district.speed_at(510)) == ("acute", 0)


def test_a_slip_is_refused_in_a_mild_flaw_and_never_in_an_acute_one(district):
    for field, given in (
        ("code", {"code": "212"}),
        ("code", {"code": "21.9"}),
        ("place", {"place": "far"}),
    ):
        with invalid(field):
            district.flaw(**{"place": "ПК 5"} | given)
    district.flaw("far", flaw_class="acute", code="212")
    assert (district.speed_at(10), district.speed_at(1900)) == (0, 0)


def test_the_same_flaw_found_again_joins_its_defect_and_the_other_rails_does_not(world, district):
    district.flaw("ПК 5+10", code="21.2")
    district.flaw("ПК 5+11", code="21.2", flaw_class="acute")
    district.flaw("ПК 5+10", code="21.2", side="right")
    district.flaw("ПК 5+10", code="53.1")

    assert [(d.side, d.severity) for d in world.open_defects()] == [
        ("left", "unfit"),
        ("right", "defect"),
        ("left", "defect"),
    ]


def test_a_replacement_closes_what_it_removed_and_nothing_else(world, district):
    district.lay_rails(*({"place": "ПК 5 – ПК 6", "side": side} for side in ("left", "right")))
    gone = district.flaw("ПК 5+10", flaw_class="acute").findings.get().defect
    other_rail = district.flaw("ПК 5+10", side="right").findings.get().defect
    straddling = district.flaw("ПК 5+20 – ПК 5+30", code="11.2").findings.get().defect
    ticked, unticked = (
        district.find("rail.walk", at, faults=["rail_flaw"]) for at in ("ПК 5+02", "ПК 5+22")
    )
    wear(district, "ПК 5+15", left=14)
    wide = district.by_hand("ПК 5+15", gauge_mm=1546).findings.first().defect
    order = world.raise_order(by=district.roadmaster, defect=gone)

    replacement = district.replace_rail("ПК 5 – ПК 5+25", also_removed=[ticked])
    assert district.speed_at(510) == 0
    assert district.sections()[1].unwarned
    sign_sheet(district, replacement)

    still_open = set(world.open_defects())
    assert {other_rail, straddling, unticked, wide} <= still_open
    assert not still_open & {gone, ticked, *Defect.objects.filter(family="rail.wear")}
    assert replacement.details["left_open"] == [straddling.id]
    assert world.fresh(order).done_at
    assert verify() == []

    world.annul(replacement, district.district_head)
    assert {gone, ticked} <= set(world.open_defects())
    assert district.speed_at(510) == 0
    assert verify() == []


def test_a_flaw_found_after_the_work_is_not_closed_by_it(world, district, clock):
    done_at = world.now
    district.flaw("ПК 5+10")
    clock.shift(3600)
    replacement = district.replace_rail(
        "ПК 5 – ПК 5+25", performed_at=done_at + timedelta(minutes=10)
    )
    district.flaw("ПК 5+10", flaw_class="acute")

    with refused("found_again"):
        sign_sheet(district, replacement)
    late = district.replace_rail("ПК 5 – ПК 5+25", performed_at=done_at + timedelta(minutes=20))
    assert (late.details["removed"], district.speed_at(510)) == ([], 0)


def test_a_rejected_replacement_closes_nothing(world, district):
    district.flaw("ПК 5+10")
    replacement = district.replace_rail("ПК 5 – ПК 5+25")
    world.sign(replacement, district.worker, rejection="The wrong rail")

    assert not Entry.objects.filter(sheet=replacement.sheet, pending__isnull=False).exists()
    assert (len(world.open_defects()), register(district)) == (1, [])


def test_another_repair_cannot_rest_on_a_replacement(world, district):
    defect = district.flaw("ПК 5+10", side="right").findings.get().defect
    replacement = sign_sheet(district, district.replace_rail("ПК 5 – ПК 5+25"))
    with invalid("remeasurement", "did not remove"):
        world.repair(defect, replacement, by=district.worker)


def test_wear_is_judged_by_the_register_and_again_when_it_changes(world, district, clock):
    both = [
        {"place": "ПК 0 – ПК 4", "side": side, "rail_type": "r65"} for side in ("left", "right")
    ]
    district.lay_rails(*both)
    assert wear(district, "ПК 1", left=14).verdict == "fit"
    assert wear(district, "ПК 3", left=14).verdict == "fit"
    clock.shift(60)
    sign_sheet(district, district.replace_rail("ПК 2+90 – ПК 3+15", rail_type="r65"))

    district.lay_rails({"place": "ПК 0 – ПК 4", "side": "right"})

    assert [(d.place, d.check_key) for d in world.open_defects()] == [("ПК 1", "side_wear")]


def test_the_pages_show_the_book_the_register_and_wear_against_time(world, district, page, clock):
    district.lay_rails(*({"place": "ПК 5 – ПК 5+25", "side": side} for side in ("left", "right")))
    for mm in (4, 6, 9):
        wear(district, "ПК 5+15", left=mm, right=1)
        clock.shift(timedelta(days=20))
    defect = district.flaw("ПК 5+10", code="21.2").findings.get().defect
    own, track = page(district.roadmaster), district.track.id

    assert "Side wear, left: 9" in own.get(f"/tracks/{track}/rails/").text
    [chart] = own.get(f"/tracks/{track}/rails/wear/", {"place": "ПК 5+15"}).context["charts"]
    assert ([len(points) for _side, points in chart["series"]], chart["limits"][0][1]) == (
        [3, 3],
        "12",
    )
    assert "21.2, a crack across the head, away from the joint" in own.get("/rails/").text
    form = own.get(f"/tracks/{track}/replace-rail/", {"defect": defect.id}).context["form"]
    assert {c.name: c.value for c in form.controls}["place"] == "ПК 5 – ПК 5+25"

    sign_sheet(district, district.replace_rail("ПК 5 – ПК 5+25"))
    assert "Side wear, left" not in own.get(f"/tracks/{track}/rails/").text
    printout = world.do(print_rail_book, district.roadmaster, since=world.today, until=world.today)
    render_next(now=world.now)
    assert "Rail replaced" in text_of(bytes(world.fresh(printout).pdf)).partition("Removed or")[2]


def test_a_flaw_at_the_joint_goes_only_with_the_rail_that_it_is_ticked_for(world, district, clock):
    flaw = district.flaw("ПК 5+25", code="53.1", flaw_class="acute").findings.get().defect
    clock.shift(60)
    neighbour = sign_sheet(district, district.replace_rail("ПК 5 – ПК 5+25"))
    assert (neighbour.details["left_open"], district.speed_at(525)) == ([flaw.id], 0)
    with invalid("also_removed"):
        district.replace_rail("ПК 5+25 – ПК 5+50", side="right", also_removed=[flaw])
    sign_sheet(district, district.replace_rail("ПК 5+25 – ПК 5+50", also_removed=[flaw]))
    assert world.open_defects() == []


def test_wear_at_a_joint_of_two_types_has_the_lighter_ones_limit(district):
    laid = (("ПК 0 – ПК 4", "r50"), ("ПК 4 – ПК 8", "r65"), ("ПК 8 – ПК 9", "r50"))
    district.lay_rails(
        *({"place": p, "side": s, "rail_type": kind} for s in ("left", "right") for p, kind in laid)
    )
    verdicts = [wear(district, place, left=14).verdict for place in ("ПК 4", "ПК 6", "ПК 8")]
    assert verdicts == ["defect", "fit", "defect"]


def test_a_flaw_that_arrives_after_its_rail_has_gone_blocks_and_says_so(world, district, clock):
    found_at = world.now
    clock.shift(3600)
    sign_sheet(district, district.replace_rail("ПК 5 – ПК 5+25"))
    late = district.flaw("ПК 5+10", flaw_class="acute", performed_at=found_at)
    assert district.speed_at(510) == 0
    assert "was replaced after" in " ".join(FlawEntry(late).warnings())
    assert list(FlawEntry(district.flaw("ПК 5+20")).warnings()) == []
