"""What is left of a defect along a track when a finding or its proof is taken back."""

from datetime import timedelta

MINUTE = timedelta(minutes=1)


def two_flaws_once_joined(world, district, clock):
    first = district.inspect("rail.flaw_detection", "", faults=["dangerous_rail_flaw"])
    clock.shift(MINUTE)
    district.break_rail("ПК 18")
    given = {"place": "ПК 1", "corrects": first, "remark": "The place was left out"}
    readings = {"faults": ["dangerous_rail_flaw"]}
    fixed = world.inspect(district.track, "rail.flaw_detection", readings, district.worker, **given)
    district.sign(fixed)
    return fixed


def test_repairing_one_broken_rail_leaves_another_1700_m_away(world, district, clock):
    fixed = two_flaws_once_joined(world, district, clock)
    clock.shift(MINUTE)
    district.repair(fixed.findings.get().defect)
    assert district.speed_at(1800) == 0


def test_a_corrected_place_frees_the_track_between_two_flaws(world, district, clock):
    two_flaws_once_joined(world, district, clock)
    assert district.speed_at(900) is None


def test_a_corrected_typo_does_not_close_the_track_days_later(world, district, clock):
    district.by_hand("ПК 12", twist_mm=22)
    typo = district.by_hand("ПК 10", twist_mm=220)
    district.sign(district.by_hand("ПК 10", {"corrects": typo, "remark": "A typo"}, twist_mm=22))
    for _ in range(10):
        assert district.speed_at(1000) == district.speed_at(1200)
        clock.shift(timedelta(days=1))


def repaired_twist(world, district, clock):
    district.by_hand("ПК 10", twist_mm=60)
    clock.shift(MINUTE)
    proof = world.sign(district.by_hand("ПК 10", twist_mm=0), district.worker)
    district.repair(world.defect_of("twist_speed"), world.fresh(proof))
    clock.shift(MINUTE)
    return world.fresh(proof)


def test_an_annulled_proof_reopens_despite_an_older_milder_reading(world, district, clock):
    proof = repaired_twist(world, district, clock)
    district.by_hand("ПК 10", {"performed_at": world.now - timedelta(hours=20)}, twist_mm=22)
    world.annul(proof, by=district.roadmaster)
    assert district.speed_at(1000) == 0


def test_an_annulled_proof_reopens_once_the_repeat_is_voided(world, district, clock):
    proof = repaired_twist(world, district, clock)
    district.by_hand("ПК 10", twist_mm=22)
    world.annul(proof, by=district.roadmaster)
    world.void(world.defect_of("twist_speed"), by=district.roadmaster)
    assert district.speed_at(1000) == 0


def test_annulling_one_point_of_the_proof_reopens_the_defect(world, district, clock):
    district.measure({f"ПК 10+{m}": (1555, 0) for m in ("00", "05", "10")})
    clock.shift(MINUTE)
    sheet = district.measure({f"ПК 10+{m}": (1520, 0) for m in ("00", "05", "10")})
    world.sign(sheet, district.worker)
    district.repair(world.defect_of("gauge_limit"), world.fresh(sheet[0]))
    world.annul(world.fresh(sheet[2]), by=district.roadmaster)
    assert district.speed_at(1010) == 0
